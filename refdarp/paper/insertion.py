"""Section 3: the insertion heuristic, which fills one trip after another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from refdarp.paper.evaluation import Reading, evaluate, misses_a_window, validate_reading
from refdarp.paper.problem import Instance, Node, Progress, Trip
from refdarp.paper.validation import validate_order

TIE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Construction:
    """What the heuristic built. It may hold more trips than there are vehicles."""

    trips: tuple[Trip, ...]
    unplaced: tuple[int, ...]  # the requests that fit in no trip, in the order they were tried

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


def best_insertion(instance: Instance, trip: Trip, request: int, reading: Reading) -> Trip | None:
    """Return the feasible insertion of least TD, the last of equals, if there is one (INS-4)."""
    evaluations = [
        evaluate(instance, candidate, reading)
        for candidate in _insertions(instance, trip, request, reading)
    ]
    feasible = [each for each in evaluations if each.feasible]
    if not feasible:
        return None
    least = min(each.criteria.TD for each in feasible)
    return [each.nodes for each in feasible if each.criteria.TD - least <= TIE_TOLERANCE][-1]


def _insertions(instance: Instance, trip: Trip, request: int, reading: Reading) -> Iterator[Trip]:
    """Yield the paper's Insert(t, pickup, delivery, p1, p2), by rising p1, then p2 (INS-3)."""
    pickup, delivery = request, request + instance.n
    for p1 in range(len(trip) + 1):
        for p2 in range(p1, len(trip) + 1):
            head = (*trip[:p1], pickup, *trip[p1:p2])
            if misses_a_window(instance, head, reading):  # then so does every longer head
                break
            candidate = (*head, delivery, *trip[p2:])
            if not misses_a_window(instance, candidate, reading):
                yield candidate
