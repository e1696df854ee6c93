import json
import shlex
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from refdarp.experiments.benchmarks import example
from refdarp.formats.instances import write_instance
from refdarp.judge.program import Program, Run

# All the pickups and then all the deliveries, whatever the limits.
CARELESS = ["awk", 'NR == 1 { for (k = 1; k <= $2; k++) printf "%d ", k }', "{instance}"]
ORTOOLS = Path(__file__).parents[2] / "tools" / "ortools_darp.py"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_failure_is_saved_and_its_replay_fails(refdarp):
    code, out, _ = refdarp("judge", "--instances", "capacity-1", "--", *CARELESS)
    assert code == 1 and out.startswith("INVALID small/capacity-1\n  Shrunk to 2 requests")
    (replay,) = [line.split("replay:")[1] for line in out.splitlines() if "replay:" in line]
    saved = Path(shlex.split(replay)[3])
    assert saved.with_suffix(".log").read_text() == "--- standard output\n1 2 3 4\n"
    code, out, _ = refdarp(*shlex.split(replay)[1:])
    assert code == 1 and "more than the capacity" in " ".join(out.split())


def test_json_and_junit_report_every_case(refdarp):
    options = (
        "--instances",
        "capacity-[12]",
        "--shrink-seconds",
        "0",
        "--junit",
        "out.xml",
        "--json",
    )
    code, out, _ = refdarp("judge", *options, "--", *CARELESS)
    report = json.loads(out)
    assert (code, report["format"], report["passed"]) == (1, "refdarp-judge", False)
    assert [case["severity"] for case in report["cases"]] == ["invalid"] * 2
    assert all(Path(case["saved"]).is_file() for case in report["cases"])
    assert ElementTree.parse("out.xml").getroot().get("failures") == "2"


def test_benchmarks_give_the_table(refdarp, data):
    command = "sh", "-c", 'cat "$0/$(basename "$1").res"', data, "{instance}"
    code, out, _ = refdarp("judge", "--instances", "pr0[12]", "--", *command)
    rows = [line.split() for line in out.splitlines()]
    assert code == 0 and rows[1][:6] == ["pr01", "24", "yes", "190.02", "190.02", "0.00"]
    assert rows[2][:6] == ["pr02", "48", "yes", "302.08", "301.34", "0.24"]
    assert not Path("judge-failures").exists()


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--json"],
        ["--method", "memetic", "--iterations", "20", "-o", "{plan}"],
        ["--method", "exact"],
    ],
    ids=" ".join,
)
def test_our_own_solve_passes(refdarp, monkeypatch, options):
    def in_this_process(words, timeout):
        code, out, err = refdarp(*words)
        return code, 0.0, out, err

    monkeypatch.setattr("refdarp.judge.program._execute", in_this_process)
    cases = "capacity-1", "small/no-plan-fleet", "mixed-fleet/end-place-1", "no-plan-resources"
    chosen = [word for case in cases for word in ("--instances", case)]
    code, out, _ = refdarp("judge", *chosen, "--", "solve", "{instance}", *options)
    assert code == 0, out


def test_the_ortools_model_passes(refdarp):
    command = sys.executable, ORTOOLS, "{instance}", "--seconds", "0.1"
    code, out, _ = refdarp("judge", "--header", "2n", "--instances", "ride-1", "--", *command)
    assert code == 0 and "A stated cost was checked in 1" in " ".join(out.split())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--junit", "./mine.txt", "--instances", "mine.txt"], "would destroy mine.txt"),
        (["--junit", "solver.py"], "would destroy solver.py"),
        (["--junit", "absent/out.xml"], "does not exist"),
        (["--save", "mine.txt"], "give --save a folder"),
        (["--save", "absent/deeper"], "does not exist"),
        (["--instances", "rides.json"], "give --format json"),
        (["--timeout", "0"], "--timeout"),
        (["--shrink-seconds", "-1"], "--shrink-seconds"),
        (["--format", "json", "--header", "2n"], "--header"),
    ],
)
def test_bad_input_is_refused_before_any_run(refdarp, monkeypatch, options, words):
    write_instance(example(), "mine.txt")
    write_instance(replace(example(), max_ride=(50, 60, 70, 80, 90)), "rides.json")
    Path("solver.py").touch()
    runs = []
    monkeypatch.setattr(Program, "run", lambda *_: runs.append(1) or Run(0, 0))
    code, _, err = refdarp("judge", *options, "--", "python", "solver.py", "{instance}")
    assert (code, runs) == (2, []) and words in " ".join(err.split())
