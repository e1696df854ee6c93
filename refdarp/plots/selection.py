"""The routes of a plan that a picture shows."""

from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance
from refdarp.plan import Plan, Route


def select_routes(instance: Instance, plan: Plan, vehicle: int | None) -> dict[int, Route]:
    """Return the routes that have stops, or one of them, by their number in the plan."""
    routes = {k: route for k, route in enumerate(plan.routes, start=1) if route.stops}
    if vehicle is not None:
        if vehicle not in routes:
            raise InputError("bad-option", f"the plan has no stops for vehicle {vehicle}")
        routes = {vehicle: routes[vehicle]}
    for k, route in routes.items():
        for node in route.stops:
            if not 0 <= node <= 2 * instance.n:
                message = f"route {k} cannot be drawn: the instance has no node {node}"
                raise InputError("unknown-node", message)
    return routes
