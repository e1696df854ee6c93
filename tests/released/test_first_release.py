"""What was written with, or against, the first release (commit f0fb0ba) still works."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from refdarp import check, load_instance, read_plan, solve
from refdarp.harness.protocol.cases import LATEST_SUITE
from tests.released import matching, program

FOLDER = Path(__file__).parent
ADAPTER = [sys.executable, FOLDER / "program.py"]


@pytest.fixture(autouse=True)
def _among_the_files(monkeypatch):
    monkeypatch.chdir(FOLDER)


def keys(value):
    """Return the path of every key in a JSON value."""
    if isinstance(value, list):
        return set().union(*map(keys, value))
    if isinstance(value, dict):
        return {(k, *rest) for k, item in value.items() for rest in {(), *keys(item)}}
    return set()


@pytest.mark.parametrize("instance", ["instance.json", "instance.txt"])
@pytest.mark.parametrize("plan", ["plan.json", "plan.res", "plan.sol", "plan.csv"])
def test_instances_and_plans_open(instance, plan):
    example = load_instance(instance)
    result = check(example, read_plan(plan, example))
    assert (result.feasible, round(result.cost, 2)) == (True, 133.81)


def test_an_evaluation_opens_as_a_plan():
    assert read_plan("evaluation.json", load_instance("example")).routes[0].stops == (3, 4, 8, 9)


def test_saved_replies_are_judged_on_their_suite(refdarp):
    chosen = "--only", "load", "--only", "evaluate/named/late-*", "--skip", "generated"
    code, out, _ = refdarp("verify", *chosen, "--strict", "--replies", "replies.jsonl")
    assert code == 0
    assert "judged on suite 1" in out
    assert refdarp("verify", *chosen, "--suite", 2, "--replies", "replies.jsonl")[0] == 1
    assert refdarp("verify", "--case-file", "cases.json", "--replies", "case-replies.jsonl")[0] == 0


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("verify", "verify --only load/named/groups --replies replies.jsonl"),
        ("check", "check example plan.res"),
        ("split", "split example"),
        ("plan", "solve example"),
        ("evaluation", "evaluate example --trip 3,4,8,9"),
    ],
)
def test_reports_keep_every_key(refdarp, name, command):
    then = json.loads(Path(f"{name}.json").read_text())
    now = json.loads(refdarp(*command.split(), "--json")[1])
    assert (now["format"], now["version"]) == (then["format"], then["version"])
    assert keys(then) - keys(now) == set()


def test_an_adapter_for_five_operations_passes_strictly(refdarp):
    code, out, _ = refdarp("verify", "--strict", "--skip", "benchmark", "--json", "--", *ADAPTER)
    statuses = {case["status"] for case in json.loads(out)["cases"] if "/routes/" in case["id"]}
    assert (code, statuses) == (0, {"pass"})


def test_it_passes_through_requests_too(refdarp, tmp_path):
    chosen = "--only", "named", "--only", "limits", "--only", "dominance"
    lines = refdarp("requests", *chosen)[1]
    answered = subprocess.run(ADAPTER, input=lines, capture_output=True, text=True, check=True)
    (path := tmp_path / "replies").write_text(answered.stdout)
    code, out, _ = refdarp("verify", *chosen, "--strict", "--json", "--replies", path)
    assert (code, json.loads(out)["suite"]) == (0, LATEST_SUITE)


def test_a_program_still_runs():
    cost, count, verdict = program.use("instance.json")
    assert (round(cost, 2), count, verdict.status) == (137.81, 68 + 16, "pass")
    assert matching.is_the_papers(solve(load_instance("example")))


def test_the_programs_of_every_release_pass_mypy():
    programs = [FOLDER / "matching.py", *FOLDER.rglob("program.py")]
    command = [sys.executable, "-m", "mypy", "--strict", "--explicit-package-bases", *programs]
    typed = subprocess.run(command, cwd=FOLDER.parents[1], capture_output=True, text=True)
    assert typed.returncode == 0, typed.stdout
