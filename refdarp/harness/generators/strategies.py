"""Hypothesis strategies for testing dial-a-ride code.

Windows drawn at random make nearly every trip hopeless. So these strategies first draw trips and a
timetable for them, the *witness*, and then lay the windows and limits around it: wide, close,
exactly on it, or (in a third of the instances) now and then just inside it.

Examples shrink towards few requests, zero times and wide windows.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from hypothesis import strategies as st

from refdarp.paper.problem import DEPOT, Instance, Matrix, Node, Trip

__all__ = [
    "instances",
    "instances_with_sequences",
    "instances_with_trips",
    "orders",
    "sequences",
    "trips",
]

_WIDE = 10_000.0  # later than any witness of up to a hundred requests
_PLACES = 5  # nodes share the rows of a small table, so that dropping a request changes no other
_ENTRIES = (0.0, 1.0, 2.0, 3.0, 5.0, 12.0, 30.0, 0.1, 0.7)
_TABLES = st.binary(min_size=_PLACES**2, max_size=_PLACES**2)


class _Stop(NamedTuple):
    rank: int  # orders the stops of a trip; a delivery's counts from its pickup's
    place: int
    service: float
    wait: float
    room_before: float | None  # from the witness to the end of a window or limit; None is wide
    room_after: float | None


class _Request(NamedTuple):
    kept: bool  # lets the shrinker drop a request in one step
    vehicle: int
    load: int
    pickup: _Stop
    delivery: _Stop
    ride_room: float | None


def instances(max_requests: int = 6) -> st.SearchStrategy[Instance]:
    """Draw an instance of 1 to `max_requests` requests."""
    return _witnessed(max_requests, max_trips=3).map(lambda drawn: drawn[0])


def instances_with_trips(max_requests: int = 6) -> st.SearchStrategy[tuple[Instance, Trip]]:
    """Draw an instance and a trip through some or all of its requests. Most are feasible."""
    return _witnessed(max_requests, max_trips=2).map(
        lambda drawn: (drawn[0], max(drawn[1], key=len))
    )


def instances_with_sequences(max_requests: int = 6) -> st.SearchStrategy[tuple[Instance, Trip]]:
    """Draw an instance and a list of all its nodes. Most lists have a feasible split."""
    return _witnessed(max_requests, max_trips=3).map(
        lambda drawn: (drawn[0], tuple(node for trip in drawn[1] for node in trip))
    )


@st.composite
def trips(draw: st.DrawFn, instance: Instance) -> Trip:
    """Draw any well-formed trip. It pays no heed to the windows, so it is often infeasible."""
    requests = draw(orders(instance))[: draw(st.integers(1, instance.n))]
    return draw(_interleavings(instance.n, requests))


def sequences(instance: Instance) -> st.SearchStrategy[Trip]:
    """Draw any well-formed list of all 2n nodes."""
    return orders(instance).flatmap(lambda order: _interleavings(instance.n, order))


def orders(instance: Instance) -> st.SearchStrategy[tuple[int, ...]]:
    """Draw an order of the requests, for the insertion heuristic."""
    return st.permutations(instance.requests).map(tuple)


@st.composite
def _interleavings(draw: st.DrawFn, n: int, requests: Sequence[int]) -> Trip:
    stops: list[Node] = []
    for request in reversed(requests):
        stops.insert(draw(st.integers(0, len(stops))), request + n)
        stops.insert(0, request)
    return tuple(stops)


@cache
def _rooms(strained: bool) -> st.SearchStrategy[float | None]:
    rooms = [None, None, 0.0, 0.0, 0.0, 1.0, 2.5, 6.0, 15.0]
    return st.sampled_from([*rooms, -0.5, -4.0] if strained else rooms)


@cache
def _requests(strained: bool, max_trips: int) -> st.SearchStrategy[_Request]:
    stops = st.tuples(
        st.integers(0, 5),
        st.integers(0, _PLACES * _PLACES - 1),
        st.sampled_from([0.0, 1.0, 3.0, 0.1]),
        st.sampled_from([0.0, 0.0, 2.0, 7.0, 20.0]),
        _rooms(strained=False),
        _rooms(strained),
    ).map(_Stop._make)
    vehicles, loads = st.integers(0, max_trips - 1), st.sampled_from([1, 1, 2, 3])
    kept = st.sampled_from([False, *[True] * 15])
    return st.tuples(kept, vehicles, loads, stops, stops, _rooms(strained)).map(_Request._make)


def _matrix(table: bytes, places: Sequence[int]) -> Matrix:
    """Return a matrix that need be neither symmetric nor metric."""
    entries = [_ENTRIES[byte % len(_ENTRIES)] for byte in table]
    rows = [place % _PLACES for place in places]
    return tuple(
        tuple(0.0 if i == j else entries[a * _PLACES + b] for j, b in enumerate(rows))
        for i, a in enumerate(rows)
    )


@st.composite
def _witnessed(draw: st.DrawFn, max_requests: int, max_trips: int) -> tuple[Instance, list[Trip]]:
    strained = draw(st.sampled_from([False, False, True]))
    drawn = draw(st.lists(_requests(strained, max_trips), min_size=1, max_size=max_requests))
    requests = [request for request in drawn if request.kept] or drawn[:1]
    n = len(requests)
    stops = dict(enumerate([r.pickup for r in requests] + [r.delivery for r in requests], start=1))
    places = [0, *(stop.place for stop in stops.values())]
    has_matrix, has_costs = draw(st.booleans()), draw(st.booleans())
    times, costs = draw(_TABLES), draw(_TABLES)
    wide = Instance(
        vehicles=1,
        capacity=1,
        earliest=(0.0,) * (2 * n + 1),
        latest=(_WIDE,) * (2 * n + 1),
        return_window=(0.0, _WIDE),
        max_ride=(_WIDE,) * n,
        max_duration=_WIDE,
        load=(0, *(r.load for r in requests), *(-r.load for r in requests)),
        service=(0.0, *(stop.service for stop in stops.values())),
        coordinates=None
        if has_matrix
        else tuple((float(place % _PLACES), float(place // _PLACES)) for place in places),
        time_matrix=_matrix(times, places) if has_matrix else None,
        cost_matrix=_matrix(costs, places) if has_costs else None,
    )
    witness = _witness_trips(requests)

    start = draw(st.sampled_from([0.0, 10.0, 40.0]))
    begin: dict[Node, float] = {}
    returns = []
    for trip in witness:
        clock = start
        for previous, node in pairwise((DEPOT, *trip)):
            begin[node] = clock + wide.time(previous, node) + stops[node].wait
            clock = begin[node] + wide.service[node]
        returns.append(clock + wide.time(trip[-1], DEPOT))

    rooms, before = _rooms(strained), _rooms(strained=False)
    windows = [_window(start, draw(before), draw(rooms))]
    windows += [_window(begin[i], stop.room_before, stop.room_after) for i, stop in stops.items()]
    end = max(returns) + draw(st.sampled_from([0.0, 0.0, 5.0]))
    peak = max(max(accumulate(wide.load[node] for node in trip)) for trip in witness)
    spare = st.sampled_from([0, 1, 3, -1] if strained else [0, 1, 3])
    instance = replace(
        wide,
        vehicles=max(1, len(witness) + draw(spare)),
        capacity=max(1, peak + draw(spare)),
        earliest=tuple(window[0] for window in windows),
        latest=tuple(window[1] for window in windows),
        return_window=_window(end, draw(before), draw(rooms)),
        max_ride=tuple(
            _limit(begin[i + n] - begin[i] - wide.service[i], request.ride_room)
            for i, request in enumerate(requests, start=1)
        ),
        max_duration=_limit(end - start, draw(rooms)),
    )
    return instance, witness


def _witness_trips(requests: Sequence[_Request]) -> list[Trip]:
    ranked: dict[int, list[tuple[int, int, Node]]] = {}
    for i, request in enumerate(requests, start=1):
        boards, alights = request.pickup.rank, request.pickup.rank + request.delivery.rank
        ranked.setdefault(request.vehicle, []).extend(
            [(boards, i, i), (alights, i, i + len(requests))]
        )
    return [tuple(node for *_, node in sorted(stops)) for stops in ranked.values()]


def _window(time: float, before: float | None, after: float | None) -> tuple[float, float]:
    closes = _limit(time, after)
    return 0.0 if before is None else min(max(0.0, time - before), closes), closes


def _limit(value: float, room: float | None) -> float:
    return _WIDE if room is None else max(0.0, value + room)
