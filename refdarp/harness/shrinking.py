"""Makes a failing request as small and as plain as it can be while it still fails."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import msgspec
from msgspec.structs import replace

from refdarp.harness import messages as wire

_OPEN = 1000.0  # a limit that binds nothing
_PLAINEST = {
    "service": 0.0,
    "earliest": 0.0,
    "latest": _OPEN,
    "max_ride": _OPEN,
    "max_duration": _OPEN,
    "coordinates": 0.0,
    "time_matrix": 0.0,
    "cost_matrix": 0.0,
}


def shrink(request: wire.Request, fails: Callable[[wire.Request], bool]) -> wire.Request:
    """Take any one simplification that keeps the failure, until none does.

    Each removes something or moves one number one way, so this ends.
    """
    tried, resume = {request}, 0
    while True:
        for k, candidate in islice(enumerate(_simpler(request)), resume, None):
            if candidate not in tried:
                tried.add(candidate)
                if fails(candidate):
                    # What came before has just failed to help, so it waits for the next round.
                    resume = k if size(candidate) == size(request) else 0
                    request = candidate
                    break
        else:
            if resume == 0:
                return request
            resume = 0


def size(request: wire.Request) -> int:
    """Return how many requests the instance has."""
    return 0 if isinstance(request, wire.Dominance) else len(request.instance.max_ride)


def _simpler(request: wire.Request) -> Iterator[wire.Request]:
    if isinstance(request, wire.Dominance):
        for name in wire.WireCriteria.__struct_fields__:
            yield wire.Dominance(
                *(
                    replace(label, criteria=replace(label.criteria, **{name: 0.0}))
                    for label in (request.first, request.second)
                )
            )
        return
    for dropped in range(size(request), 0, -1) if size(request) > 1 else ():
        yield _without(request, dropped)
    for name, plain in ("reading", "standard"), ("feasible_only", False), ("order", None):
        if hasattr(request, name):
            yield replace(request, **{name: plain})
    for instance in _plainer_instances(request.instance):
        yield replace(request, instance=instance)


def _without(request: wire.Load | wire.Evaluate | wire.Split | wire.Insertion, i: int) -> Any:
    """Remove request i, and number the nodes anew."""
    instance, n = request.instance, size(request)
    kept = [node for node in range(2 * n + 1) if node not in (i, i + n)]

    def rows(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(values[node] for node in kept)

    changes: dict[str, Any] = {"max_ride": instance.max_ride[: i - 1] + instance.max_ride[i:]}
    for name in "earliest", "latest", "service", "load", "coordinates":
        if values := getattr(instance, name):
            changes[name] = rows(values)
    for name in "time_matrix", "cost_matrix":
        if matrix := getattr(instance, name):
            changes[name] = tuple(map(rows, rows(matrix)))
    lists = {
        name: tuple(kept.index(node) for node in nodes if node in kept)
        for name in ("trip", "sequence", "order")
        if (nodes := getattr(request, name, None))
    }
    return replace(request, instance=replace(instance, **changes), **lists)


def _plainer_instances(instance: wire.WireInstance) -> Iterator[wire.WireInstance]:
    n = len(instance.max_ride)
    yield replace(instance, cost_matrix=None)
    yield replace(instance, return_window=(0.0, instance.return_window[1]))
    yield replace(instance, return_window=(instance.return_window[0], _OPEN))
    yield replace(instance, load=(0, *[1] * n, *[-1] * n))
    yield replace(instance, vehicles=max(1, instance.vehicles - 1))
    yield replace(instance, capacity=max(instance.capacity, sum(instance.load[: n + 1])))
    fields = msgspec.structs.asdict(instance)
    for whole_field in True, False:
        for name, plain in _PLAINEST.items():
            if fields[name] is not None:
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
