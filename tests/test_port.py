"""Holds the JavaScript port to the golden cases and to the reference."""

import json
import shutil
from pathlib import Path

import pytest

PORT = ["node", Path(__file__).parent.parent / "tools" / "ports" / "refdarp.js"]

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="install Node.js 18 or later")


def assert_every_case_passes(refdarp, *selection):
    code, output, errors = refdarp("verify", "--strict", "--json", *selection, "--", *PORT)
    assert code == 0, output + errors
    assert set(json.loads(output)["counts"]) == {"pass"}


def test_port_passes_the_golden_cases(refdarp):
    assert_every_case_passes(refdarp, "--skip", "benchmark")


@pytest.mark.usefixtures("data")
def test_port_passes_the_benchmark_cases(refdarp):
    assert_every_case_passes(refdarp, "--only", "benchmark")


def test_port_agrees_with_the_reference_on_fuzzed_cases(refdarp, tmp_path):
    options = ["--cases", 500, "--seed", 1, "--output", tmp_path / "finding.json", "--json"]
    code, output, errors = refdarp("fuzz", *options, "--", *PORT)
    assert code == 0, output + errors
    agreed = json.loads(output)["agreed"]
    assert set(agreed) == {"load", "evaluate", "dominance", "split", "insertion", "feasible"}
    assert sum(agreed.values()) == 500
