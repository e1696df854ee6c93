"""Which vehicles of a mixed fleet could drive a plan's routes: a least-cost flow."""

from collections.abc import Sequence
from dataclasses import replace

import networkx as nx

from refdarp.checker.rounding import time_claims
from refdarp.checker.route_check import judge_route
from refdarp.checker.trips import is_feasible, seen_by
from refdarp.fleet.problem import FleetInstance
from refdarp.model.plan import Route
from refdarp.paper.problem import routing_cost

MOST_TRIALS = 500_000
"""The stops of a plan times the kinds of vehicle: what `best_assignment` may have to time."""


def is_within_reach(fleet: FleetInstance, routes: Sequence[Route]) -> bool:
    return sum(len(route.stops) for route in routes) * len(fleet.pools) <= MOST_TRIALS


def best_assignment(fleet: FleetInstance, routes: Sequence[Route]) -> list[int] | None:
    """Return a vehicle for each well-formed route, so that all are feasible, or else None.

    It prefers vehicles under which the stated times hold, then the least cost, and then the
    vehicles that the routes have.
    """
    options = []
    for route in routes:
        options.append(_options(fleet, route))
        if not options[-1]:
            return None
    # A flow needs integer weights. Each of the three aims outweighs the aims that follow it.
    dearest = max(cost for each in options for _, cost in each.values()) or 1.0
    tick = len(routes) + 1
    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_node("fleet", demand=len(routes))
    for p, pool in enumerate(fleet.pools):
        graph.add_edge(("pool", p), "fleet", capacity=pool.type.count)
    for k, route in enumerate(routes):
        graph.add_node(k, demand=-1)
        for p, (misstated, cost) in options[k].items():
            weight = (tick * 10**12 if misstated else 0) + round(cost / dearest * 10**12)
            graph.add_edge(k, ("pool", p), weight=weight * tick + int(not _is_in(fleet, p, route)))
    try:
        flow = nx.min_cost_flow(graph)
    except nx.NetworkXUnfeasible:
        return None
    pools = [next(p for p in each if flow[k]["pool", p]) for k, each in enumerate(options)]
    return _vehicles(fleet, routes, pools)


def _options(fleet: FleetInstance, route: Route) -> dict[int, tuple[bool, float]]:
    """For each pool that can drive the route: whether it is then misstated, and its cost."""
    options = {}
    for p, pool in enumerate(fleet.pools):
        if is_feasible(fleet, route.stops, vehicle := next(pool.vehicles())):
            driven = replace(route, vehicle=vehicle)
            misstated = bool(time_claims(route) and judge_route(fleet, driven).violations)
            options[p] = misstated, routing_cost(seen_by(fleet, vehicle), route.stops)
    return options


def _is_in(fleet: FleetInstance, pool: int, route: Route) -> bool:
    return any((route.vehicle or 0) in numbers for numbers in fleet.pools[pool].numbers)


def _vehicles(fleet: FleetInstance, routes: Sequence[Route], pools: Sequence[int]) -> list[int]:
    """Let a route keep its vehicle if it is in the chosen pool. Other routes get free vehicles."""
    keepers = {
        route.vehicle: k
        for k, route in reversed(list(enumerate(routes)))
        if route.vehicle is not None and _is_in(fleet, pools[k], route)
    }
    kept = {k: vehicle for vehicle, k in keepers.items()}
    free = [(each for each in pool.vehicles() if each not in keepers) for pool in fleet.pools]
    return [kept.get(k) or next(free[p]) for k, p in enumerate(pools)]
