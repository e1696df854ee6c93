"""`--steps`. The chapters of spec/ hold its text for the worked examples."""

import json
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refdarp import FleetInstance, generate, write_instance
from refdarp.cli.steps import trace
from refdarp.harness.strategies import fleets_with_sequences, instances_with_sequences
from refdarp.paper.labels import on_grid
from tests.days import on_roads, one_van_too_few

LISTS = instances_with_sequences(4) | fleets_with_sequences(4)
READINGS = st.sampled_from(["standard", "paper"])
FEW = settings(max_examples=25)
INSERTION = "solve", "example", "--method", "insertion"


@pytest.fixture
def saved(tmp_path):
    def save(problem):
        write_instance(problem, tmp_path / "instance.json")
        return tmp_path / "instance.json"

    return save


@pytest.fixture
def traced(refdarp):
    """Return the steps and the result, which must be the result of the plain command."""

    def run(*command):
        code, text, _ = refdarp(*command)
        traced_code, traced_text, _ = refdarp(*command, "--steps")
        assert traced_code == code < 2 and traced_text.endswith(f"\n\n{text}")
        result = json.loads(refdarp(*command, "--steps", "--json")[1])
        steps = result.pop("steps")
        assert result == json.loads(refdarp(*command, "--json")[1])
        return steps, result

    return run


def spaced(nodes):
    return " ".join(map(str, nodes))


@FEW
@given(drawn=LISTS, reading=READINGS)
def test_the_eight_steps_end_in_the_plain_timetable(traced, saved, drawn, reading):
    """EVAL-3, EVAL-4, EVAL-9"""
    problem, trip = drawn
    options = "--trip", spaced(trip), "--reading", reading, "--vehicle", problem.vehicles
    steps, result = traced("evaluate", saved(problem), *options)
    assert [each["step"] for each in steps] == [1, 2, 3, 4, 5, 6, *[7] * problem.n, 8]
    for column in "BWR":
        assert steps[-1][column] == result["timetable"][column]


def score(label):
    left = label["vehicles_left"]
    vehicles = [-each for each in left] if isinstance(left, list) else [-left]
    return *vehicles, *map(on_grid, label["criteria"].values())


@FEW
@given(drawn=LISTS, reading=READINGS, only=st.sampled_from([(), ("--feasible-only",)]))
def test_the_last_labels_are_the_plain_splits(traced, saved, drawn, reading, only):
    """SPLIT-5, SPLIT-6, FLEET-9"""
    problem, sequence = drawn
    options = "--sequence", spaced(sequence), "--reading", reading, *only
    steps, result = traced("split", saved(problem), *options)
    assert steps[-1]["position"] == len(sequence)
    labels, splits = steps[-1]["kept"], result["splits"]
    assert sorted(str(x["criteria"]) for x in labels) == sorted(str(x["criteria"]) for x in splits)
    for step in steps:
        for label in step["dropped"]:
            winner = step["kept"][label["by"]]
            assert all(a <= b for a, b in zip(score(winner), score(label), strict=True))


@FEW
@given(drawn=LISTS)
def test_the_winning_candidates_are_the_plain_trips(traced, saved, drawn):
    """INS-3, INS-4, INS-5, FLEET-12. The plain command takes shortcuts, and the steps do not."""
    problem, _ = drawn
    steps, result = traced("solve", saved(problem), "--method", "insertion")
    won = [each for each in steps if each["best"]]
    trips = [list(offers)[-1]["best"] for _, offers in groupby(won, lambda each: each["trip"])]
    placed = {node for trip in trips for node in trip}
    trips += ([k, k + problem.n] for k in problem.requests if k not in placed)
    assert sorted(trips) == sorted(trip["nodes"] for trip in result["trips"])
    for step in steps:
        q = len(step["candidates"][0]["nodes"]) - 2
        assert len(step["candidates"]) == (q + 1) * (q + 2) // 2
        assert all(each["feasible"] != bool(each["reasons"]) for each in step["candidates"])
        assert bool(step["best"]) == any(each["feasible"] for each in step["candidates"])
        assert (step["type"] is not None) == isinstance(problem, FleetInstance)


def test_a_long_trace_is_cut_short_and_says_how_to_see_the_rest(refdarp, saved):
    command = "solve", saved(generate(9, seed=1)), "--method", "insertion"
    plain, short, whole = (refdarp(*command, *x)[1] for x in ([], ["--steps"], ["--all-steps"]))
    assert "cut short" in short and "--all-steps" in short and "cut short" not in whole
    assert short.splitlines()[:200] == whole.splitlines()[:200]
    assert short.endswith(plain) and whole.endswith(plain) and len(whole) > len(short)
    assert all(f"Request {request} is offered" in whole for request in range(1, 10))


def test_a_trace_that_is_too_large_is_refused(refdarp, monkeypatch):
    monkeypatch.setattr(trace, "MAX_MEGABYTES", 0.001)
    code, out, err = refdarp(*INSERTION, "--steps", "--json")
    assert (code, out) == (2, "") and "on_step" in err


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        (("solve", "example"), "needs --method insertion"),
        ((*INSERTION, "--backend", "fast"), "leave out --backend fast"),
        ((*INSERTION, "--order", "1 2"), "request 3 is missing"),
        (("split", "example", "--sequence", "1 99"), "node 99 is unknown"),
        (("split", "example", "--label-limit", "1"), "raise --label-limit"),
    ],
)
def test_bad_input_is_refused_before_any_step_is_printed(refdarp, command, advice):
    code, out, err = refdarp(*command, "--steps")
    assert (code, out) == (2, "") and advice in " ".join(err.split())


def test_the_steps_use_the_clock_of_the_instance(refdarp, saved):
    out = refdarp("evaluate", saved(one_van_too_few()), "--trip", "1 4", "--steps")[1]
    assert "earliest time, 07:00." in out and "08:15*" in out


def test_a_missing_road_is_the_reason_and_has_no_duration(refdarp, saved):
    times = [[0, 1, 1, 1], [1, 0, 1, None], [1, 1, 0, 1], [1, 1, 1, 0]]
    out = refdarp("solve", saved(on_roads(times)), "--method", "insertion", "--steps")[1]
    assert "1 2 3 4 no road from node 1 to node 2" in " ".join(out.split())
