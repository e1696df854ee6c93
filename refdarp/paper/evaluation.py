"""Section 2.1: Cordeau and Laporte's eight-step evaluation of one trip.

Positions count along the trip: 0 is the departure from the depot, and the last is the return.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal, TypeAlias, get_args

from refdarp.paper.errors import InputError
from refdarp.paper.load import load_profile
from refdarp.paper.problem import (
    DEPOT,
    Criteria,
    Instance,
    Node,
    Trip,
    excess,
    routing_cost,
    total,
)
from refdarp.paper.validation import validate_trip

Reading: TypeAlias = Literal["standard", "paper"]
"""`paper` treats late trips as the authors' program did (EVAL-9)."""


@dataclass(frozen=True)
class Timetable:
    """The variables of §1, by position, with the depot at both ends."""

    node: tuple[Node, ...]
    A: tuple[float, ...]  # arrival
    W: tuple[float, ...]  # wait, B - A
    B: tuple[float, ...]  # beginning of service
    D: tuple[float, ...]  # departure, B + s
    R: tuple[float, ...]  # at a delivery, its passenger's ride time; elsewhere 0
    load: tuple[int, ...]  # passengers aboard on leaving


@dataclass(frozen=True)
class Evaluation:
    """All that is known of one trip."""

    nodes: Trip
    timetable: Timetable
    criteria: Criteria
    cost: float

    @property
    def feasible(self) -> bool:
        return self.criteria.feasible


def evaluate(instance: Instance, trip: Sequence[Node], reading: Reading = "standard") -> Evaluation:
    """Schedule a trip for the least duration, then for short rides (§2.1). O(q²) for q stops.

    Passenger 1 must board by time 10, and passenger 2 cannot alight before 50. So passenger 2
    boards as late as passenger 1's ride limit allows:

    >>> result = evaluate(two_requests, [1, 2, 3, 4])
    >>> result.timetable.B
    (9.0, 10.0, 29.0, 31.0, 50.0, 55.0)
    >>> result.criteria
    Criteria(TRT=40.0, TD=46.0, TWT=34.0, VTW=0.0, VRT=0.0, VC=0.0, VTD=0.0)
    """
    validate_reading(reading)
    validate_trip(instance, trip)
    schedule = _Schedule(instance, trip)

    # Steps 1 and 2: leave at e_0 and serve each stop as early as possible (EVAL-1).
    schedule.begin_at(0, instance.earliest[DEPOT])

    # Steps 3 to 6: leave later, to wait less on the road (EVAL-3).
    slack = schedule.forward_slack(0, may_be_negative=reading == "paper")
    schedule.begin_at(0, schedule.B[0] + min(slack, schedule.waiting_after(0)))

    # Step 7: pick up later, so that passengers wait at home and not aboard (EVAL-4).
    for j, node in enumerate(schedule.node):
        if instance.is_pickup(node):
            waiting = schedule.waiting_after(j)
            if waiting == 0:  # so no later pickup can be delayed either
                break
            schedule.begin_at(j, schedule.B[j] + min(schedule.forward_slack(j), waiting))

    # Step 8: measure the result.
    timetable = schedule.timetable()
    criteria = _criteria(instance, timetable, reading)
    return Evaluation(tuple(trip), timetable, criteria, routing_cost(instance, trip))


