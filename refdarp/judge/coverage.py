"""What a run did not test, because none of its instances had it."""

from collections.abc import Callable, Iterable

from refdarp.fleet.problem import FleetInstance, Problem, as_fleet
from refdarp.harness.protocol.restrictions import DAY


def not_varied(problems: Iterable[Problem]) -> list[str]:
    """Return a phrase for each feature that none of these problems has.

    >>> from refdarp.judge.coverage import not_varied
    >>> from refdarp.examples import two_requests
    >>> not_varied([two_requests])[0], not_varied([two_requests])[-1]
    ('groups of passengers', 'more than 2 requests')
    """
    fleets = [as_fleet(problem) for problem in problems]
    absent = [phrase for phrase, has in _FEATURES.items() if not any(map(has, fleets))]
    most = max((fleet.n for fleet in fleets), default=0)
    return [*absent, "more than one request" if most == 1 else f"more than {most} requests"]


def _timed_stops(fleet: FleetInstance) -> list[int]:
    """Return the stops whose time window is shorter than the working day of the fleet."""
    opens = min(each.shift[0] for each in fleet.types)
    closes = max(each.return_window[1] for each in fleet.types)
    stops = range(1, 2 * fleet.n + 1)
    return [k for k in stops if fleet.earliest[k] > opens or fleet.latest[k] < closes]


def _has_other_windows(fleet: FleetInstance) -> bool:
    half = fleet.n // 2
    return any(not half < stop <= half + fleet.n for stop in _timed_stops(fleet))


def _has_two_windows(fleet: FleetInstance) -> bool:
    timed = set(_timed_stops(fleet))
    return any(stop + fleet.n in timed for stop in timed)


def _has_fractions(fleet: FleetInstance) -> bool:
    limits = *fleet.max_ride, *(each.max_duration for each in fleet.types)
    return any(t % 1 for t in (*fleet.earliest[1:], *fleet.latest[1:], *fleet.service[1:], *limits))


def _shares_a_place(fleet: FleetInstance) -> bool:
    places = fleet.place[1:]
    points = [fleet.coordinates[k] for k in places] if fleet.coordinates else places
    return len(set(points)) < len(places)


_FEATURES: dict[str, Callable[[FleetInstance], bool]] = {
    "groups of passengers": lambda f: any(sum(load) > 1 for load in f.loads),
    "service times that differ by request": lambda f: len(set(f.service[1 : f.n + 1])) > 1,
    "different service times at a pickup and its delivery": lambda f: any(
        f.service[k] != f.service[k + f.n] for k in f.requests
    ),
    "a closing depot row with its own time window": lambda f: any(
        each.return_window != each.shift for each in f.types
    ),
    "time windows at both stops of a request": _has_two_windows,
    "time windows at other stops than in the classic files": _has_other_windows,
    "fractional service times or limits": _has_fractions,
    "times after 1440": lambda f: max(f.latest[1:]) > DAY,
    "two stops at one place": _shares_a_place,
    "an odd number of requests": lambda f: f.n % 2 == 1,
    "maximum ride times that differ by request": lambda f: len(set(f.max_ride)) > 1,
    "a travel time matrix": lambda f: f.time_matrix is not None,
    "a heterogeneous fleet": lambda f: len(f.pools) > 1,
}
