"""If no feasible plan was found: plans for all requests, with a small violation."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from refdarp.backends.fast.backend import FastBackend
from refdarp.fleet.problem import FleetInstance, as_fleet
from refdarp.paper.problem import Instance, Node, Trip
from refdarp.solvers.best_cut import WORK_LIMIT, best_cut
from refdarp.solvers.memetic.network import full_lineup
from refdarp.solvers.memetic.population import Individual


def completions(
    instance: Instance, trips: Sequence[Trip], first_list: Sequence[Node]
) -> Iterator[Sequence[Trip]]:
    """Yield the feasible `trips` with the other requests forced in, then the best cut of a list."""
    unserved = instance.n - sum(map(len, trips)) // 2
    yield forced_in(as_fleet(instance), Individual(tuple(trips), unserved)).trips
    yield best_cut(instance, first_list, FastBackend()).trips


def forced_in(fleet: FleetInstance, fullest: Individual) -> Individual:
    """Insert each unserved request as a direct ride, where that adds the least violation."""
    types = fullest.before_the_idle(full_lineup(fleet))
    plan = [*fullest.trips, *[()] * (len(types) - len(fullest.trips))]
    violation = [0.0] * len(plan)
    missing = sorted(set(fleet.requests).difference(*plan))
    backend = FastBackend()

    def weigh(places: list[tuple[int, int]], ride: Trip) -> Iterator[tuple[float, int, Trip]]:
        for t, group in groupby(sorted(places, key=type_at), key=type_at):
            longer = [(v, (*plan[v][:k], *ride, *plan[v][k:])) for v, k in group]
            weights = backend.fleet_evaluate_batch(
                fleet, fleet.pools[t].type, [x for _, x in longer]
            )
            yield from (
                (z.violation, v, trip) for (v, trip), z in zip(longer, weights, strict=True)
            )

    def type_at(place: tuple[int, int]) -> int:
        return types[place[0]]

    for request in missing:
        # If there are too many positions, try an evenly spaced sample.
        stride = 1 + len(missing) * sum(len(trip) ** 2 for trip in plan) // WORK_LIMIT
        places = [(v, k) for v, trip in enumerate(plan) for k in range(len(trip) + 1)]
        places = places[request % min(stride, len(places)) :: stride]
        _, v, plan_v, violation_v = min(
            (broken - violation[v], v, trip, broken)
            for broken, v, trip in weigh(places, (request, request + fleet.n))
        )
        plan[v], violation[v] = plan_v, violation_v
    used = [v for v, trip in enumerate(plan) if trip]
    return Individual(tuple(plan[v] for v in used), 0, tuple(types[v] for v in used))
