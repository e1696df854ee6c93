"""Section 2.1: Cordeau and Laporte's eight-step evaluation of one trip.

Positions count along the trip: 0 is the departure from the depot, and the last is the return.
"""

from collections.abc import Callable, Sequence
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
"""How a late trip is scheduled. `paper` reproduces the authors' Table 2 (EVAL-9)."""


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
    """A trip (`nodes`) with its timetable, its criteria z and its routing cost."""

    nodes: Trip
    timetable: Timetable
    criteria: Criteria
    cost: float

    @property
    def feasible(self) -> bool:
        return self.criteria.feasible


@dataclass(frozen=True)
class EvaluationStep:
    """The state after one of the eight steps. Step 7 occurs once for each pickup."""

    step: int
    timetable: Timetable  # B starts at e; a column that no step has computed yet holds zeros
    position: int | None = None  # j, in steps 3, 4 and 7
    slack: float | None = None  # F_j
    waiting: float | None = None  # the waiting time after j, before the delay


def evaluate(
    instance: Instance,
    trip: Sequence[Node],
    reading: Reading = "standard",
    *,
    on_step: Callable[[EvaluationStep], object] | None = None,
) -> Evaluation:
    """Schedule a trip by the eight steps (§2.1). Takes O(q²) time for q stops.

    If some timetable meets every constraint, the steps find such a timetable of least duration.
    They do not minimise the total ride time.

    Parameters
    ----------
    instance, trip
        The data, and the stops of one vehicle without the depot.
    reading
        "standard", or "paper" to reproduce the paper's Table 2.
    on_step
        Called with an `EvaluationStep` after each step.

    Returns
    -------
    Evaluation
        The timetable and the criteria, whether or not the trip is feasible.

    Raises
    ------
    InputError
        If the trip is malformed (PROB-4), or the reading is unknown.

    Examples
    --------
    >>> from refdarp import evaluate
    >>> from refdarp.examples import two_requests
    >>> evaluate(two_requests, [1, 2, 3, 4]).timetable.B
    (9.0, 10.0, 29.0, 31.0, 50.0, 55.0)
    """
    validate_reading(reading)
    validate_trip(instance, trip)
    schedule = _Schedule(instance, trip)

    def end_of_step(
        step: int, j: int | None = None, slack: float | None = None, waiting: float | None = None
    ) -> None:
        if on_step:
            on_step(EvaluationStep(step, schedule.timetable(), j, slack, waiting))

    # Steps 1 and 2: leave at e_0, and serve each stop as early as possible (EVAL-1).
    schedule.B[0] = float(instance.earliest[DEPOT])
    end_of_step(1)
    schedule.update_times(0)
    end_of_step(2)

    # Steps 3 to 6: leave later, to wait less on the road (EVAL-3; for `paper`, EVAL-9).
    slack = schedule.forward_slack(0, may_be_negative=reading == "paper")
    waiting = schedule.waiting_after(0)
    end_of_step(3, 0, slack, waiting)
    schedule.B[0] += min(slack, waiting)
    end_of_step(4, 0, slack, waiting)
    schedule.update_times(0)
    end_of_step(5)
    schedule.update_rides()
    end_of_step(6)

    # Step 7: pick up later, so that passengers wait at home and not aboard (EVAL-4).
    for j, node in enumerate(schedule.node):
        if instance.is_pickup(node):
            waiting = schedule.waiting_after(j)
            if waiting == 0 and not on_step:  # a shortcut: every remaining delay would be 0
                break
            slack = schedule.forward_slack(j)
            schedule.B[j] += min(slack, waiting)
            schedule.update_times(j)
            schedule.update_rides()
            end_of_step(7, j, slack, waiting)

    # Step 8: measure the result.
    timetable = schedule.timetable()
    criteria = _criteria(instance, timetable, reading)
    end_of_step(8)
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
        self.A = [0.0] * len(self.node)
        self.W = [0.0] * len(self.node)
        self.B = [float(opening) for opening in self.earliest]
        self.D = [0.0] * len(self.node)
        self.R = [0.0] * len(self.node)

    def update_times(self, j: int) -> None:
        """Keep B_j, and serve each later position as early as possible (EVAL-1)."""
        node, A, W, B, D = self.node, self.A, self.W, self.B, self.D
        for k in range(j, len(node)):
            A[k] = B[0] if k == 0 else D[k - 1] + self.instance.time(node[k - 1], node[k])
            if k > j:
                B[k] = float(max(A[k], self.earliest[k]))
            W[k] = B[k] - A[k]
            D[k] = B[k] + self.instance.service[node[k]]

    def update_rides(self) -> None:
        """Compute the ride time R at each delivery (EVAL-5)."""
        for k in self.pickup_position:
            self.R[k] = self.B[k] - self.D[self.pickup_position[k]]

    def waiting_after(self, j: int) -> float:
        return total(self.W[j + 1 :])

    def forward_slack(self, j: int, may_be_negative: bool = False) -> float:
        """Return F_j, the longest delay of B_j that makes no violation grow (EVAL-2)."""
        slack, waiting = inf, 0.0
        for k in range(j, len(self.node)):
            if k > j:
                waiting += self.W[k]
            margin = self.latest[k] - self.B[k]
            # Only a passenger who is already aboard at j rides longer when B_j is delayed.
            if k in self.pickup_position and self.pickup_position[k] < j:
                limit = self.instance.ride_limit(self.node[k] - self.instance.n)
                margin = min(margin, limit - self.R[k])
            slack = min(slack, waiting + (margin if may_be_negative else max(0.0, margin)))
        return slack

    def timetable(self) -> Timetable:
        A, W, B, D, R = map(tuple, (self.A, self.W, self.B, self.D, self.R))
        return Timetable(self.node, A, W, B, D, R, tuple(load_profile(self.instance, self.node)))


def _criteria(instance: Instance, timetable: Timetable, reading: Reading) -> Criteria:
    """Return z: the objectives (EVAL-6) and the violations (EVAL-7) of a timetable."""
    node, B, R = timetable.node, timetable.B, timetable.R
    stops = range(1, len(node) - 1)
    deliveries = [k for k in stops if instance.is_delivery(node[k])]
    lateness = [excess(B[k], instance.latest[node[k]]) for k in stops]
    # The reading `paper` does not count a late return (EVAL-9).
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
    """
    previous, departure = DEPOT, instance.earliest[DEPOT] if reading == "standard" else -inf
    for node in stops:
        begin = max(departure + instance.time(previous, node), instance.earliest[node])
        if excess(begin, instance.latest[node]):
            return True
        previous, departure = node, begin + instance.service[node]
    return False


def validate_reading(reading: str) -> None:
    """Raise `InputError` unless `reading` is "standard" or "paper"."""
    if reading not in _READINGS:
        raise InputError("unknown-reading", f"the reading {reading!r} is not one of {_READINGS}")


_READINGS = get_args(Reading)
