"""A fleet as one instance of identical vehicles for each type, so that restrictions apply to it.

Each such instance has the type's limits and the requests' total loads. Its matrices
are still indexed by place, not by node, so it cannot be used to evaluate a trip.
"""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from refdarp.harness.protocol.messages import WireFleet, WireInstance


def instances_by_type(fleet: WireFleet) -> list[WireInstance]:
    totals = [sum(load) for load in fleet.loads]
    return [
        WireInstance(
            vehicles=each.count,
            capacity=sum(each.capacity),
            max_duration=each.max_duration,
            max_ride=fleet.max_ride,
            earliest=(each.shift[0], *fleet.earliest[1:]),
            latest=(each.shift[1], *fleet.latest[1:]),
            service=(0.0, *fleet.service[1:]),
            load=(0, *totals, *(-total for total in totals)),
            return_window=each.return_window,
            time_matrix=fleet.time_matrix,
            cost_matrix=fleet.cost_matrix,
        )
        for each in fleet.types
    ]


def with_instances_by_type(fleet: WireFleet, changed: Sequence[WireInstance]) -> WireFleet:
    """Apply changed instances to the fleet. A stop gets the union of its time windows in them."""
    types = (
        replace(
            each,
            shift=(instance.earliest[0], instance.latest[0]),
            return_window=instance.return_window,
            max_duration=instance.max_duration,
        )
        for each, instance in zip(fleet.types, changed, strict=True)
    )
    first = changed[0]
    return replace(
        fleet,
        types=tuple(types),
        loads=tuple(_cut_to(first.load[i], load) for i, load in enumerate(fleet.loads, start=1)),
        max_ride=first.max_ride,
        earliest=tuple(map(min, zip(*(each.earliest for each in changed), strict=True))),
        latest=tuple(map(max, zip(*(each.latest for each in changed), strict=True))),
        service=first.service,
        time_matrix=first.time_matrix,
        cost_matrix=first.cost_matrix,
    )


def roads_between(source: WireFleet | WireInstance, rows: Sequence[int]) -> dict[str, Any]:
    """Return the coordinates and the matrices of these places or nodes, in this order."""
    points = source.coordinates
    roads: dict[str, Any] = {"coordinates": points and tuple(points[a] for a in rows)}
    for name in "time_matrix", "cost_matrix":
        matrix = getattr(source, name)
        roads[name] = matrix and tuple(tuple(matrix[a][b] for b in rows) for a in rows)
    return roads


def _cut_to(total: int, load: Sequence[int]) -> tuple[int, ...]:
    return tuple(max(0, min(amount, total - sum(load[:k]))) for k, amount in enumerate(load))
