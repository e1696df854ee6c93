"""Whether the numbers that a plan states can be true.

A stated time stands for all that would be printed so, which is two more difference constraints.
The times of a route are right if one exact timetable rounds to all of them at once. So rounding
cannot add up along a route, and it never widens a limit.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import fsum, inf
from typing import NamedTuple

from refdarp.oracles.differences import CLOCK, Conflict, Constraint, System
from refdarp.oracles.explain import Wording
from refdarp.oracles.timetable import rides
from refdarp.oracles.violation import Violation, figure
from refdarp.paper.problem import DEPOT, TOLERANCE, Instance
from refdarp.plan import Claim, Route

_MOST_FACTS = 8


class Range(NamedTuple):
    least: float
    most: float

    def miss(self, claim: Claim) -> float:
        """Return how far outside the claim lies, or 0 if its rounding reaches the range."""
        distance = max(self.least - claim.value, claim.value - self.most)
        # The order of a long sum moves its last digits, which in a large one pass the tolerance.
        noise = max(TOLERANCE, 1e-12 * self.least)
        return 0.0 if distance <= claim.rounding + noise else distance


def wrong_total(code: str, what: str, claim: Claim | None, truth: Range) -> Iterator[Violation]:
    """Yield a violation if a stated total is none of the values that it can have."""
    if claim is not None and (miss := truth.miss(claim)):
        bound = truth.least if claim.value < truth.least else truth.most
        side = "at least " if claim.value < truth.least else "at most "
        message = (
            f"The {what} is stated as {claim.value:.15g}, and is "
            f"{'' if truth.least == truth.most else side}{figure(bound, miss)}."
        )
        yield Violation(code, message, amount=miss)


class StatedTimetable:
    """The timetables of a well-formed route that obey `rules` and round to what it states."""

    def __init__(self, instance: Instance, route: Route, rules: Sequence[Constraint]) -> None:
        self._instance, self._route = instance, route
        self._nodes = (DEPOT, *route.stops, DEPOT)
        self._legs = [rule.gap for rule in rules if rule.kind == "travel"]
        self._pickups = {delivery: pickup for pickup, delivery in rides(instance, route.stops)}
        self._rules = [*rules, *self._claimed_constraints()]
        self._system = System(self._rules)

    @property
    def exists(self) -> bool:
        return self._system.conflict is None

    def violations(self) -> Iterator[Violation]:
        """Yield the first wrong number of each kind."""
        if self._system.conflict:
            yield self._describe(self._system.conflict)
        loads = list(accumulate(self._instance.load[node] for node in self._nodes))
        no_ride = {k: 0 for k in range(len(self._nodes)) if k not in self._pickups}
        for code, column, truths in (
            ("stated-load", "load", dict(enumerate(loads))),
            ("stated-time", "R", no_ride),
            ("stated-time", "W", {0: 0}),
        ):
            for k, claim in enumerate(getattr(self._route, column) or ()):
                if k in truths and (miss := Range(truths[k], truths[k]).miss(claim)):
                    words = Wording(self._instance, self._route.stops, miss)
                    message = f"T{words.stated(column, k, claim.value)[1:]}, and is {truths[k]}."
                    yield Violation(code, message, node=self._nodes[k], amount=miss)
                    break

    def duration(self) -> Range:
        return self._between(0, len(self._legs))

    def waiting(self) -> Range:
        """Return the range of TWT, which leaves out a wait at the return (EVAL-6)."""
        least, most = self._between(0, len(self._legs) - 1)
        busy = fsum(self._legs[:-1])
        return Range(least - busy, most - busy)

    def riding(self) -> Range:
        """Return bounds on TRT: for each ride, the tightest of three ways to bound it."""
        gap: defaultdict[tuple[int, int], float] = defaultdict(lambda: -inf)
        for rule in self._rules:
            gap[rule.source, rule.target] = max(gap[rule.source, rule.target], rule.gap - rule.give)
        legs = range(len(self._legs))
        forwards = [0.0, *accumulate(gap[k, k + 1] for k in legs)]
        backwards = [0.0, *accumulate(gap[k + 1, k] for k in legs)]
        least = most = 0.0
        for d, p in self._pickups.items():
            service = self._instance.service[self._nodes[p]]
            by_waits = backwards[d] - backwards[p] if self._route.W else -inf
            least += max(gap[p, d], gap[p, CLOCK] + gap[CLOCK, d], forwards[d] - forwards[p])
            most -= max(gap[d, p], gap[d, CLOCK] + gap[CLOCK, p], by_waits)
            least, most = least - service, most - service
        return Range(least, most)

    def _between(self, i: int, j: int) -> Range:
        return Range(self._system.least(i, j), -self._system.least(j, i))

    def _claimed_constraints(self) -> Iterator[Constraint]:
        for column, k, claim in self._claims():
            if difference := self._difference(column, k):
                i, j, offset = difference
                give, stated = claim.rounding + TOLERANCE, (column, k, claim.value)
                yield Constraint(i, j, claim.value + offset, "claim", give, stated)
                yield Constraint(j, i, -claim.value - offset, "claim", give, stated)

    def _claims(self) -> Iterator[tuple[str, int, Claim]]:
        for column in "BDAWR":
            for k, claim in enumerate(getattr(self._route, column) or ()):
                yield column, k, claim
        if self._route.duration:
            yield "duration", len(self._legs), self._route.duration

    def _difference(self, column: str, k: int) -> tuple[int, int, float] | None:
        """Return i, j and an offset such that the stated number is B_j - B_i - offset."""
        service = self._instance.service
        match column:
            case "A" if k > 0:
                return CLOCK, k - 1, -self._legs[k - 1]
            case "A" | "B":
                return CLOCK, k, 0.0
            case "D":
                return CLOCK, k, -service[self._nodes[k]]
            case "W" if k > 0:
                return k - 1, k, self._legs[k - 1]
            case "R" if k in self._pickups:
                return self._pickups[k], k, service[self._nodes[self._pickups[k]]]
            case "duration":
                return 0, k, 0.0
        return None

    def _describe(self, conflict: Conflict) -> Violation:
        miss = conflict.shortfall
        facts = list(Wording(self._instance, self._route.stops, miss).facts(conflict.constraints))
        if len(facts) > _MOST_FACTS:
            half = _MOST_FACTS // 2
            facts[half:-half] = [f"{len(facts) - _MOST_FACTS} more of this kind"]
        message = (
            f"The stated times are off by {figure(miss, miss)}, more than their rounding. "
            f"These cannot all hold: {'; '.join(facts)}."
        )
        _, k, _ = next(rule.stated for rule in conflict.constraints if rule.kind == "claim")
        return Violation("stated-time", message, node=self._nodes[k], amount=miss)
