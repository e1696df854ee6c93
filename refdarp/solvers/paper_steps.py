"""The paper's steps for any problem: by a backend for equal vehicles, else by `refdarp.fleet`.

A pool is named by its index in `as_fleet(problem).pools`. Equal vehicles are all of pool 0.
"""

from collections.abc import Sequence
from typing import TypeAlias

from refdarp.backends.protocol import Backend
from refdarp.backends.reference import ReferenceBackend
from refdarp.fleet import evaluation, insertion
from refdarp.fleet.problem import FleetInstance, Problem, as_fleet
from refdarp.fleet.split import split as split_fleet
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import Evaluation, Reading
from refdarp.paper.problem import Instance, Node, Progress, Trip
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition

Trips: TypeAlias = list[tuple[int, Trip]]
"""Each with its pool."""


def view_of(problem: Problem, pool: int = 0) -> Instance:
    """Return the paper's instance as one pool sees it. All pools see the same requests."""
    if isinstance(problem, FleetInstance):
        return problem.seen_by(problem.pools[pool].type)
    return problem


def pool_of(problem: Problem, vehicle: int) -> int:
    """Return the pool of a vehicle, or raise `InputError` if the fleet has no such vehicle."""
    fleet = as_fleet(problem)
    fleet.type_of(vehicle)
    return next(k for k, pool in enumerate(fleet.pools) if any(vehicle in r for r in pool.numbers))


def evaluate(
    problem: Problem,
    pool: int,
    trip: Sequence[Node],
    backend: Backend,
    reading: Reading = "standard",
) -> Evaluation:
    if not isinstance(problem, FleetInstance):
        return backend.evaluate(problem, trip, reading)
    require_reference(backend)
    return evaluation.evaluate(problem, problem.pools[pool].type, trip, reading)


def covering_trips(
    problem: Problem,
    backend: Backend,
    order: Sequence[int] | None = None,
    reading: Reading = "standard",
    progress: Progress | None = None,
) -> tuple[Trips, tuple[int, ...]]:
    """Return the heuristic's trips, then one for each request that none took; and those requests.

    Such a request gets a vehicle of the pool in which it breaks least.
    """
    if not isinstance(problem, FleetInstance):
        built = backend.insertion_heuristic(problem, order, reading, progress=progress)
        return [(0, trip) for trip in built.covering_trips(problem)], built.unplaced
    require_reference(backend)
    mixed = insertion.insertion_heuristic(problem, order, reading, progress=progress)
    pools = {pool.type: index for index, pool in enumerate(problem.pools)}
    trips = [(pools[each], trip) for each, trip in zip(mixed.types, mixed.trips, strict=True)]
    for request in mixed.unplaced:
        trip = request, request + problem.n
        violations = [
            evaluation.evaluate(problem, each, trip, reading).criteria.violation for each in pools
        ]
        trips.append((violations.index(min(violations)), trip))
    return trips, mixed.unplaced


def split(
    problem: Problem,
    sequence: Sequence[Node],
    backend: Backend,
    reading: Reading = "standard",
    *,
    feasible_only: bool = False,
    label_limit: int = DEFAULT_LABEL_LIMIT,
    progress: Progress | None = None,
) -> Sequence[Decomposition]:
    """Return the non-dominated splits. Those of a mixed fleet are `FleetDecomposition`s."""
    if not isinstance(problem, FleetInstance):
        return backend.split(
            problem,
            sequence,
            reading,
            feasible_only=feasible_only,
            label_limit=label_limit,
            progress=progress,
        )
    require_reference(backend)
    return split_fleet(
        problem,
        sequence,
        reading,
        feasible_only=feasible_only,
        label_limit=label_limit,
        progress=progress,
    ).splits


def require_reference(backend: Backend) -> None:
    """Refuse to run a mixed fleet on any other backend: `Backend` knows only equal vehicles."""
    if not isinstance(backend, ReferenceBackend):
        message = (
            "this backend takes equal vehicles only, and the instance has a mixed fleet: "
            "use the backend reference, or for speed the method memetic"
        )
        raise InputError("mixed-fleet", message)
