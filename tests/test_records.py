"""Each plan in golden/records beats a best known cost, and the manual lists it."""

import re
from pathlib import Path

import pytest

from refdarp.checker.plan_check import check
from refdarp.experiments.benchmarks import load_problem
from refdarp.experiments.best_known import BEST_KNOWN, ROUNDING
from refdarp.formats.plans import read_plan

ROOT = Path(__file__).parent.parent
RECORDS = sorted((ROOT / "golden" / "records").glob("*.routes"))
PAGE = (ROOT / "spec" / "5-search.md").read_text(encoding="utf-8")


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_record_is_feasible_and_beats_the_best_known_cost(path):
    name = path.stem
    problem, known = load_problem(name), BEST_KNOWN[name]
    verdict = check(problem, read_plan(path, problem))
    assert verdict.feasible
    assert (known.lower_bound or 0) - ROUNDING <= verdict.cost < known.cost - ROUNDING
    assert not known.proven
    row = f"| [{name}](../golden/records/{path.name}) | {verdict.cost:.2f} | {known.cost:.2f} |"
    assert row in PAGE.splitlines(), f"spec/5-search.md needs the row: {row}"


def test_the_manual_lists_each_record_once_and_no_other():
    listed = re.findall(r"\(\.\./golden/records/(\S+\.routes)\)", PAGE)
    assert sorted(listed) == [path.name for path in RECORDS] != []
