"""From an instance to a solution, by the paper's method or by the search that extends it."""

from collections.abc import Sequence
from typing import get_args

from refdarp.backends.protocol import Backend
from refdarp.backends.registry import get_backend
from refdarp.best_cut import best_cut
from refdarp.extras import require_extra
from refdarp.oracles.explain import why_infeasible
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance, Progress
from refdarp.solution import Method, Objective, Solution, Unplaced


def solve(
    instance: Instance,
    method: Method = "split",
    *,
    order: Sequence[int] | None = None,
    backend: str | Backend = "reference",
    objective: Objective | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Return a plan that serves every request. Look at its `feasible` before you use it.

    `insertion` is §3 alone, and may use more vehicles than there are. `split` then cuts the
    heuristic's list within the fleet: least violation first, then least TD. `memetic` searches
    on; it needs the extra `fast`, and it alone takes `objective`, `seconds`, `iterations` and
    `seed`.

    >>> print(solve(two_requests))
    feasible: 2 of 2 vehicles, cost 14.00, TD 18.00, TWT 0.00, TRT 4.00
    """
    if method not in get_args(Method):
        raise InputError("bad-option", f"the method {method!r} is not one of {get_args(Method)}")
    if isinstance(backend, str):
        backend = get_backend(backend)
    if method == "memetic":
        require_extra("fast", "the memetic search")
        from refdarp.search.memetic import memetic_search

        return memetic_search(
            instance,
            objective=objective or "cost",
            seconds=seconds,
            iterations=iterations,
            seed=seed or 0,
            order=order,
            progress=progress,
        )
    if (objective, seconds, iterations, seed) != (None,) * 4:
        message = "objective, seconds, iterations and seed apply to the method memetic only"
        raise InputError("bad-option", message)

    built = backend.insertion_heuristic(instance, order, progress=progress)
    trips, proven = built.covering_trips(instance), None
    alone = trips[len(built.trips) :]
    if method == "split":
        sequence = [node for trip in trips for node in trip]
        cut = best_cut(instance, sequence, backend, progress=progress)
        trips, proven = cut.trips, cut.proven
    return Solution(
        trips=tuple(backend.evaluate(instance, trip) for trip in trips),
        fleet=instance.vehicles,
        method=method,
        heuristic_vehicles=len(built.trips) + len(alone),
        proven_best_cut=proven,
        unplaced=tuple(
            Unplaced(trip[0], why_infeasible(instance, trip) or "It breaks a limit by a hair.")
            for trip in alone
        ),
    )
