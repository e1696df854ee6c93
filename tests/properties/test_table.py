"""The tables of `spec/testing.md` list every property, and each has a bug to be tried on."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = [
    *ROOT.glob("refdarp/harness/properties/*.py"),
    ROOT / "tests/properties/test_specs.py",
    ROOT / "tests/fleet/test_seating.py",
]


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def test_each_property_has_a_row_and_a_planted_bug():
    decorated = r"@(?:holds|given)\(.*\n *def (test_\w+)"
    properties = sorted(name for path in SOURCES for name in re.findall(decorated, read(path)))
    assert sorted(re.findall(r"\| `(test_\w+)` \|", read("spec/testing.md"))) == properties
    bugs = tomllib.loads(read("tools/mutants.toml"))["planted"]
    assert sorted(bug["test"] for bug in bugs) == properties