class _Schedule:
    """A timetable while the eight steps work on it."""

    def __init__(self, instance: Instance, trip: Sequence[Node]) -> None:
        self.instance = instance
        self.node = (DEPOT, *trip, DEPOT)
        self.earliest = [instance.earliest[node] for node in self.node]
        self.latest = [instance.latest[node] for node in self.node]
        self.earliest[-1], self.latest[-1] = instance.return_window
        position = {node: k for k, node in enumerate(self.node)}
        self.pickup_position = {
            k: position[node - instance.n]
            for k, node in enumerate(self.node)
            if instance.is_delivery(node)
        }
        self.A, self.W, self.B, self.D = ([0.0] * len(self.node) for _ in "AWBD")

    def begin_at(self, j: int, begin: float) -> None:
        """Begin service at position j at `begin`, and later ones as early as possible (EVAL-1)."""
        node, A, W, B, D = self.node, self.A, self.W, self.B, self.D
        for k in range(j, len(node)):
            A[k] = float(begin) if k == 0 else D[k - 1] + self.instance.time(node[k - 1], node[k])
            B[k] = float(begin if k == j else max(A[k], self.earliest[k]))
            W[k] = B[k] - A[k]
            D[k] = B[k] + self.instance.service[node[k]]

    def waiting_after(self, j: int) -> float:
        return total(self.W[j + 1 :])

    def ride_time(self, k: int) -> float:
        """Return R for the delivery at position k (EVAL-5)."""
        return self.B[k] - self.D[self.pickup_position[k]]

    def forward_slack(self, j: int, may_be_negative: bool = False) -> float:
        """Return F_j: how far B_j can slip before a violation appears or grows (EVAL-2)."""
        slack, waiting = inf, 0.0
        for k in range(j, len(self.node)):
            if k > j:
                waiting += self.W[k]
            margin = self.latest[k] - self.B[k]
            # Only a passenger who is already aboard at j rides longer when B_j slips.
            if k in self.pickup_position and self.pickup_position[k] < j:
                limit = self.instance.ride_limit(self.node[k] - self.instance.n)
                margin = min(margin, limit - self.ride_time(k))
            slack = min(slack, waiting + (margin if may_be_negative else max(0.0, margin)))
        return slack

    def timetable(self) -> Timetable:
        A, W, B, D = tuple(self.A), tuple(self.W), tuple(self.B), tuple(self.D)
        R = tuple(self.ride_time(k) if k in self.pickup_position else 0.0 for k in range(len(B)))
        return Timetable(self.node, A, W, B, D, R, tuple(load_profile(self.instance, self.node)))


def _criteria(instance: Instance, timetable: Timetable, reading: Reading) -> Criteria:
    """Return z: the objectives (EVAL-6) and the violations (EVAL-7) of a timetable."""
    node, B, R = timetable.node, timetable.B, timetable.R
    stops = range(1, len(node) - 1)
    deliveries = [k for k in stops if instance.is_delivery(node[k])]
    lateness = [excess(B[k], instance.latest[node[k]]) for k in stops]
    if reading == "standard":
        lateness.append(excess(B[-1], instance.return_window[1]))
    duration = B[-1] - B[0]
    return Criteria(
        TRT=total(R[k] for k in deliveries),
        TD=duration,
        TWT=total(timetable.W[k] for k in stops),
        VTW=total(lateness),
        VRT=total(excess(R[k], instance.ride_limit(node[k] - instance.n)) for k in deliveries),
        VC=float(excess(max(timetable.load), instance.capacity)),
        VTD=excess(duration, instance.max_duration),
    )


def misses_a_window(instance: Instance, stops: Sequence[Node], reading: Reading) -> bool:
    """Return whether every trip that starts with these stops has VTW > 0.

    This shortcut is not in the paper. It saves most evaluations and changes no answer, since
    the eight steps serve no stop before its earliest time.

    >>> misses_a_window(two_requests, [2, 4, 1], "standard")
    True
    """
    previous, departure = DEPOT, instance.earliest[DEPOT] if reading == "standard" else -inf
    for node in stops:
        begin = max(departure + instance.time(previous, node), instance.earliest[node])
        if excess(begin, instance.latest[node]):
            return True
        previous, departure = node, begin + instance.service[node]
    return False


def validate_reading(reading: str) -> None:
    """Raise `InputError` unless `reading` is a `Reading`."""
    if reading not in _READINGS:
        raise InputError("unknown-reading", f"the reading {reading!r} is not one of {_READINGS}")


_READINGS = get_args(Reading)
