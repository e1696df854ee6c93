"""The edge cases and the large ones are what their names say."""

import re

import pytest

from refdarp.fill.large import MOST_REQUESTS
from refdarp.harness.generators.shrinking import size
from refdarp.harness.protocol.cases import golden_cases, question, select
from refdarp.harness.protocol.messages import request_line

SUITE = golden_cases(suite=2)
EDGES, LARGE = select(SUITE, ["edges"]), select(SUITE, ["large"], ["fleet"])


def result(case_id):
    return select(SUITE, [case_id])[0].expected["result"]


def is_served(case):
    found = case.expected["result"]
    if case.request["op"] == "insertion":
        return len(found["trips"]) == 1 and not found["unplaced"]
    return bool(found["splits"]) if case.request["op"] == "split" else found["feasible"]


def test_each_side_of_the_tolerance_has_its_verdict():
    cases = [case for case in select(EDGES, ["PROB-6"]) if re.search("within|beyond|-at-", case.id)]
    assert len(cases) > 90
    assert [case.id for case in cases if is_served(case) == case.id.endswith("beyond")] == []


def test_exactly_the_invalid_ones_are_refused():
    assert all(("error" in case.expected) == ("/invalid-" in case.id) for case in EDGES + LARGE)


@pytest.mark.parametrize(
    ("case_id", "key", "expected"),
    [
        ("insertion/edges/tie-with-the-least", "trips", [[1, 2, 3, 4]]),
        ("insertion/edges/tie-exactly", "trips", [[1, 3, 2, 4]]),
        ("insertion/edges/tie-beyond", "trips", [[1, 2, 3, 4]]),
        ("insertion/edges/pickup-within", "trips", [[1, 2]]),
        ("insertion/edges/tie-by-node-not-request", "unplaced", [3, 1, 2]),
        ("insertion/edges/not-offered-twice", "unplaced", [1]),
        ("dominance/edges/first-half-step", "dominates", True),
        ("dominance/edges/half-step-meets-the-next", "dominates", False),
        ("load/edges/load-of-32-bits", "delimiters", [10]),
    ],
)
def test_answers_that_follow_from_the_rules(case_id, key, expected):
    assert result(case_id)[key] == expected


def test_a_list_is_feasible_though_its_first_part_is_not():
    assert [each["cuts"] for each in result("split/edges/prefix-too-long")["splits"]] == [[]]


def test_the_large_ones_are_large_and_within_the_protocols_bounds():
    lines = [len(request_line("x" * 16, question(case).request)) for case in LARGE]
    assert 2**19 < max(lines) <= 2**20
    assert max(len(case.request["instance"]["max_ride"]) for case in LARGE) == MOST_REQUESTS
    assert len(result("split/large/wide-front")["splits"]) > 2**10
    assert len(result("evaluate/large/thousand-stops")["timetable"]["B"]) > 2**10
    assert [len(trip) for trip in result("insertion/large/long-trip")["trips"]] == [68]
    assert len(result("insertion/large/many-trips")["trips"]) > 2**7
    splits = result("split/large/grid-past-64-bits")["splits"]
    assert min(each["criteria"]["VTW"] for each in splits) * 1e6 > 2**64


def test_a_long_split_or_insertion_is_a_large_case_and_so_gets_more_time():
    others = map(question, select(SUITE, ["split", "insertion"], ["large", "benchmark"]))
    assert max(size(each.request) for each in others) <= 24
