"""The restrictions that an adapter may declare. The classic benchmark files satisfy them all."""

from collections.abc import Callable, Collection, Iterator
from math import ceil
from typing import Any, NamedTuple

from msgspec.structs import replace

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.by_vehicle_type import instances_by_type, with_instances_by_type
from refdarp.harness.protocol.editing import mapped, with_requests
from refdarp.harness.protocol.messages import WireInstance

DAY = 1440.0
_TIMES = ("max_duration", "max_ride", "earliest", "latest", "service", "return_window")


class Restriction(NamedTuple):
    holds: Callable[[WireInstance], bool]  # on any instance, valid or not
    impose: Callable[[WireInstance], WireInstance]  # on a valid instance
    otherwise: str = ""  # what an instance has if the restriction does not hold


def broken(request: wire.Request, restrictions: Collection[str]) -> str | None:
    """Return the first of these restrictions that a request violates."""
    if isinstance(request, wire.Dominance) or not restrictions:
        return None
    seen = (
        instances_by_type(request.instance)
        if isinstance(request, wire.OnFleet)
        else [request.instance]
    )
    return next((name for name in restrictions for it in seen if not _holds(name, it)), None)


def fitted(request: wire.Request, restrictions: Collection[str]) -> wire.Request:
    """Return a valid request similar to this one, that satisfies the restrictions if possible.

    Limits change, so the answer may change too. `broken` tells whether the change succeeded.
    """
    if isinstance(request, wire.Dominance) or not broken(request, restrictions):
        return request
    if isinstance(request, wire.OnFleet):
        changed = [_imposed(each, restrictions) for each in instances_by_type(request.instance)]
        return replace(request, instance=with_instances_by_type(request.instance, changed))
    if "outbound-first" in restrictions and isinstance(request, wire.Evaluate):
        request = with_requests(request, _outbound_first(request.instance))
    return replace(request, instance=_imposed(request.instance, restrictions))


def _imposed(instance: WireInstance, restrictions: Collection[str]) -> WireInstance:
    for name, restriction in RESTRICTIONS.items():
        if name in restrictions and not restriction.holds(instance):
            instance = restriction.impose(instance)
    return instance


def _holds(name: str, instance: WireInstance) -> bool:
    try:
        return RESTRICTIONS[name].holds(instance)
    except IndexError:  # a list is too short, so the instance is invalid
        return False


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, tuple):
        for item in value:
            yield from _numbers(item)
    elif value is not None:
        yield value


def _times(instance: WireInstance, *fields: str) -> Iterator[float]:
    return _numbers(tuple(getattr(instance, field) for field in fields))


def _requests(instance: WireInstance) -> range:
    return range(1, len(instance.max_ride) + 1)


def _is_open(instance: WireInstance, node: int) -> bool:
    """Return whether a stop's time window covers the whole day and the depot's time windows."""
    opens, closes = _whole_day(instance)
    return instance.earliest[node] <= opens and instance.latest[node] >= closes


def _whole_day(instance: WireInstance) -> tuple[float, float]:
    return min(0.0, instance.earliest[0]), max(DAY, instance.latest[0], instance.return_window[1])


def _opened(instance: WireInstance, nodes: Collection[int]) -> WireInstance:
    opens, closes = _whole_day(instance)
    return replace(
        instance,
        earliest=tuple(opens if k in nodes else e for k, e in enumerate(instance.earliest)),
        latest=tuple(closes if k in nodes else e for k, e in enumerate(instance.latest)),
    )


def _free_ends(instance: WireInstance) -> list[int]:
    """Return the stop of each request that has no window, or else the one with the wider."""

    def freedom(node: int) -> tuple[bool, float]:
        return _is_open(instance, node), instance.latest[node] - instance.earliest[node]

    return [max(i, i + len(instance.max_ride), key=freedom) for i in _requests(instance)]


def _free_ends_by_half(instance: WireInstance) -> list[int]:
    n = len(instance.max_ride)
    return [i if i <= n // 2 else i + n for i in _requests(instance)]


def _outbound_first(instance: WireInstance) -> list[int]:
    """Put the outbound requests first. Copies that no route serves make the halves equal."""
    n, ends = len(instance.max_ride), _free_ends(instance)
    outbound, inbound = [i for i in ends if i <= n], [i - n for i in ends if i > n]
    extra = len(outbound) - len(inbound)  # an odd request goes with the second half
    return [*outbound, *[-1] * (-extra - 1), *inbound, *[-1] * extra]


def _opening(ends: Callable[[WireInstance], list[int]], otherwise: str) -> Restriction:
    return Restriction(
        lambda it: all(_is_open(it, node) for node in ends(it)),
        lambda it: _opened(it, set(ends(it))),
        otherwise,
    )


def _one_depot_window(instance: WireInstance) -> WireInstance:
    window = instance.earliest[0], max(instance.earliest[0], instance.return_window[1])
    return replace(instance, latest=(window[1], *instance.latest[1:]), return_window=window)


def _one_day(instance: WireInstance) -> WireInstance:
    instance = mapped(instance, _TIMES, lambda time: max(0.0, min(DAY, time)))
    opens, closes = (0.0, *instance.earliest[1:]), instance.return_window[1]
    return replace(instance, earliest=opens, return_window=(0.0, closes))


# They are imposed in this order, so that no restriction undoes an earlier one.
RESTRICTIONS = {
    "one-ride-limit": Restriction(
        lambda it: len(set(it.max_ride)) <= 1,
        lambda it: replace(it, max_ride=(min(it.max_ride),) * len(it.max_ride)),
        "requests with different maximum ride times",
    ),
    "one-depot-window": Restriction(
        lambda it: it.return_window == (it.earliest[0], it.latest[0]),
        _one_depot_window,
        "a separate time window for the return",
    ),
    "unit-loads": Restriction(
        lambda it: all(abs(load) == 1 for load in it.load[1:]),
        lambda it: replace(it, load=tuple((load > 0) - (load < 0) for load in it.load)),
        "a load above 1",
    ),
    "one-service-time": Restriction(
        lambda it: len(set(it.service[1:])) <= 1,
        lambda it: replace(it, service=(0.0, *[it.service[1]] * (len(it.service) - 1))),
        "stops with different service times",
    ),
    "whole-numbers": Restriction(
        lambda it: all(time % 1 == 0 for time in _times(it, *_TIMES, "time_matrix", "cost_matrix")),
        lambda it: mapped(it, (*_TIMES, "time_matrix", "cost_matrix"), lambda x: float(ceil(x))),
        "a time or limit that is not a whole number",
    ),
    "one-day": Restriction(
        lambda it: (
            it.earliest[0] == it.return_window[0] == 0
            and all(0 <= time <= DAY for time in _times(it, *_TIMES))
        ),
        _one_day,
        "a depot that does not open at 0, or a time outside 0 to 1440",
    ),
    "one-window-a-request": _opening(_free_ends, "a request with time windows at both stops"),
    "outbound-first": _opening(
        _free_ends_by_half, "time windows at other stops than in the classic files"
    ),
}
