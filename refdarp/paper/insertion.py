"""Section 3: the insertion heuristic, which fills one trip after another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from refdarp.paper.bounds import least_time, rides_too_long
from refdarp.paper.evaluation import (
    Evaluation,
    Reading,
    evaluate,
    misses_a_window,
    validate_reading,
)
from refdarp.paper.load import load_profile
from refdarp.paper.problem import DEPOT, Instance, Node, Progress, Trip, excess
from refdarp.paper.validation import validate_order

TIE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Construction:
    """The trips that the heuristic built. There may be more trips than vehicles."""

    trips: tuple[Trip, ...]
    unplaced: tuple[int, ...]  # the requests that no trip took, in the order they were tried

    @property
    def sequence(self) -> tuple[Node, ...]:
        """The node list λ: the trips, end to end."""
        return tuple(node for trip in self.trips for node in trip)

    def covering_trips(self, instance: Instance) -> tuple[Trip, ...]:
        """Return the trips, followed by one infeasible trip for each unplaced request."""
        return self.trips + tuple((request, request + instance.n) for request in self.unplaced)


@dataclass(frozen=True)
class InsertionStep:
    """One request offered to one trip."""

    request: int
    trip: Trip  # before the insertion
    candidates: tuple[Evaluation, ...]  # every pair of positions, in the order of INS-3
    best: Trip | None  # None if no candidate is feasible


def request_order(instance: Instance) -> list[int]:
    """Sort the nodes by l_i, then by number; a request ranks with its first node (INS-1)."""
    nodes = sorted(range(1, 2 * instance.n + 1), key=lambda node: (instance.latest[node], node))
    requests = (node if instance.is_pickup(node) else node - instance.n for node in nodes)
    return list(dict.fromkeys(requests))


def insertion_heuristic(
    instance: Instance,
    order: Sequence[int] | None = None,
    reading: Reading = "standard",
    *,
    progress: Progress | None = None,
    on_step: Callable[[InsertionStep], object] | None = None,
) -> Construction:
    """Build feasible trips one at a time, and ignore the size of the fleet (§3).

    Each trip is offered O(n) requests. For q stops, each offer has O(q²) candidates.

    Parameters
    ----------
    instance, reading
        As in `evaluate`.
    order
        The order in which the requests are offered. By default, `request_order`.
    progress
        Called after each trip with the number of requests placed, and n.
    on_step
        Called with an `InsertionStep` after each offer. This turns the shortcuts off.

    Returns
    -------
    Construction
        The trips, and the requests that fit in no trip.

    Raises
    ------
    InputError
        If `order` does not name each request once (INS-2), or the reading is unknown.

    Examples
    --------
    >>> from refdarp import insertion_heuristic
    >>> from refdarp.examples import two_requests
    >>> insertion_heuristic(two_requests)
    Construction(trips=((1, 3, 2, 4),), unplaced=())
    """
    validate_reading(reading)
    unserved = request_order(instance) if order is None else list(order)
    validate_order(instance, unserved)
    trips: list[Trip] = []
    while unserved:
        # One round offers each unserved request to one trip (INS-5).
        trip: Trip = ()
        skipped = []
        for request in unserved:
            if longer := best_insertion(instance, trip, request, reading, on_step=on_step):
                trip = longer
            else:
                skipped.append(request)

        # If even an empty vehicle took nobody, no further vehicle will (INS-6).
        if not trip:
            break
        trips.append(trip)
        unserved = skipped
        if progress:
            progress(instance.n - len(unserved), instance.n)
    return Construction(tuple(trips), tuple(unserved))


def best_insertion(
    instance: Instance,
    trip: Trip,
    request: int,
    reading: Reading,
    allowed: Callable[[Trip], bool] | None = None,
    *,
    on_step: Callable[[InsertionStep], object] | None = None,
) -> Trip | None:
    """Return the best feasible insertion of a request into a trip, or None (INS-3).

    A caller with a further constraint passes `allowed`. Only an allowed candidate can win.
    """
    if on_step:
        candidates = _insertions(instance, trip, request)
        evaluations = [evaluate(instance, candidate, reading) for candidate in candidates]
    else:
        evaluations = list(_evaluate_with_shortcuts(instance, trip, request, reading, allowed))

    feasible = [each for each in evaluations if each.feasible]
    best = _shortest([each for each in feasible if not allowed or allowed(each.nodes)])
    if on_step:
        on_step(InsertionStep(request, trip, tuple(evaluations), best))
    return best


def _shortest(feasible: Sequence[Evaluation]) -> Trip | None:
    """Return the candidate of least TD, if there is any. The last of equals wins (INS-4)."""
    if not feasible:
        return None
    least = min(each.criteria.TD for each in feasible)
    return [each.nodes for each in feasible if each.criteria.TD - least <= TIE_TOLERANCE][-1]


def _insertions(
    instance: Instance, trip: Trip, request: int, hopeless: Callable[[Trip], bool] | None = None
) -> Iterator[Trip]:
    """Yield the paper's Insert(t, pickup, delivery, p1, p2), by rising p1, then p2 (INS-3)."""
    pickup, delivery = request, request + instance.n
    for p1 in range(len(trip) + 1):
        for p2 in range(p1, len(trip) + 1):
            head = (*trip[:p1], pickup, *trip[p1:p2])
            if hopeless and hopeless(head):
                break
            yield (*head, delivery, *trip[p2:])


def _evaluate_with_shortcuts(
    instance: Instance,
    trip: Trip,
    request: int,
    reading: Reading,
    allowed: Callable[[Trip], bool] | None,
) -> Iterator[Evaluation]:
    """Evaluate only the candidates that could win. This saves time, and is not in the paper."""
    aboard = [0, *load_profile(instance, trip)]

    def hopeless(head: Trip) -> bool:
        """Return whether the stops before the delivery break a limit, whatever follows them."""
        return (
            aboard[len(head) - 1] + instance.load[request] > instance.capacity
            or misses_a_window(instance, head, reading)
            or rides_too_long(instance, head[head.index(request) :])
        )

    to_beat = instance.max_duration
    for candidate in _insertions(instance, trip, request, hopeless):
        if misses_a_window(instance, candidate, reading) or (allowed and not allowed(candidate)):
            continue
        if not excess(least_time(instance, (DEPOT, *candidate, DEPOT)), to_beat):
            evaluation = evaluate(instance, candidate, reading)
            if evaluation.feasible:
                to_beat = min(to_beat, evaluation.criteria.TD)
            yield evaluation
