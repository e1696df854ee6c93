"""The one best way to cut a node list within the fleet: least violation, then least TD.

Both are sums over trips, so this is a shortest path in H, and Split's whole front is not needed.
`arcs` chooses which trips to evaluate, and `paths` finds the path. Each has a work limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from refdarp.backends.protocol import Backend, FleetBackend
from refdarp.backends.reference import ReferenceBackend
from refdarp.fleet.problem import FleetInstance, Problem, as_fleet
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria, Node, Progress, Trip
from refdarp.paper.validation import validate_trip
from refdarp.solvers.best_cut.arcs import Arc, affordable_arcs, even_cut, hopeful_arcs
from refdarp.solvers.best_cut.paths import Weight, shortest_path

# When no feasible cut fits the fleet: how many stops, over all arcs, may be evaluated.
WORK_LIMIT = 1_500_000
_BATCH = 500


@dataclass(frozen=True)
class Cut:
    trips: tuple[Trip, ...]
    proven: bool  # False if a work limit left arcs or paths unexamined
    pools: tuple[int, ...] = ()  # for each trip, its index in `as_fleet(instance).pools`


def best_cut(
    instance: Problem,
    sequence: Sequence[Node],
    backend: Backend,
    *,
    work_limit: int = WORK_LIMIT,
    progress: Progress | None = None,
    known: Sequence[tuple[int, Trip]] = (),
) -> Cut:
    """Return the best cut of `sequence` within the fleet; a tie goes to the fewest trips.

    The list may leave requests out. `known` is one cut of the list, as pools and trips. If `known`
    is feasible, the result is no worse, even when a work limit is reached.
    """
    fleet = as_fleet(instance)
    views = [fleet.seen_by(pool.type) for pool in fleet.pools]
    counts = tuple(pool.type.count for pool in fleet.pools)
    validate_trip(views[0], sequence)
    positions = [0, *delimiters(views[0], sequence)]

    for_fleets = backend if isinstance(backend, FleetBackend) else ReferenceBackend()

    def evaluate(pool: int, trips: list[Sequence[Node]]) -> Sequence[Criteria]:
        if isinstance(instance, FleetInstance):
            return for_fleets.fleet_evaluate_batch(instance, instance.pools[pool].type, trips)
        return backend.evaluate_batch(instance, trips)

    def weigh(arcs: list[Arc]) -> Iterator[tuple[Arc, Weight]]:
        for start in range(0, len(arcs), _BATCH):
            batch = sorted(arcs[start : start + _BATCH], key=lambda arc: arc.pool)
            for pool, group in groupby(batch, key=lambda arc: arc.pool):
                alike = list(group)
                criteria = evaluate(pool, [sequence[i:j] for i, j, _ in alike])
                yield from zip(alike, (Weight(z.violation, z.TD) for z in criteria), strict=True)
            if progress:
                progress(start + len(batch), len(arcs))

    ends = pairwise(accumulate((len(trip) for _, trip in known), initial=0))
    given = [Arc(i, j, pool) for (i, j), (pool, _) in zip(ends, known, strict=True)]
    arcs, all_arcs = hopeful_arcs(views, sequence, positions, WORK_LIMIT + 200 * len(sequence))
    weights = {arc: z for arc, z in weigh(sorted({*arcs, *given})) if z.violation == 0}
    path, all_paths = shortest_path(weights, len(sequence), counts, given)
    if path is None:
        even = even_cut(positions, counts)
        arcs, all_arcs = affordable_arcs(positions, counts, work_limit)
        weights.update(weigh(sorted({*arcs, *even} - weights.keys())))
        path, all_paths = shortest_path(weights, len(sequence), counts, even)
    assert path is not None  # the even cut is always a path
    trips = tuple(tuple(sequence[i:j]) for i, j, _ in path)
    return Cut(trips, all_arcs and all_paths, tuple(arc.pool for arc in path))
