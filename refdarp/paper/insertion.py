"""Section 3: the insertion heuristic, which fills one trip after another."""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
    """What the heuristic built. It may hold more trips than there are vehicles."""

    trips: tuple[Trip, ...]
    unplaced: tuple[int, ...]  # the requests that no trip took, in the order they were tried

    @property
    def sequence(self) -> tuple[Node, ...]:
        """The node list λ: the trips, end to end."""
        return tuple(node for trip in self.trips for node in trip)

    def covering_trips(self, instance: Instance) -> tuple[Trip, ...]:
        """Return the trips, then an infeasible one for each unplaced request, so none is lost.

        >>> Construction(((2, 4),), unplaced=(1,)).covering_trips(two_requests)
        ((2, 4), (1, 3))
        """
        return self.trips + tuple((request, request + instance.n) for request in self.unplaced)


def request_order(instance: Instance) -> list[int]:
    """Sort the nodes by l_i, then by number; a request ranks with its first node (INS-1).

    >>> request_order(two_requests)
    [1, 2]
    """
    nodes = sorted(range(1, 2 * instance.n + 1), key=lambda node: (instance.latest[node], node))
    requests = (node if instance.is_pickup(node) else node - instance.n for node in nodes)
    return list(dict.fromkeys(requests))


def insertion_heuristic(
    instance: Instance,
    order: Sequence[int] | None = None,
    reading: Reading = "standard",
    *,
    progress: Progress | None = None,
) -> Construction:
    """Build feasible trips one at a time, with no regard for the size of the fleet (§3).

    Each trip is offered every unserved request, so there are O(n) offers a trip, each with O(q²)
    candidates for q stops.

    >>> insertion_heuristic(two_requests)
    Construction(trips=((1, 3, 2, 4),), unplaced=())
    """
    validate_reading(reading)
    unserved = request_order(instance) if order is None else list(order)
    validate_order(instance, unserved)
    trips: list[Trip] = []
    while unserved:
        # One pass over the unserved requests fills one trip (INS-5).
        trip: Trip = ()
        skipped = []
        for request in unserved:
            if longer := best_insertion(instance, trip, request, reading):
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
) -> Trip | None:
    """Return the feasible insertion of least TD, the last of equals, if there is one (INS-4).

    A caller with a rule of its own passes `allowed`, to have only those candidates considered.
    """
    candidates = filter(allowed, _insertions(instance, trip, request, reading))
    evaluations = _evaluate_contenders(instance, candidates, reading)
    feasible = [each for each in evaluations if each.feasible]
    if not feasible:
        return None
    least = min(each.criteria.TD for each in feasible)
    return [each.nodes for each in feasible if each.criteria.TD - least <= TIE_TOLERANCE][-1]


def _insertions(instance: Instance, trip: Trip, request: int, reading: Reading) -> Iterator[Trip]:
    """Yield the paper's Insert(t, pickup, delivery, p1, p2), by rising p1, then p2 (INS-3).

    The tests are shortcuts. A head that fails one cannot be mended by more stops.
    """
    pickup, delivery = request, request + instance.n
    aboard = [0, *load_profile(instance, trip)]
    for p1 in range(len(trip) + 1):
        for p2 in range(p1, len(trip) + 1):
            head = (*trip[:p1], pickup, *trip[p1:p2])
            if (
                aboard[p2] + instance.load[pickup] > instance.capacity
                or misses_a_window(instance, head, reading)
                or rides_too_long(instance, head[p1:])
            ):
                break
            candidate = (*head, delivery, *trip[p2:])
            if not misses_a_window(instance, candidate, reading):
                yield candidate


def _evaluate_contenders(
    instance: Instance, candidates: Iterable[Trip], reading: Reading
) -> Iterator[Evaluation]:
    """Evaluate each candidate, unless driving and service alone make it too long to win."""
    to_beat = instance.max_duration
    for candidate in candidates:
        if not excess(least_time(instance, (DEPOT, *candidate, DEPOT)), to_beat):
            evaluation = evaluate(instance, candidate, reading)
            if evaluation.feasible:
                to_beat = min(to_beat, evaluation.criteria.TD)
            yield evaluation
