"""Tests a backend's `evaluate_batch`, which has no operation of its own in the protocol.

Each `evaluate` request yields a few batches of trips on the same instance. So the golden cases,
the fuzzer and the shrinker all reach `evaluate_batch`, under both readings and for fleets too.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from random import Random
from typing import TypeAlias

from refdarp.harness.protocol.compare import TOLERANCE
from refdarp.harness.protocol.rules import rule_of_field
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Criteria, Instance, Trip
from refdarp.paper.validation import validate_trip

WRONG_BATCH = "wrong-batch"
"""The error code with which an adapter reports that this test failed."""

_Outcome: TypeAlias = list[Criteria] | str  # the criteria of each trip, or the code of a refusal
_LONG_BATCH = 300  # longer than a backend's likely chunk, and than 8 bits can count
_MOST_TRIPS_SHOWN = 6


def batch_fault(
    instance: Instance,
    trip: Trip,
    evaluate_batch: Callable[[list[Trip]], Sequence[Criteria]],
    evaluators: Sequence[Callable[[Trip], Criteria]],
) -> str | None:
    """Describe the first wrong result of `evaluate_batch`, or return None if there is none.

    A result is wrong only if it differs from all the `evaluators`: the backend's own `evaluate`,
    and last the reference. A bug in `evaluate` is therefore not blamed on `evaluate_batch`.
    """
    cached = [cache(each) for each in evaluators]
    for trips in _batches(instance, trip):
        got = _outcome(evaluate_batch, trips)
        for evaluate in cached:
            expected = _outcome(lambda batch, one=evaluate: map(one, batch), trips)
            if not (fault := _difference(trips, expected, got)):
                break
        else:
            shown = " | ".join(" ".join(map(str, each)) for each in trips[:_MOST_TRIPS_SHOWN])
            more = " | ..." if len(trips) > _MOST_TRIPS_SHOWN else ""
            return f"{fault}\ntrips:    {shown}{more}"
    return None


def _batches(instance: Instance, trip: Trip) -> Iterator[list[Trip]]:
    """Yield the trip alone, then among trips of other lengths, unsorted and with a repeat."""
    n = instance.n
    yield [trip]
    try:
        validate_trip(instance, trip)
    except InputError:
        yield [(1, 1 + n), trip, (n, 2 * n)]
        return
    first = trip[0], trip[0] + n
    others = tuple(node for node in trip if node not in first) or (1, 1 + n)
    trips = [others, trip, first, (n, 2 * n), first]
    yield trips
    # The same request always gives the same batches, so that a replay fails again.
    random = Random(str(instance.latest))
    if len(trip) <= 6 and random.random() < 0.05:
        yield random.choices(trips, k=_LONG_BATCH)


def _outcome(
    function: Callable[..., Sequence[Criteria] | Iterator[Criteria]], trips: list[Trip]
) -> _Outcome:
    try:
        return list(function(list(trips)))  # a copy, since a backend may sort it
    except InputError as error:
        return error.code


def _difference(trips: Sequence[Trip], expected: _Outcome, got: _Outcome) -> str | None:
    if isinstance(expected, str) or isinstance(got, str) or len(expected) != len(got):
        ours, theirs = (
            f"the InputError `{each}`" if isinstance(each, str) else f"a list of length {len(each)}"
            for each in (expected, got)
        )
        return None if ours == theirs else f"expected: {ours}\ngot:      {theirs}"
    for k, (right, result) in enumerate(zip(expected, got, strict=True)):
        if field := _first_wrong_field(right, result):
            places = (
                j for j, each in enumerate(expected, 1) if not _first_wrong_field(each, result)
            )
            other = next(places, None)
            return (
                f"field:    {field} of trip {k + 1} of {len(trips)}\n"
                f"expected: {getattr(right, field)}\n"
                f"got:      {getattr(result, field)}"
                + (f" (this result is right for trip {other})" if other else "")
                + f"\nrule:     {rule_of_field(field)}"
            )
    return None


def _first_wrong_field(expected: Criteria, got: Criteria) -> str | None:
    for name, value in expected._asdict().items():
        if not abs(value - getattr(got, name)) <= TOLERANCE:  # written so that NaN differs
            return name
    return None if expected.feasible == got.feasible else "feasible"
