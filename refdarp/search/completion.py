"""When no feasible plan was found: plans that serve everyone within the fleet, and break little."""

from collections.abc import Iterator, Sequence

from refdarp.backends.registry import get_backend
from refdarp.best_cut import WORK_LIMIT, best_cut
from refdarp.paper.problem import Instance, Node, Trip


def completions(
    instance: Instance, trips: Sequence[Trip], first_list: Sequence[Node]
) -> Iterator[Sequence[Trip]]:
    """Yield the feasible `trips` with the other requests forced in, then the best cut of a list."""
    backend = get_backend("fast")
    plan = [*trips, *[()] * (min(instance.vehicles, instance.n) - len(trips))]
    violation = [0.0] * len(plan)
    missing = sorted(set(instance.requests).difference(*trips))
    for request in missing:
        ride = request, request + instance.n
        # Where there are too many places to try, an even sample of them must do.
        stride = 1 + len(missing) * sum(len(trip) ** 2 for trip in plan) // WORK_LIMIT
        places = [(v, k) for v, trip in enumerate(plan) for k in range(len(trip) + 1)]
        places = places[request % min(stride, len(places)) :: stride]
        longer = [(*plan[v][:k], *ride, *plan[v][k:]) for v, k in places]
        weights = backend.evaluate_batch(instance, longer)
        _, v, plan_v, violation_v = min(
            (weight.violation - violation[v], v, trip, weight.violation)
            for (v, _), trip, weight in zip(places, longer, weights, strict=True)
        )
        plan[v], violation[v] = plan_v, violation_v
    yield [trip for trip in plan if trip]
    yield best_cut(instance, first_list, backend).trips
