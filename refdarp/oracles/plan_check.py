"""The verdict on anyone's plan."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import fsum

from refdarp.oracles.claims import Range, StatedTimetable, wrong_total
from refdarp.oracles.differences import System
from refdarp.oracles.explain import describe, overload
from refdarp.oracles.timetable import constraints
from refdarp.oracles.violation import Violation, request_name, stop_name
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Instance, Trip
from refdarp.plan import Plan, Route


@dataclass(frozen=True)
class CheckResult:
    cost: float  # of the routes as they stand, passing over nodes that do not exist
    vehicles: int  # the routes that are not empty
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        """Whether the plan breaks no rule and states no wrong number."""
        return not self.violations

    @property
    def routes_feasible(self) -> bool:
        """Whether the routes would pass if the plan stated no numbers."""
        return all(each.code.startswith("stated-") for each in self.violations)


def check(instance: Instance, plan: Plan) -> CheckResult:
    """Judge a plan: its routes exactly, and the numbers it states within their rounding.

    >>> check(two_requests, Plan.of([[1, 3], [2, 4]]))
    CheckResult(cost=14.0, vehicles=2, violations=())
    >>> print(*check(two_requests, Plan.of([[1, 3]])).violations)
    No route serves request 2.
    """
    violations = list(_coverage(instance, plan))
    vehicles = sum(1 for route in plan.routes if route.stops)
    if (over := vehicles - instance.vehicles) > 0:
        message = f"The plan uses {vehicles} vehicles, and the fleet has {instance.vehicles}."
        violations.append(Violation("fleet", message, amount=over))

    costs, timetables = [], []
    for number, route in enumerate(plan.routes, start=1):
        _require_whole_columns(route, number)
        costs.append(cost := _cost(instance, route.stops))
        found = list(_malformations(instance, route.stops))
        if not route.stops:
            found += wrong_total("stated-time", "duration", route.duration, Range(0, 0))
        elif not found and len(set(route.stops)) == len(route.stops):
            found, timetable = _judge(instance, route)
            if timetable.exists:
                timetables.append(timetable)
        found += wrong_total("stated-cost", "cost", route.cost, Range(cost, cost))
        violations += (replace(each, route=number) for each in found)

    cost = fsum(costs)
    violations += wrong_total("stated-cost", "total cost", plan.cost, Range(cost, cost))
    if len(timetables) == vehicles:
        violations += _wrong_totals(plan, timetables)
    return CheckResult(cost, vehicles, tuple(violations))


def _judge(instance: Instance, route: Route) -> tuple[list[Violation], StatedTimetable]:
    found = [full] if (full := overload(instance, route.stops)) else []
    rules = constraints(instance, route.stops)
    timetable = StatedTimetable(instance, route, rules)
    if not timetable.exists and (conflict := System(rules).conflict):
        found.append(describe(instance, route.stops, conflict))
        # The stated times may still be an honest account of a trip that breaks its limits.
        rules = [rule for rule in rules if rule.kind in ("opens", "travel")]
        timetable = StatedTimetable(instance, route, rules)
    return [*found, *timetable.violations()], timetable


def _wrong_totals(plan: Plan, timetables: list[StatedTimetable]) -> Iterator[Violation]:
    for what, claim, measure in (
        ("total duration", plan.TD, StatedTimetable.duration),
        ("total waiting time", plan.TWT, StatedTimetable.waiting),
        ("total ride time", plan.TRT, StatedTimetable.riding),
    ):
        if claim is not None:
            ranges = [measure(timetable) for timetable in timetables]
            least, most = fsum(each.least for each in ranges), fsum(each.most for each in ranges)
            yield from wrong_total("stated-total", what, claim, Range(least, most))


def _coverage(instance: Instance, plan: Plan) -> Iterator[Violation]:
    visits = Counter(node for route in plan.routes for node in route.stops)
    for request in instance.requests:
        nodes = request, request + instance.n
        if not any(visits[node] for node in nodes):
            message = f"No route serves {request_name(instance, request)}."
            yield Violation("unserved", message, node=request)
        for node in nodes:
            if visits[node] > 1:
                message = f"The plan makes {stop_name(instance, node)} {visits[node]} times."
                yield Violation("repeated-node", message, node=node)


def _malformations(instance: Instance, stops: Trip) -> Iterator[Violation]:
    n = instance.n
    first = {node: k for k, node in reversed(list(enumerate(stops)))}
    for node in dict.fromkeys(stops):
        if not 1 <= node <= 2 * n:
            message = f"Node {node} is not a stop: the stops are 1 to {2 * n}."
            yield Violation("unknown-node", message, node=node)
        elif (partner := node + n if node <= n else node - n) not in first:
            message = f"It makes {stop_name(instance, node)}, and not "
            yield Violation("unpaired", f"{message}{stop_name(instance, partner)}.", node=node)
        elif node > n and first[node] < first[partner]:
            message = f"It makes {stop_name(instance, node)} before the pickup."
            yield Violation("delivery-before-pickup", message, node=node)


def _cost(instance: Instance, stops: Trip) -> float:
    known = [node for node in stops if 0 <= node <= 2 * instance.n]
    legs = pairwise([DEPOT, *known, DEPOT]) if known else ()
    return fsum(instance.cost(i, j) for i, j in legs)


def _require_whole_columns(route: Route, number: int) -> None:
    for column in route.A, route.W, route.B, route.D, route.R, route.load:
        if column is not None and len(column) != len(route.stops) + 2:
            message = f"route {number}: a column needs a value for each stop and the depot twice"
            raise InputError("bad-plan", message)
