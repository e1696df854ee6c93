"""Hypothesis strategies for mixed fleets.

Each starts from an instance of `refdarp.harness.strategies`, whose limits lie close around a
timetable. The vehicle types are variations on that instance's vehicle, so the limits still bind,
and each type meets them differently. Examples shrink towards one type and one resource.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from hypothesis import strategies as st

from refdarp.fleet.problem import FleetInstance, VehicleType, as_fleet
from refdarp.fleet.seating import Amounts
from refdarp.harness.generators import strategies
from refdarp.paper.problem import Instance, Trip

__all__ = ["fleets", "fleets_with_sequences", "fleets_with_trips"]

_RESOURCES = ("seat", "stretcher", "wheelchair")
_SHIFTS = st.sampled_from([0.0, 0.0, 0.0, 3.0, -3.0, 15.0])


def fleets(max_requests: int = 5, max_types: int = 3) -> st.SearchStrategy[FleetInstance]:
    """Draw an instance of up to three resources, with any upgrades between them."""
    return strategies.instances(max_requests).flatmap(lambda each: _mixed(each, max_types))


@st.composite
def fleets_with_trips(
    draw: st.DrawFn, max_requests: int = 5, max_types: int = 3
) -> tuple[FleetInstance, VehicleType, Trip]:
    """Draw an instance, one of its types, and a trip through some or all of its requests."""
    instance, trip = draw(strategies.instances_with_trips(max_requests))
    fleet = draw(_mixed(instance, max_types))
    return fleet, draw(st.sampled_from(fleet.types)), trip


@st.composite
def fleets_with_sequences(
    draw: st.DrawFn, max_requests: int = 5, max_types: int = 3
) -> tuple[FleetInstance, Trip]:
    """Draw an instance and a list of all its nodes."""
    instance, sequence = draw(strategies.instances_with_sequences(max_requests))
    return draw(_mixed(instance, max_types)), sequence


@st.composite
def _mixed(draw: st.DrawFn, instance: Instance, max_types: int) -> FleetInstance:
    plain = as_fleet(instance)
    resources = _RESOURCES[: draw(st.integers(1, len(_RESOURCES)))]
    types = st.lists(_types(plain, resources), min_size=1, max_size=max_types)
    return FleetInstance(
        types=tuple(replace(each, name=f"type {k}") for k, each in enumerate(draw(types), start=1)),
        resources=resources,
        upgrades=tuple(pair for pair in permutations(resources, 2) if draw(st.booleans())),
        loads=tuple(draw(_spread(load, resources)) for (load,) in plain.loads),
        max_ride=plain.max_ride,
        place=plain.place,
        earliest=(0.0, *plain.earliest[1:]),
        latest=(0.0, *plain.latest[1:]),
        service=plain.service,
        coordinates=plain.coordinates,
        time_matrix=plain.time_matrix,
        cost_matrix=plain.cost_matrix,
    )


@st.composite
def _types(draw: st.DrawFn, plain: FleetInstance, resources: Sequence[str]) -> VehicleType:
    base = plain.types[0]
    (seats,) = base.capacity
    garages = st.just(base.start) | st.sampled_from(plain.place)
    leaving, returning = draw(_SHIFTS), draw(_SHIFTS)
    return VehicleType(
        count=draw(st.integers(1, 2)),
        capacity=draw(st.just((seats,) * len(resources)) | _spread(seats, resources)),
        start=draw(garages),
        end=draw(garages),
        shift=(base.shift[0] + leaving, base.shift[1] + leaving),
        return_window=(base.return_window[0] + returning, base.return_window[1] + returning),
        max_duration=max(0.0, base.max_duration + draw(_SHIFTS)),
    )


@st.composite
def _spread(draw: st.DrawFn, total: int, resources: Sequence[str]) -> Amounts:
    amounts: list[int] = []
    for _ in resources[1:]:
        amounts.append(draw(st.integers(0, total - sum(amounts))))
    return (total - sum(amounts), *amounts)
