"""The verdict on one route of a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import fsum

from refdarp.checker import rounding
from refdarp.checker.claims import StatedTimetable
from refdarp.checker.explain import broken_limits, describe, no_roads, overloads
from refdarp.checker.trips import seen_by
from refdarp.checker.violation import Violation, stop_name
from refdarp.fleet.problem import Problem
from refdarp.model.notation import notation_of
from refdarp.model.plan import Route
from refdarp.oracles.differences import LIMITS, Constraint, System
from refdarp.oracles.timetable import constraints
from refdarp.paper.problem import DEPOT, Trip


@dataclass
class RouteVerdict:
    cost: float  # of the legs that exist
    whole_cost: bool  # whether they all do
    violations: list[Violation] = field(default_factory=list)
    timetable: StatedTimetable | None = None  # if the route could be timed
    strict: StatedTimetable | None = None  # likewise, with only slight rounding of its times
    rounded_legs: bool = False  # whether rounded travel times would explain its wrong times
    served_on_arrival: bool = False  # whether its arrivals were taken as the starts of service


def judge_route(problem: Problem, route: Route, has_vehicle: bool = True) -> RouteVerdict:
    """Check all but the stated cost. In a heterogeneous fleet, the route must name its vehicle."""
    vehicle = (route.vehicle or 1) if has_vehicle else 1
    verdict = RouteVerdict(*_cost(problem, route.stops, vehicle, has_vehicle))
    verdict.violations += _malformations(problem, route.stops)
    well_formed = not verdict.violations and len(set(route.stops)) == len(route.stops)
    if not route.stops or not has_vehicle:
        return verdict
    if well_formed:
        verdict.violations += overloads(problem, route.stops, vehicle)
    if all(1 <= node <= 2 * problem.n for node in route.stops):
        verdict.violations += no_roads(problem, route.stops, vehicle)
    if well_formed and verdict.whole_cost:
        _judge_times(problem, route, vehicle, verdict)
    return verdict


def _judge_times(problem: Problem, route: Route, vehicle: int, verdict: RouteVerdict) -> None:
    rules = limits = constraints(seen_by(problem, vehicle), route.stops)
    instance = problem
    if route.setup:  # it lengthens stops for the stated times, but cannot make the route feasible
        problem = _with_setup(problem, route.stops, route.setup)
        rules = constraints(seen_by(problem, vehicle), route.stops)
    seen = seen_by(problem, vehicle)
    if rounding.states_whole_times(route) and rounding.has_whole_times(seen, route, rules):
        route = rounding.whole_as_exact(route)
    timetable = StatedTimetable(problem, route, rules)
    if (route.setup or not timetable.exists) and System(limits).conflict:
        conflicts = broken_limits(limits)
        verdict.violations += (describe(instance, route.stops, each, vehicle) for each in conflicts)
        # The stated times may still be an honest account of a trip that breaks its limits.
        rules = [rule for rule in rules if rule.kind not in LIMITS]
        timetable = StatedTimetable(problem, route, rules)
    if idling := not timetable.exists and bool(route.A and not route.W):
        # People's timetables leave slack for the driving.
        if not (route.B or route.D):
            route, verdict.served_on_arrival = _served_on_arrival(route, rules), True
        timetable = StatedTimetable(problem, route, rules, idling)
    for fault in timetable.violations():
        if route.setup and fault.code != "stated-load":
            message = f"{fault.message} Service includes the stated setup."
            fault = replace(fault, code="stated-time", message=message)
        verdict.violations.append(fault)
    verdict.timetable = verdict.strict = timetable
    doubt = max((claim.rounding for claim in rounding.time_claims(route)), default=0)
    if not timetable.exists:
        driving = [rule for rule in rules if rule.kind == "travel"]
        if conflict := StatedTimetable(problem, route, driving, idling).conflict:
            legs = sum(rule.kind == "travel" for rule in conflict.constraints)
            verdict.rounded_legs = legs > 1 and conflict.shortfall < 2 * doubt * legs
    elif doubt and doubt > (slight := rounding.slight_rounding(problem)):
        strictly = rounding.times_within(route, slight)
        verdict.strict = StatedTimetable(problem, strictly, rules, idling)


def _with_setup(problem: Problem, stops: Trip, setup: Sequence[float]) -> Problem:
    service = list(problem.service)
    for stop, extra in zip(stops, setup, strict=True):
        service[stop] += extra
    return replace(problem, service=tuple(service))


def _served_on_arrival(route: Route, rules: Sequence[Constraint]) -> Route:
    """Restate arrivals as beginnings of service: at once, or when the window opens."""
    opens = [rule.gap for rule in rules if rule.kind == "opens"]
    B = (
        replace(claim, value=max(claim.value, opens[k])) if claim.is_stated and k else claim
        for k, claim in enumerate(route.A or ())
    )
    return replace(route, A=None, B=tuple(B))


def _malformations(problem: Problem, stops: Trip) -> Iterator[Violation]:
    n = problem.n
    first = {node: k for k, node in reversed(list(enumerate(stops)))}
    for node in dict.fromkeys(stops):
        if not 1 <= node <= 2 * n:
            message = f"Node {node} is not a stop: the stops are 1 to {2 * n}."
            if node == DEPOT:
                message += " A route visits the depot only at its start and at its end."
            yield Violation("unknown-node", message, node=node)
        elif (partner := node + n if node <= n else node - n) not in first:
            message = f"The route visits {stop_name(problem, node)}, but not "
            yield Violation("unpaired", f"{message}{stop_name(problem, partner)}.", node=node)
        elif node > n and first[node] < first[partner]:
            message = f"The route visits {stop_name(problem, node)} before the pickup."
            yield Violation("delivery-before-pickup", message, node=node)


def _cost(problem: Problem, stops: Trip, vehicle: int, has_vehicle: bool) -> tuple[float, bool]:
    """Return the cost of the legs that exist, and whether they all do."""
    if not stops:
        return 0.0, True
    seen, notation = seen_by(problem, vehicle), notation_of(problem)
    known = [node for node in stops if 0 <= node <= 2 * problem.n]
    legs = list(pairwise([DEPOT, *known, DEPOT] if known and has_vehicle else known))
    if notation.has_missing_roads:
        legs = [leg for leg in legs if not notation.no_road(seen, *leg)]
    return fsum(seen.cost(i, j) for i, j in legs), len(legs) == len(stops) + 1
