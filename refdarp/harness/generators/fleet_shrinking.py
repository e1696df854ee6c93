"""The ways in which a request about a heterogeneous fleet can be made simpler."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.by_vehicle_type import instances_by_type, roads_between
from refdarp.harness.protocol.restrictions import DAY


def with_fewer_pools(request: wire.FleetDominance) -> Iterator[wire.FleetDominance]:
    pools = len(request.first.vehicles_left)
    for k in range(pools) if pools > 1 else ():
        labels = request.first, request.second
        yield wire.FleetDominance(
            *(replace(each, vehicles_left=_without(each.vehicles_left, k)) for each in labels)
        )


def simpler_fleets(request: wire.OnFleet) -> Iterator[wire.Request]:
    """Yield the request with equal vehicles, or with a simpler fleet. No stop is renumbered."""
    yield from _with_equal_vehicles(request)
    fleet = request.instance
    for k in range(len(fleet.types)) if len(fleet.types) > 1 else ():
        fewer = replace(fleet, types=_without(fleet.types, k))
        if not isinstance(request, wire.FleetEvaluate):
            yield replace(request, instance=fewer)
        elif request.type != k + 1:
            yield replace(request, instance=fewer, type=request.type - (request.type > k + 1))
    for plainer in _plainer(fleet):
        yield replace(request, instance=plainer)


def _with_equal_vehicles(request: wire.OnFleet) -> Iterator[wire.Request]:
    """A failure is easier to read if it also occurs with equal vehicles."""
    fleet, first = request.instance, request.instance.types[0]
    if len(fleet.types) > 1 or len(fleet.resources) > 1 or first.start != first.end:
        return
    by_node = roads_between(fleet, (first.start, *fleet.place[1:]))
    instance = replace(instances_by_type(fleet)[0], **by_node)
    if isinstance(request, wire.FleetFeasible):
        yield wire.Feasible(instance, request.trip)
    elif isinstance(request, wire.FleetEvaluate):
        yield wire.Evaluate(instance, request.trip, request.reading)
    elif isinstance(request, wire.FleetSplit):
        yield wire.Split(instance, request.sequence, request.reading, request.feasible_only)
    else:
        yield wire.Insertion(instance, request.order, request.reading)


def _plainer(fleet: wire.WireFleet) -> Iterator[wire.WireFleet]:
    resources = range(len(fleet.resources))
    for k in resources if len(resources) > 1 else ():
        yield _without_resource(fleet, k)
        yield _without_resource(fleet, k, into=int(k == 0))
    for k in range(len(fleet.upgrades)):
        yield replace(fleet, upgrades=_without(fleet.upgrades, k))
    yield _without_unused_places(fleet)
    yield replace(fleet, cost_matrix=None)
    for k, each in enumerate(fleet.types):
        for plainer in _plainer_types(each):
            yield replace(fleet, types=_with(fleet.types, k, plainer))
    for k, load in enumerate(fleet.loads):
        yield from (replace(fleet, loads=_with(fleet.loads, k, less)) for less in _lessened(load))


def _plainer_types(each: wire.WireType) -> Iterator[wire.WireType]:
    day = 0.0, DAY
    yield replace(each, name="", count=1)
    yield replace(each, name="", count=max(1, each.count // 2))
    yield replace(each, end=each.start)
    yield replace(each, shift=day, return_window=day)
    yield from (replace(each, capacity=less) for less in _lessened(each.capacity))
    for name in "shift", "return_window":
        opens, closes = getattr(each, name)
        for window in (0.0, closes), (opens, DAY), (float(round(opens)), float(round(closes))):
            yield replace(each, **{name: window})
    for limit in DAY, float(round(each.max_duration)):
        yield replace(each, max_duration=limit)


def _lessened(amounts: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    return (_with(amounts, k, amount // 2) for k, amount in enumerate(amounts) if amount)


def _without_resource(fleet: wire.WireFleet, k: int, into: int | None = None) -> wire.WireFleet:
    def rest(amounts: tuple[int, ...]) -> tuple[int, ...]:
        return _without(
            amounts if into is None else _with(amounts, into, amounts[into] + amounts[k]), k
        )

    return replace(
        fleet,
        resources=_without(fleet.resources, k),
        upgrades=tuple(pair for pair in fleet.upgrades if fleet.resources[k] not in pair),
        loads=tuple(map(rest, fleet.loads)),
        types=tuple(replace(each, capacity=rest(each.capacity)) for each in fleet.types),
    )


def _without_unused_places(fleet: wire.WireFleet) -> wire.WireFleet:
    used = sorted(
        {*fleet.place[1:], *(at for each in fleet.types for at in (each.start, each.end))}
    )
    number = {place: k for k, place in enumerate(used)}
    types = (replace(each, start=number[each.start], end=number[each.end]) for each in fleet.types)
    place = (0, *(number[at] for at in fleet.place[1:]))
    return replace(fleet, types=tuple(types), place=place, **roads_between(fleet, used))


def _without(values: tuple[Any, ...], k: int) -> tuple[Any, ...]:
    return values[:k] + values[k + 1 :]


def _with(values: tuple[Any, ...], k: int, value: object) -> tuple[Any, ...]:
    return (*values[:k], value, *values[k + 1 :])
