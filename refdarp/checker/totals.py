"""Compares the costs and the totals that a plan states with the values that they can have."""

from collections.abc import Iterator, Sequence
from math import fsum
from typing import NamedTuple

from refdarp.checker.claims import Range, StatedTimetable, wrong_total
from refdarp.checker.rounding import within
from refdarp.checker.route_check import RouteVerdict
from refdarp.checker.violation import Violation
from refdarp.fleet.problem import Problem
from refdarp.model.notation import notation_of
from refdarp.model.plan import Claim, Plan


class Total(NamedTuple):
    code: str
    what: str
    claim: Claim
    truth: Range | None  # None if the routes leave it undefined
    strict: Range | None  # likewise, if their stated times get only slight rounding
    route: int | None = None

    def violations(self, problem: Problem, strictly: bool = False) -> Iterator[Violation]:
        """Yield a violation if the total is wrong. `strictly` allows only slight rounding."""
        notation = notation_of(problem)
        digits = notation.cost_digits if self.code == "stated-cost" else notation.digits

        def show(value: float, miss: float) -> str:
            fine = digits if miss >= 10.0 ** (1 - digits) else max(digits, 7)
            return f"{value:z.{fine}f}".rstrip("0").rstrip(".")

        claim = within(self.claim, 3 * 10.0**-digits) if strictly else self.claim
        if truth := self.strict if strictly else self.truth:
            yield from wrong_total(self.code, self.what, claim, truth, show)


def stated_totals(plan: Plan, verdicts: Sequence[RouteVerdict]) -> Iterator[Total]:
    """Yield each total of a route or of the plan that is stated."""
    for number, (route, verdict) in enumerate(zip(plan.routes, verdicts, strict=True), start=1):
        if route.duration and not route.stops:
            yield Total("stated-time", "duration", route.duration, Range(0, 0), Range(0, 0), number)
        if route.cost:
            yield Total("stated-cost", "cost", route.cost, cost := _cost([verdict]), cost, number)
    if plan.cost:
        yield Total("stated-cost", "total cost", plan.cost, cost := _cost(verdicts), cost)
    used = [verdict for route, verdict in zip(plan.routes, verdicts, strict=True) if route.stops]
    for what, claim, measure in (
        ("total duration", plan.TD, StatedTimetable.duration),
        ("total waiting time", plan.TWT, StatedTimetable.waiting),
        ("total ride time", plan.TRT, StatedTimetable.riding),
    ):
        if claim:
            truths = [measure(t) if (t := each.timetable) and t.exists else None for each in used]
            strict = [
                measure(t) if (t := each.strict) and t.exists and t is not each.timetable else truth
                for each, truth in zip(used, truths, strict=True)
            ]
            yield Total("stated-total", what, claim, _sum(truths), _sum(strict))


def _cost(verdicts: Sequence[RouteVerdict]) -> Range | None:
    return _sum([Range(each.cost, each.cost) if each.whole_cost else None for each in verdicts])


def _sum(ranges: Sequence[Range | None]) -> Range | None:
    if len(known := [each for each in ranges if each is not None]) < len(ranges):
        return None
    return Range(fsum(each.least for each in known), fsum(each.most for each in known))
