import pytest
from msgspec.structs import replace

from refdarp.harness.protocol.cases import golden_cases, question
from refdarp.harness.protocol.compare import first_difference
from refdarp.harness.protocol.messages import Refusal, SplitResult

CASES = {case.id: case for case in golden_cases()}
TRIP = question(CASES["evaluate/named/one-request"])
TWINS = question(CASES["split/named/equal-labels"])
WHOLE, CUT = TWINS.expected.splits


def differs(asked, answer):
    found = first_difference(asked.request, asked.expected, answer)
    return found and (found.field, found.rule)


@pytest.mark.parametrize(
    ("error", "found"),
    [(9e-7, None), (-2e-6, ("cost", "PROB-7")), (float("nan"), ("cost", "PROB-7"))],
)
def test_the_tolerance(error, found):
    assert differs(TRIP, replace(TRIP.expected, cost=6 + error)) == found


@pytest.mark.parametrize(
    ("times", "field"), [((0.0, 1.0, 3.5, 6.5), "timetable.B[2]"), ((0.0, 1.0), "timetable.B")]
)
def test_the_first_differing_field_is_named(times, field):
    wrong = replace(TRIP.expected, timetable=replace(TRIP.expected.timetable, B=times), cost=0.0)
    assert differs(TRIP, wrong) == (field, "EVAL-1")


def test_refusals_compare_by_code_alone():
    asked = question(CASES["insertion/invalid/missing-request"])
    assert differs(asked, Refusal("missing-request", "in other words")) is None
    assert differs(asked, Refusal("bad-shape")) == ("error.code", "INS-2")
    assert differs(asked, TRIP.expected) == ("error.code", "INS-2")
    assert differs(TRIP, Refusal("missing-node")) == ("error.code", "PROB-4")


@pytest.mark.parametrize(
    ("splits", "field"),
    [
        ((CUT, WHOLE), None),
        ((WHOLE, replace(CUT, cuts=(4,))), None),
        ((WHOLE,), "splits (one is missing)"),
        ((WHOLE, WHOLE), "splits (one is missing)"),
        ((WHOLE, CUT, replace(CUT, cuts=(4,))), "splits[2] (one too many)"),
        ((WHOLE, replace(CUT, feasible=False)), "splits[1].feasible"),
        ((WHOLE, replace(CUT, vehicles=3)), "splits[1].vehicles"),
        *(
            ((WHOLE, replace(CUT, criteria=replace(CUT.criteria, TD=TD))), "splits[1].criteria.TD")
            for TD in (6.001, float("nan"))
        ),
        *(
            ((WHOLE, replace(CUT, cuts=cuts)), "splits[1].cuts")
            for cuts in [(), (3,), (6,), (-2,), (2, 2), (2, 4)]
        ),
    ],
)
def test_splits_compare_as_a_set(splits, field):
    found = differs(TWINS, SplitResult(splits))
    assert (found and found[0]) == field


def test_other_cuts_must_rebuild_the_criteria():
    for case in CASES.values():
        if case.id.startswith("split/generated/"):
            asked = question(case)
            if len(pairs := [each for each in asked.expected.splits if each.vehicles == 2]) > 1:
                break
    moved = replace(pairs[0], cuts=pairs[1].cuts)
    splits = tuple(moved if each == pairs[0] else each for each in asked.expected.splits)
    assert differs(asked, SplitResult(splits))[0].endswith(".cuts")
