"""What the cases in `small` hold constant, and the mistakes that a solver can then hide.

`CLASSIC` varies only what the published benchmark files vary. `BEYOND_CLASSIC` breaks their habits,
but each instance can still be written as classic text.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from math import floor
from operator import itemgetter
from statistics import mean
from typing import TypeAlias

from refdarp.fill.judge import equal
from refdarp.fill.judge.equal import DAY, Ranges
from refdarp.harness.generators.dice import Dice
from refdarp.paper.problem import Instance

Mistake: TypeAlias = Callable[[Instance], Instance]
"""Returns the instance that a solver with this mistake really solves."""

_SHORT_RIDES = Ranges(max_ride=(25, 45), opens=(60, 120))


@dataclass(frozen=True)
class Variation:
    about: str
    change: Callable[[Instance, Dice], Instance] = lambda instance, _: instance
    mistakes: tuple[Mistake, ...] = ()  # each must give a cheaper plan, which is infeasible
    ranges: Ranges = field(default_factory=Ranges)
    count: int = 1
    requests: int = 4

    def draw(self, dice: Dice) -> Instance:
        return self.change(equal.draw(self.requests, self.ranges, dice), dice)


def _with_service(i: Instance, pickups: Sequence[float], deliveries: Sequence[float]) -> Instance:
    return replace(i, service=(0.0, *map(float, pickups), *map(float, deliveries)))


def _with_windows(i: Instance, windows: dict[int, tuple[float, float]]) -> Instance:
    every = dict(enumerate(zip(i.earliest, i.latest, strict=True))) | windows
    earliest, latest = zip(*every.values(), strict=True)
    return replace(i, earliest=earliest, latest=latest)


def _timed_stops(i: Instance) -> list[int]:
    """Return the stop of each request that has the time window in the classic files."""
    return [k + i.n if k <= i.n // 2 else k for k in i.requests]


def _other_stop(i: Instance, stop: int) -> int:
    return stop + i.n if i.is_pickup(stop) else stop - i.n


# Changes to a drawn instance.


def _service_by_request(i: Instance, dice: Dice) -> Instance:
    times = [dice.between(1, 10) for _ in i.requests]
    return _with_service(i, times, times)


def _service_by_stop(i: Instance, dice: Dice) -> Instance:
    return _with_service(i, *([dice.between(1, 20) for _ in i.requests] for _ in range(2)))


def _like_the_b_files(i: Instance, _: Dice) -> Instance:
    assert i.coordinates
    groups = (i.capacity, *i.load[2 : i.n + 1])
    return replace(
        _with_windows(_with_service(i, groups, groups), {0: (0.0, i.max_duration)}),
        coordinates=((0.0, 0.0), *i.coordinates[1:]),
        load=(0, *groups, *(-group for group in groups)),
        return_window=(0.0, i.max_duration),
    )


def _with_wide_windows(i: Instance, dice: Dice) -> Instance:
    starts = {k: i.earliest[k] for k in _timed_stops(i)}
    return _with_windows(i, {k: (e, e + dice.between(46, 89)) for k, e in starts.items()})


def _with_second_windows(i: Instance, dice: Dice) -> Instance:
    windows = {}
    for k in _timed_stops(i):
        opens = i.earliest[k] + dice.between(0, 30) - (0 if i.is_pickup(k) else 50)
        windows[_other_stop(i, k)] = opens, opens + 35
    return _with_windows(i, windows)


def _with_windows_swapped(i: Instance, _: Dice) -> Instance:
    """Move the time windows of the first and the last request to their other stops."""
    first, *_others, last = _timed_stops(i)
    moved = {_other_stop(i, k): (i.earliest[k], i.latest[k]) for k in (first, last)}
    return _with_windows(i, moved | dict.fromkeys((first, last), (0.0, DAY)))


def _with_fractions(i: Instance, dice: Dice) -> Instance:
    def longer(time: float) -> float:
        return time + dice.among(0.25, 0.5, 0.75)

    times = [longer(i.service[1])] * i.n
    windows = {k: (longer(i.earliest[k]), longer(i.latest[k])) for k in _timed_stops(i)}
    i = _with_windows(_with_service(i, times, times), windows)
    return replace(i, max_ride=(longer(i.max_ride[0]),) * i.n, max_duration=longer(i.max_duration))


def _over_two_days(i: Instance, _: Dice) -> Instance:
    windows = dict.fromkeys(range(2 * i.n + 1), (0.0, 2 * DAY))
    windows |= {k: (i.earliest[k] + DAY, i.latest[k] + DAY) for k in _timed_stops(i)}
    return replace(_with_windows(i, windows), return_window=windows[0])


def _with_shared_places(i: Instance, _: Dice) -> Instance:
    assert i.coordinates
    first, second, *_others, last = _timed_stops(i)
    places = list(i.coordinates)
    places[second], places[last + i.n] = places[first], places[0]
    i = _with_windows(i, {second: (i.earliest[first], i.latest[first])})
    return replace(i, coordinates=tuple(places))


# Mistakes.


def _one_service_time(choose: Callable[[Sequence[float]], float]) -> Mistake:
    return lambda i: replace(i, service=(0.0, *[choose(i.service[1:])] * (2 * i.n)))


def _service_of_the_next_stop(i: Instance) -> Instance:
    """Between two stops, count the service time of the second stop instead of the first."""
    nodes = range(2 * i.n + 1)
    costs = tuple(tuple(i.time(a, b) for b in nodes) for a in nodes)
    times = tuple(tuple(costs[a][b] + i.service[b if a and b else a] for b in nodes) for a in nodes)
    rides = tuple(i.ride_limit(k) + i.service[k] for k in i.requests)
    no_service = (0.0,) * len(nodes)
    return replace(i, service=no_service, time_matrix=times, cost_matrix=costs, max_ride=rides)


def _service_of_the_pickup(i: Instance) -> Instance:
    return _with_service(i, i.service[1 : i.n + 1], i.service[1 : i.n + 1])


def _service_of_the_delivery(i: Instance) -> Instance:
    return _with_service(i, i.service[i.n + 1 :], i.service[i.n + 1 :])


def _ride_less_delivery_service(i: Instance) -> Instance:
    limits = (i.ride_limit(k) + i.service[k + i.n] - i.service[k] for k in i.requests)
    return replace(i, max_ride=tuple(limits))


def _depot_at_the_origin(i: Instance) -> Instance:
    assert i.coordinates
    return replace(i, coordinates=((0.0, 0.0), *i.coordinates[1:]))


def _no_window_if(condition: Callable[[Instance, int], bool]) -> Mistake:
    def mistake(i: Instance) -> Instance:
        stops = [k for k in range(1, 2 * i.n + 1) if condition(i, k)]
        return _with_windows(i, dict.fromkeys(stops, (0.0, max(i.latest))))

    return mistake


def _whole_service_times(i: Instance) -> Instance:
    return replace(i, service=tuple(float(floor(time)) for time in i.service))


_CHOICES: list[Callable[[Sequence[float]], float]] = [itemgetter(0), itemgetter(-1), min, mean]
_CLASSIC_WINDOWS_ONLY = _no_window_if(lambda i, k: k not in _timed_stops(i))

CLASSIC = {
    "service-by-request": Variation(
        "Each request has its own service time, as in the b instances.",
        _service_by_request,
        tuple(map(_one_service_time, _CHOICES)),
        _SHORT_RIDES,
        count=3,
    ),
    "next-stop-service": Variation(
        "A leg starts after the service at its first stop, and service times differ by request.",
        _service_by_request,
        (_service_of_the_next_stop,),
        count=2,
    ),
    "full-vehicle": Variation(
        "As in the b instances, boarding takes a minute a passenger, and a group fills a vehicle.",
        _like_the_b_files,
        (equal.CONSTRAINTS["groups"].ignore,),
        Ranges(capacity=(6, 6), load=(1, 6), max_ride=(45, 45), max_duration=(240, 240)),
    ),
    "closing-row": Variation(
        "The depot's closing row ends earlier than its first row, and limits the return.",
        lambda i, _: _with_windows(i, {0: (0.0, DAY)}),
        (lambda i: replace(i, return_window=(i.earliest[0], i.latest[0])),),
        equal.CONSTRAINTS["return"].ranges,
        count=2,
    ),
    "depot-place": Variation(
        "The depot is not at (0, 0), as in the pr instances.",
        mistakes=(_depot_at_the_origin,),
        ranges=equal.CONSTRAINTS["duration"].ranges,
    ),
    "window-from-zero": Variation(
        "A narrow time window starts at 0, as in the a instances.",
        lambda i, _: _with_windows(i, {i.n: (0.0, 15.0)}),
        (_no_window_if(lambda i, k: i.earliest[k] == 0),),
        Ranges(opens=(10, 70)),
    ),
    "wide-window": Variation(
        "The time windows are up to 89 minutes wide, as in pr11 to pr20.",
        _with_wide_windows,
        (_no_window_if(lambda i, k: i.latest[k] - i.earliest[k] > 45),),
    ),
    "late-window": Variation(
        "The time windows lie after minute 480, as some do in every family of benchmarks.",
        mistakes=(_no_window_if(lambda i, k: i.latest[k] > 480),),
        ranges=Ranges(opens=(600, 690)),
    ),
}

BEYOND_CLASSIC = {
    "delivery-service": Variation(
        "A delivery has its own service time, which is not that of its pickup.",
        _service_by_stop,
        (_service_of_the_pickup,),
        count=3,
    ),
    "pickup-service": Variation(
        "A pickup has its own service time, which is not that of its delivery.",
        _service_by_stop,
        (_service_of_the_delivery,),
        count=2,
    ),
    "ride-start": Variation(
        "A ride starts after the service at the pickup, which differs from that at the delivery.",
        _service_by_stop,
        (_ride_less_delivery_service,),
        _SHORT_RIDES,
        count=2,
    ),
    "two-windows": Variation(
        "Both stops of a request have a time window.",
        _with_second_windows,
        (_CLASSIC_WINDOWS_ONLY,),
        count=2,
    ),
    "window-order": Variation(
        "The requests with a time window at the delivery are not the first half.",
        _with_windows_swapped,
        (_CLASSIC_WINDOWS_ONLY,),
        count=2,
    ),
    "fractional-times": Variation(
        "Service times, time windows and limits are not whole numbers.",
        _with_fractions,
        (_whole_service_times,),
        _SHORT_RIDES,
        count=2,
    ),
    "second-day": Variation(
        "The time windows lie after minute 1440.",
        _over_two_days,
        (_no_window_if(lambda i, k: i.latest[k] >= DAY),),
    ),
    "no-window": Variation(
        "The last request has no time window.", lambda i, _: _with_windows(i, {i.n: (0.0, DAY)})
    ),
    "shared-places": Variation(
        "Two deliveries share a place, and a third is at the depot.", _with_shared_places
    ),
    "zero-service": Variation(
        "Every service time is 0.", ranges=replace(_SHORT_RIDES, service=(0, 0))
    ),
    "one-request": Variation("There is only one request.", requests=1),
    "odd-requests": Variation("The number of requests is odd.", requests=3),
}
