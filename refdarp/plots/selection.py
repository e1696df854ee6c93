"""The routes of a plan that a picture shows."""

from collections import Counter

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.model.plan import Plan, Route
from refdarp.paper.errors import InputError


def select_routes(instance: Problem, plan: Plan, vehicle: int | None) -> dict[int, Route]:
    """Return the routes that have stops, or one of them, by the number of their vehicle."""
    used = {k: route for k, route in enumerate(plan.routes, start=1) if route.stops}
    vehicles = {k: k if route.vehicle is None else route.vehicle for k, route in used.items()}
    for k, route in used.items():
        for node in route.stops:
            if not 0 <= node <= 2 * instance.n:
                message = f"route {k} cannot be drawn: the instance has no node {node}"
                raise InputError("unknown-node", message)
        if isinstance(instance, FleetInstance) and not 1 <= vehicles[k] <= instance.vehicles:
            message = f"route {k} cannot be drawn: the fleet has no vehicle {vehicles[k]}"
            raise InputError("unknown-vehicle", message)
    for number, count in Counter(vehicles.values()).most_common(1):
        if count > 1:
            message = f"the plan cannot be drawn: it gives vehicle {number} {count} routes"
            raise InputError("repeated-vehicle", message)
    routes = {vehicles[k]: route for k, route in used.items()}
    if vehicle is None:
        return routes
    if vehicle not in routes:
        raise InputError("bad-option", f"the plan has no stops for vehicle {vehicle}")
    return {vehicle: routes[vehicle]}


def unserved_requests(instance: Problem, plan: Plan) -> list[int]:
    visited = {node for route in plan.routes for node in route.stops}
    return [k for k in instance.requests if visited.isdisjoint((k, k + instance.n))]
