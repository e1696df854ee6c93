"""Why a trip is infeasible, in plain words."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import fsum

from refdarp.oracles.differences import Conflict, Constraint, System
from refdarp.oracles.timetable import constraints
from refdarp.oracles.violation import Violation, figure, request_name, stop_name
from refdarp.paper.problem import DEPOT, Instance, Node

_COLUMNS = {
    "A": "the arrival at",
    "W": "the wait at",
    "B": "the time of",
    "D": "the end of",
    "R": "the ride up to",
    "load": "the load after",
    "duration": "the duration up to",
}


def why_infeasible(instance: Instance, trip: Sequence[Node]) -> str | None:
    """Say why no timetable makes a well-formed trip feasible, or return None if one does.

    >>> print(why_infeasible(two_requests, [2, 4, 1, 3]))  # doctest: +NORMALIZE_WHITESPACE
    The pickup of request 1 is 44 late: it cannot be before 54, and its window closes at 10.
    The cause: the delivery of request 2 at node 4 cannot be before 50; service and driving from
    node 4 to node 1 take 4.
    """
    conflict = System(constraints(instance, trip)).conflict
    found = overload(instance, trip), conflict and describe(instance, trip, conflict)
    return " ".join(each.message for each in found if each) or None


def overload(instance: Instance, trip: Sequence[Node]) -> Violation | None:
    """Return the violation of C1 where the vehicle is fullest, if there is one."""
    aboard, peak, fullest = 0, 0, DEPOT
    for node in trip:
        aboard += instance.load[node]
        if aboard > peak:
            peak, fullest = aboard, node
    if (over := peak - instance.capacity) <= 0:
        return None
    message = (
        f"After {stop_name(instance, fullest)}, {peak} passengers are aboard: "
        f"{over} more than the capacity of {instance.capacity}."
    )
    return Violation("capacity", message, node=fullest, amount=over)


def describe(instance: Instance, trip: Sequence[Node], conflict: Conflict) -> Violation:
    """Blame the last limit of a conflict among the rules, and give the others as its cause."""
    *causes, blamed = conflict.constraints
    words = Wording(instance, trip, conflict.shortfall)
    miss, node = conflict.shortfall, words.nodes[blamed.source]
    limit = words.limit(blamed)
    by, least, most = (figure(value, miss) for value in (miss, limit + miss, limit))
    if blamed.kind == "closes":
        code = "window"
        verdict = f"{words.stop(blamed.source)} is {by} late: it cannot be before {least}, "
        verdict += f"and its window closes at {most}"
    else:
        code = "ride-time" if blamed.kind == "ride" else "duration"
        verdict = f"{words.span(blamed)} is {by} too long: it takes at least {least}, "
        verdict += f"and the limit is {most}"
    message = f"T{verdict[1:]}. The cause: {'; '.join(words.facts(causes))}."
    return Violation(code, message, node=node, amount=miss)


class Wording:
    """Puts the constraints of one trip into words, with enough decimals to show `miss`."""

    def __init__(self, instance: Instance, trip: Sequence[Node], miss: float) -> None:
        self.instance, self.nodes, self.miss = instance, (DEPOT, *trip, DEPOT), miss

    def stop(self, position: int) -> str:
        if 0 < position < len(self.nodes) - 1:
            return stop_name(self.instance, self.nodes[position])
        return "the return to the depot" if position else "the departure from the depot"

    def stated(self, column: str, position: int, value: float) -> str:
        return f"{_COLUMNS[column]} {self.stop(position)} is stated as {value:.15g}"

    def span(self, rule: Constraint) -> str:
        if rule.kind == "ride":
            return f"the ride of {request_name(self.instance, self.nodes[rule.target])}"
        return "the trip"

    def limit(self, rule: Constraint) -> float:
        if rule.kind == "ride":
            return self.instance.ride_limit(self.nodes[rule.target])
        return -rule.gap

    def facts(self, rules: Sequence[Constraint]) -> Iterator[str]:
        """Yield a clause for each constraint, and one for each run of legs."""
        for is_travel, group in groupby(rules, key=lambda rule: rule.kind == "travel"):
            run = list(group)
            if is_travel:
                i, j = self.nodes[run[0].source], self.nodes[run[-1].target]
                start, end = (f"node {node}" if node else "the depot" for node in (i, j))
                time = figure(fsum(rule.gap for rule in run), self.miss)
                yield f"service and driving from {start} to {end} take {time}"
            else:
                yield from map(self._fact, run)

    def _fact(self, rule: Constraint) -> str:
        if rule.kind == "claim":
            return self.stated(*rule.stated)
        if rule.kind == "opens":
            return f"{self.stop(rule.target)} cannot be before {figure(rule.gap, self.miss)}"
        limit = figure(self.limit(rule), self.miss)
        if rule.kind == "closes":
            return f"{self.stop(rule.source)} cannot be after {limit}"
        return f"{self.span(rule)} may take {limit} at most"
