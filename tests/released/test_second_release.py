"""What was written with, or against, the second release (commit 6cc6a03) still works."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from refdarp import check, load_problem, read_plan
from tests.released.second import program
from tests.released.test_first_release import keys

FOLDER = Path(__file__).with_name("second")
PROGRAM = [sys.executable, "program.py"]


@pytest.fixture(autouse=True)
def _among_the_files(monkeypatch):
    monkeypatch.chdir(FOLDER)


@pytest.mark.parametrize("plan", ["plan.json", "plan.sol", "plan.csv"])
def test_the_instance_and_its_plans_open(plan):
    problem = load_problem("instance.json")
    result = check(problem, read_plan(plan, problem))
    assert (result.feasible, result.cost) == (True, 88)


def test_the_sheet_gives_the_same_instance(refdarp, tmp_path):
    command = "convert setting.json --bookings bookings.csv --service 2 -o"
    assert refdarp(*command.split(), tmp_path / "now.json")[0] == 0
    assert load_problem(tmp_path / "now.json") == load_problem("instance.json")


def test_saved_replies_are_judged_on_their_suite(refdarp):
    chosen = "--only", "feasible/limits/*", "--only", "evaluate/fleet/upgrade*"
    code, out, _ = refdarp("verify", *chosen, "--strict", "--json", "--replies", "replies.jsonl")
    assert (code, [case["status"] for case in json.loads(out)["cases"]]) == (0, ["pass"] * 48)


def test_the_adapter_passes_a_saved_case_and_the_named_ones(refdarp):
    assert refdarp("verify", "--strict", "--case-file", "cases.json", "--", *PROGRAM)[0] == 0
    assert refdarp("verify", "--strict", "--only", "named", "--", *PROGRAM)[0] == 0


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("verify", "verify --json --only evaluate/fleet/upgrade* --replies replies.jsonl"),
        ("check", "check --json instance.json plan.csv"),
        ("split", "split --json instance.json"),
        ("plan", "solve --json instance.json"),
        (
            "judge",
            "judge --json --instances instance.json --feature mixed-fleet "
            f"-- {shlex.join(PROGRAM)} {{instance}}",
        ),
    ],
    ids=lambda text: text.split()[0],
)
def test_reports_keep_every_key(refdarp, name, command):
    then = json.loads(Path(f"{name}.json").read_text())
    code, out, _ = refdarp(*shlex.split(command))
    now = json.loads(out)
    assert (code, now["format"], now["version"]) == (0, then["format"], then["version"])
    assert keys(then) - keys(now) == set()


def test_a_program_still_runs():
    assert program.plan_a_day() == (10, 88)
    report, verdict = program.use_the_harness()
    assert (report.passed, verdict.status) == (True, "pass")
