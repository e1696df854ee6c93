"""Makes a failing request as small and as plain as it can be while it still fails."""

import time
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from math import inf
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from refdarp.harness.generators.fleet_shrinking import simpler_fleets, with_fewer_pools
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.editing import with_requests
from refdarp.harness.protocol.fleet_messages import FleetDominance, OnFleet
from refdarp.harness.protocol.restrictions import DAY, broken, fitted

_PLAINEST = {
    "service": 0.0,
    "earliest": 0.0,
    "latest": DAY,
    "max_ride": DAY,
    "max_duration": DAY,
    "coordinates": 0.0,
    "time_matrix": 0.0,
    "cost_matrix": 0.0,
}


def shrink(
    request: wire.Request,
    fails: Callable[[wire.Request], bool],
    restrictions: Collection[str] = (),
    deadline: float = inf,
) -> wire.Request:
    """Take any one simplification that keeps the failure and the restrictions, until none does.

    Each removes something or moves one number one way, so this ends: at the latest, at the
    `deadline` of `time.monotonic`.
    """
    tried, resume = {request}, 0
    while True:
        for k, candidate in islice(enumerate(_simpler(request, restrictions)), resume, None):
            if time.monotonic() > deadline:
                return request
            if candidate not in tried and not broken(candidate, restrictions):
                tried.add(candidate)
                if fails(candidate):
                    # What came before has just failed to help, so it waits for the next round.
                    resume = k if extent(candidate) == extent(request) else 0
                    request = candidate
                    break
        else:
            if resume == 0:
                return request
            resume = 0


def size(request: wire.Request) -> int:
    """Return how many requests the instance has."""
    return 0 if isinstance(request, wire.Dominance) else len(request.instance.max_ride)


def extent(request: wire.Request) -> tuple[int, int]:
    """Return how much there is to read: the stops of its list, then the instance's requests."""
    stops = getattr(request, "trip", getattr(request, "sequence", None))
    return 2 * size(request) if stops is None else len(stops), size(request)


def _simpler(request: wire.Request, restrictions: Collection[str]) -> Iterator[wire.Request]:
    if isinstance(request, wire.Dominance):
        if isinstance(request, FleetDominance):
            yield from with_fewer_pools(request)
        for name in wire.WireCriteria.__struct_fields__:
            yield type(request)(
                *(
                    replace(label, criteria=replace(label.criteria, **{name: 0.0}))
                    for label in (request.first, request.second)
                )
            )
        return
    for smaller in _fewer_requests(request):
        smaller = fitted(smaller, restrictions)
        if extent(smaller) < extent(request):
            yield smaller
    for name, plain in ("reading", "standard"), ("feasible_only", False), ("order", None):
        if hasattr(request, name):
            yield replace(request, **{name: plain})
    if isinstance(request, OnFleet):
        yield from simpler_fleets(request)
    else:
        yield from (replace(request, instance=it) for it in _plainer_instances(request.instance))
    yield from (replace(request, instance=it) for it in _plainer_numbers(request.instance))


def _fewer_requests(request: wire.Request) -> Iterator[wire.Request]:
    """Drop halves, then quarters, and so on down to single requests."""
    assert not isinstance(request, wire.Dominance)
    requests = range(1, size(request) + 1)
    piece = len(requests) // 2
    while piece:
        for start in reversed(range(0, len(requests), piece)):
            kept = [*requests[:start], *requests[start + piece :]]
            yield with_requests(request, kept)
        piece //= 2


def _plainer_instances(instance: wire.WireInstance) -> Iterator[wire.WireInstance]:
    n = len(instance.max_ride)
    yield replace(instance, cost_matrix=None)
    yield replace(instance, vehicles=1)
    yield replace(instance, return_window=(0.0, instance.return_window[1]))
    yield replace(instance, return_window=(instance.return_window[0], DAY))
    yield replace(instance, latest=(DAY, *instance.latest[1:]), return_window=(0.0, DAY))
    yield replace(instance, load=(0, *[1] * n, *[-1] * n))
    if (fleet := instance.vehicles) > 1:
        yield replace(instance, vehicles=fleet - 1 if fleet <= n + 1 else fleet // 2)
    yield replace(instance, capacity=max(instance.capacity, sum(instance.load[: n + 1])))


def _plainer_numbers(instance: Struct) -> Iterator[Struct]:
    fields = msgspec.structs.asdict(instance)
    for whole_field in True, False:
        for name, plain in _PLAINEST.items():
            if fields.get(name) is not None:
                values = (
                    [_filled(fields[name], plain)] if whole_field else _edits(fields[name], plain)
                )
                yield from (replace(instance, **{name: value}) for value in values)


def _filled(value: Any, plain: float) -> Any:
    return tuple(_filled(item, plain) for item in value) if isinstance(value, tuple) else plain


def _edits(value: Any, plain: float) -> Iterator[Any]:
    """Yield the value with one of its numbers made plain, or else whole."""
    if isinstance(value, tuple):
        for k, item in enumerate(value):
            yield from ((*value[:k], edit, *value[k + 1 :]) for edit in _edits(item, plain))
    elif value != plain:
        yield plain
        yield float(round(value))
