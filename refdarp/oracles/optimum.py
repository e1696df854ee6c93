"""The cheapest plan of a small problem, by trying everything.

First the cheapest trip for each kind of vehicle and each set of requests, then the cheapest way to
share the requests out. An order of stops is pruned only by the legs that it already has, so
nothing here needs the triangle inequality.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice
from math import inf
from typing import TypeAlias

from refdarp.fleet.problem import FleetInstance, Problem, VehicleType, as_fleet
from refdarp.model.plan import Plan
from refdarp.oracles.differences import System
from refdarp.oracles.timetable import constraints
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Node, Trip

MAX_REQUESTS = 7
_CLEARLY = 1e-4  # a smaller miss is left to the exact test of the whole trip

Requests: TypeAlias = frozenset[int]


@dataclass(frozen=True)
class Optimum:
    cost: float = 0.0
    trips: tuple[Trip, ...] = ()
    vehicles: tuple[int, ...] = ()  # who drives each trip
    unserved: tuple[int, ...] = ()

    @property
    def plan(self) -> Plan:
        return Plan.of(self.trips, self.vehicles)


def optimum(problem: Problem, *, allow_unserved: bool = False) -> Optimum | None:
    """Return a feasible plan of least routing cost, or None if there is none.

    With `allow_unserved` a plan always exists: the cheapest plan that serves the most requests.
    The work grows as (2n)! / 2^n where no limit cuts it short.

    >>> from refdarp.examples import two_requests
    >>> from refdarp.oracles.optimum import optimum
    >>> optimum(two_requests)
    Optimum(cost=8.0, trips=((1, 2, 3, 4),), vehicles=(1,), unserved=())
    """
    if problem.n > MAX_REQUESTS:
        message = f"the instance has {problem.n} requests; enumeration takes {MAX_REQUESTS}"
        raise InputError("too-large", message)
    fleet, everyone = as_fleet(problem), frozenset(problem.requests)
    best: dict[Requests, Optimum] = {frozenset(): Optimum(unserved=tuple(problem.requests))}
    for pool in fleet.pools:
        offers = {
            requests: offer
            for requests in _subsets(everyone)
            if (offer := _cheapest_trip(fleet, pool.type, requests))
        }
        for vehicle in islice(pool.vehicles(), problem.n):
            best = _with_vehicle(best, vehicle, offers)
    if allow_unserved:
        return min(best.values(), key=lambda plan: (len(plan.unserved), plan.cost))
    return best.get(everyone)


def _subsets(requests: Requests) -> Iterator[Requests]:
    for size in range(1, len(requests) + 1):
        yield from map(frozenset, combinations(sorted(requests), size))


def _with_vehicle(
    best: dict[Requests, Optimum], vehicle: int, offers: dict[Requests, tuple[float, Trip]]
) -> dict[Requests, Optimum]:
    """Return the cheapest plan for each set of requests, given one more vehicle."""
    better = dict(best)
    for served, plan in best.items():
        for requests, (cost, trip) in offers.items():
            rival = better.get(served | requests)
            if served.isdisjoint(requests) and (rival is None or plan.cost + cost < rival.cost):
                better[served | requests] = Optimum(
                    plan.cost + cost,
                    (*plan.trips, trip),
                    (*plan.vehicles, vehicle),
                    tuple(request for request in plan.unserved if request not in requests),
                )
    return better


def _cheapest_trip(
    fleet: FleetInstance, vehicle_type: VehicleType, requests: Requests
) -> tuple[float, Trip] | None:
    """Return the cheapest feasible trip that serves just these requests, with its cost."""
    seen, n = fleet.seen_by(vehicle_type), fleet.n
    least: float = inf
    cheapest: Trip = ()

    def extend(
        trip: Trip, cost: float, clock: float, busy: float, aboard: dict[int, float]
    ) -> None:
        """Try each next stop.

        `clock` is the earliest end of the last stop, and `busy` the time so far without waits.
        `aboard` holds each rider's request, and what `busy` was when the ride began.
        """
        nonlocal least, cheapest
        last = trip[-1] if trip else DEPOT
        choices = [k + n if k in aboard else k for k in sorted(requests) if k + n not in trip]
        if not choices:
            cost += seen.cost(last, DEPOT)
            if cost < least and System(constraints(seen, trip)).conflict is None:
                least, cheapest = cost, trip
        for stop in choices:
            drive, service = seen.time(last, stop), seen.service[stop]
            begins = max(clock + drive, seen.earliest[stop])
            spent = cost + seen.cost(last, stop)
            if spent >= least or is_hopeless(stop, begins, busy + drive, aboard):
                continue
            done = busy + drive + service
            riders = {k: began for k, began in aboard.items() if k + n != stop}
            if seen.is_pickup(stop):
                riders[stop] = done
            extend((*trip, stop), spent, begins + service, done, riders)

    def is_hopeless(stop: Node, begins: float, busy: float, aboard: dict[int, float]) -> bool:
        return (
            begins > seen.latest[stop] + _CLEARLY
            or busy > seen.max_duration + _CLEARLY
            or any(busy - began > seen.ride_limit(k) + _CLEARLY for k, began in aboard.items())
            or (seen.is_pickup(stop) and not fit(frozenset([*aboard, stop])))
        )

    @cache
    def fit(riders: Requests) -> bool:
        load = [sum(amounts) for amounts in zip(*(fleet.loads[k - 1] for k in riders), strict=True)]
        return not fleet.overflows(vehicle_type, load)

    extend((), 0.0, seen.earliest[DEPOT], 0.0, {})
    return (least, cheapest) if cheapest else None
