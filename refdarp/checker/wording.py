"""The constraints of one trip as clauses, whose figures add up to the amount that is missed.

A constraint links two starts of service, but a ride begins after boarding and an arrival comes
before a wait. Each constraint is therefore split into its own figure and the steps (service or
driving) that make up the rest. Steps that cancel each other are left out.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import fsum
from typing import NamedTuple

from refdarp.checker.trips import seen_by
from refdarp.checker.violation import request_name, stop_name, vehicle_name
from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.model.notation import notation_of
from refdarp.oracles.differences import Constraint
from refdarp.paper.problem import DEPOT, Node

_MOST_FACTS = 8
_COLUMNS = {
    "A": "the arrival at",
    "at": "the arrival at",  # as a bound on the service there, and not on the drive to it
    "W": "the wait at",
    "B": "the time of",
    "D": "the end of",
    "R": "the ride up to",
    "load": "the load after",
    "duration": "the duration up to",
    "from": "the earliest time of",
    "until": "the latest time of",
}
_MOMENTS = ("A", "at", "B", "D", "from", "until")


class _Step(NamedTuple):
    """The service at a position, or the drive from it to the next."""

    position: int
    drive: bool
    sign: int = 1

    def undone(self) -> "_Step":
        return self._replace(sign=-self.sign)


class Wording:
    """Puts the constraints of one trip into words, with enough decimals to show `miss`."""

    def __init__(
        self, instance: Problem, trip: Sequence[Node], miss: float, vehicle: int = 1
    ) -> None:
        self.instance = seen_by(instance, vehicle)
        self.nodes, self.miss = (DEPOT, *trip, DEPOT), miss
        self._notation = notation_of(instance)
        mixed = isinstance(instance, FleetInstance)
        self.vehicle = vehicle_name(instance, vehicle) if mixed else ""

    def sentence(self, text: str) -> str:
        """Begin a message. In a mixed fleet, it names the vehicle."""
        return f"On {self.vehicle}, {text}" if self.vehicle else text[0].upper() + text[1:]

    def moment(self, value: float) -> str:
        return self._notation.brief_moment(value, self.miss)

    def duration(self, value: float) -> str:
        return self._notation.brief(value, self.miss)

    def amount(self) -> str:
        return self._notation.with_unit(self.miss)

    def stop(self, position: int) -> str:
        if 0 < position < len(self.nodes) - 1:
            return stop_name(self.instance, self.nodes[position])
        return f"the {'return to' if position else 'departure from'} {self.place(position)}"

    def place(self, position: int) -> str:
        if self.nodes[position] != DEPOT:
            return f"node {self.nodes[position]}"
        if self.vehicle:
            return "its end place" if position else "its start place"
        return "the depot"

    def stated(self, column: str, position: int, value: float) -> str:
        figure = self.moment(value) if column in _MOMENTS else self.duration(value)
        if self.nodes[position] == DEPOT and column in ("A", "at", "B", "D"):
            arrives = position > 0 and column in ("A", "at")
            what = f"the arrival at {self.place(position)}" if arrives else self.stop(position)
            return f"{what} is stated as {figure}"
        return f"{_COLUMNS[column]} {self.stop(position)} is stated as {figure}"

    def span(self, rule: Constraint) -> str:
        if rule.kind == "ride":
            return f"the ride of {request_name(self.instance, self.nodes[rule.target])}"
        return "the trip"

    def limit(self, rule: Constraint) -> float:
        if rule.kind == "ride":
            return self.instance.ride_limit(self.nodes[rule.target])
        return -rule.gap

    def facts(self, rules: Sequence[Constraint], blamed: Constraint | None = None) -> Iterator[str]:
        """Yield a clause for each constraint, and one for each run of steps.

        `blamed` is the limit that closes the cycle. It gets no clause, as the caller describes it.
        """
        parts: list[Constraint | _Step] = [*self._parts(blamed)[1:]] if blamed else []
        for part in (part for rule in rules for part in self._parts(rule)):
            if isinstance(part, _Step) and parts[-1:] == [part.undone()]:
                parts.pop()
            else:
                parts.append(part)
        facts = list(self._clauses(parts, blamed))
        if len(facts) > _MOST_FACTS + 1:
            middle = slice(_MOST_FACTS // 2, -_MOST_FACTS // 2)
            net = fsum(value for _, value in facts[middle])
            summary = f"{len(facts[middle])} more facts of this kind come to {self.duration(net)}"
            facts[middle] = [(summary, net)]
        return (clause for clause, _ in facts)

    def _parts(self, rule: Constraint) -> list[Constraint | _Step]:
        """Return what leads from the rule's source to its target. A rule stands for its figure."""
        if rule.kind == "travel":
            return [_Step(rule.source, drive=False), _Step(rule.source, drive=True)]
        if rule.kind == "ride":
            return [rule, _Step(rule.target, drive=False, sign=-1)]
        first, last = sorted((rule.source, rule.target))
        column, position, _ = rule.stated
        parts: list[Constraint | _Step] = [rule]
        if column == "A" and position > 0:
            parts += [_Step(last, drive=True, sign=-1), _Step(last, drive=False, sign=-1)]
        elif column == "D":
            parts.append(_Step(last, drive=False, sign=-1))
        elif column == "W":
            parts[:0] = [_Step(first, drive=False), _Step(first, drive=True)]
        elif column == "R":
            parts.insert(0, _Step(first, drive=False))
        if rule.source == first:
            return parts
        return [part.undone() if isinstance(part, _Step) else part for part in reversed(parts)]

    def _clauses(
        self, parts: Sequence[Constraint | _Step], previous: Constraint | None
    ) -> Iterator[tuple[str, float]]:
        """Yield each clause, and what it adds to the cycle."""
        for _, group in groupby(parts, key=type):
            run = list(group)
            if steps := sorted(part for part in run if isinstance(part, _Step)):
                sign, time = steps[0].sign, fsum(map(self._length, steps))
                boarding = sign < 0 and previous is not None and previous.kind == "ride"
                if time or any(step.drive for step in steps):
                    yield self._run(steps, self.duration(time), boarding), sign * time
            for previous in (part for part in run if isinstance(part, Constraint)):
                yield self._fact(previous)

    def _length(self, step: _Step) -> float:
        node = self.nodes[step.position]
        if step.drive:
            return self.instance.time(node, self.nodes[step.position + 1])
        return self.instance.service[node]

    def _run(self, steps: Sequence[_Step], time: str, boarding: bool) -> str:
        first, last = steps[0], steps[-1]
        start, end = self.place(first.position), self.place(last.position + last.drive)
        drives = sum(step.drive for step in steps)
        if not drives:
            return f"service at {start} takes {time}{' before the ride begins' if boarding else ''}"
        if not any(self._length(step) for step in steps if not step.drive):
            way = " along the route" if drives > 1 else ""
            return f"driving from {start}{way} to {end} takes {time}"
        if not last.drive and self._length(last):
            end = f"the end of service at {end}"
        if first.drive and self._length(first._replace(drive=False)):
            start = f"the end of service at {start}"
        return f"service and driving from {start} to {end} take {time}"

    def _fact(self, rule: Constraint) -> tuple[str, float]:
        if rule.kind == "claim":
            value = rule.stated[2]
            return self.stated(*rule.stated), value if rule.source < rule.target else -value
        if rule.kind == "opens":
            return f"{self.stop(rule.target)} cannot be before {self.moment(rule.gap)}", rule.gap
        limit = self.limit(rule)
        if rule.kind == "closes":
            return f"{self.stop(rule.source)} cannot be after {self.moment(limit)}", -limit
        return f"{self.span(rule)} may take {self.duration(limit)} at most", -limit
