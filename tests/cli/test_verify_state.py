"""Failures that depend on earlier requests."""

import json
import shlex

import pytest

from tests.harness.toy_adapter import command


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("fault", "option"),
    [("remembers-groups", "--only load/generated/001 --only"), ("tires", "--until")],
)
def test_verify_gives_a_replay_that_fails(refdarp, fault, option):
    cases = "--only", "load/named/*", "--only", "load/generated/*"
    code, out, _ = refdarp("verify", *cases, "--show", 1, "--", *command(fault))
    assert code == 1
    assert "depends on earlier requests" in " ".join(out.split())
    assert "known mistake" not in out
    replay = out.split("replay:")[1].splitlines()[0]
    assert option in replay
    code, again, _ = refdarp(*shlex.split(replay)[1:])
    assert (code, again.splitlines()[0]) == (1, out.splitlines()[0])


@pytest.mark.parametrize("fault", ["remembers-groups", "tires"])
def test_fuzz_saves_what_must_be_asked_first(refdarp, fault):
    code, out, _ = refdarp("fuzz", "--json", "--max-requests", 4, "--", *command(fault))
    finding = json.loads(out)["finding"]
    assert (code, finding["retry"]) == (1, "passes-alone")
    assert refdarp(*shlex.split(finding["replay"])[1:])[0] == 1


def test_a_plain_bug_is_not_blamed_on_state(refdarp):
    _, out, _ = refdarp("verify", "--only", "load/named/*", "--", *command("counts-from-zero"))
    assert "fresh adapter" not in out
