"""If no feasible plan was found: plans for all requests, with a small violation."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from refdarp.backends.fast.backend import FastBackend
from refdarp.fleet.problem import FleetInstance, as_fleet
from refdarp.paper.problem import Instance, Node, Trip
from refdarp.solvers.best_cut import WORK_LIMIT, best_cut
from refdarp.solvers.memetic.network import full_lineup, load_rows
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
    types, rows = fullest.before_the_idle(full_lineup(fleet)), load_rows(fleet)
    plan = [*fullest.trips, *[()] * (len(types) - len(fullest.trips))]
    violation = [0.0] * len(plan)
    missing = sorted(set(fleet.requests).difference(*plan))
    views = [(FastBackend(), fleet.seen_by(pool.type)) for pool in fleet.pools]

    def weigh(places: list[tuple[int, int]], ride: Trip) -> Iterator[tuple[float, int, Trip]]:
        for t, group in groupby(sorted(places, key=type_at), key=type_at):
            backend, seen = views[t]
            longer = [(v, (*plan[v][:k], *ride, *plan[v][k:])) for v, k in group]
            weights = backend.evaluate_batch(seen, [trip for _, trip in longer])
            for (v, trip), z in zip(longer, weights, strict=True):
                # A view knows only the total load.
                over = np.cumsum(rows[:, [-t, *trip]], axis=1).max() if len(rows) > 1 else 0
                yield z._replace(VC=max(z.VC, float(over))).violation, v, trip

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
