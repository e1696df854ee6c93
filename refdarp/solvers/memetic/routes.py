"""A plan under search: a feasible route for each vehicle, and a bank of unserved requests."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from refdarp.paper.problem import Trip
from refdarp.solvers.memetic.capacity import without_room
from refdarp.solvers.memetic.compiling import Floats, Ints, hot
from refdarp.solvers.memetic.network import Lineup, Network, types_in
from refdarp.solvers.memetic.timing import (
    Draft,
    latest_starts,
    schedule_early,
    service_value,
    weighs_service,
)

BANK = -1


class Routes(NamedTuple):
    """The first five arrays go by vehicle and position, from its start to its end."""

    stops: Ints
    early: Floats  # the least B in any feasible timetable
    late: Floats  # the greatest
    aboard: Ints  # by `Network.load`
    onward: Floats  # the cost of driving on to the next stop
    size: Ints
    value: Floats
    waiting: Floats  # kept only if service is weighed
    changed: Ints  # 1 for a route that was stored since the last `copy_changed`
    vehicle: Ints  # by request, or BANK


def new_routes(network: Network, draft: Draft, vehicles: Lineup, trips: Sequence[Trip]) -> Routes:
    """Return the plan in which vehicle k drives the feasible trip k."""
    types = types_in(vehicles)
    shape = len(types), 2 * network.n + 2
    routes = Routes(
        stops=np.zeros(shape, np.int64),
        early=np.zeros(shape),
        late=np.zeros(shape),
        aboard=np.zeros(shape, np.int64),
        onward=np.zeros(shape),
        size=np.zeros(len(types), np.int64),
        value=np.zeros(len(types)),
        waiting=np.zeros(len(types)),
        changed=np.zeros(len(types), np.int64),
        vehicle=np.full(network.n + 1, BANK, np.int64),
    )
    for v, vehicle_type in enumerate(types):
        size = write_draft(network, draft, trips[v] if v < len(trips) else (), vehicle_type)
        store(network, draft, size, routes, v)
    routes.changed[:] = 0
    return routes


def write_draft(network: Network, draft: Draft, trip: Sequence[int], vehicle_type: int = 0) -> int:
    """Put a trip in the draft, and return its size."""
    draft.stops[: len(trip) + 2] = -vehicle_type, *trip, 2 * network.n + 1 + vehicle_type
    return len(trip) + 2


def trips_of(routes: Routes) -> tuple[Trip, ...]:
    rows = zip(routes.stops, routes.size, strict=True)
    return tuple(tuple(stops[1 : size - 1].tolist()) for stops, size in rows if size > 2)


def types_of(routes: Routes) -> tuple[int, ...]:
    """Return the type that drives each of `trips_of`."""
    return tuple((-routes.stops[routes.size > 2, 0]).tolist())


@hot
def store(network: Network, draft: Draft, size: int, routes: Routes, v: int) -> bool:
    """Make the draft vehicle v's route. If it has no timetable, change nothing; return False."""
    if size > 2 and not schedule_early(network, draft, size):
        return False
    routes.changed[v] = 1
    routes.size[v] = size
    aboard = 0
    for k in range(size):
        node = routes.stops[v, k] = draft.stops[k]
        aboard = routes.aboard[v, k] = aboard + network.load[node]
        if 0 < node <= network.n:
            routes.vehicle[node] = v
    cost = 0.0
    for k in range(size - 1):
        routes.onward[v, k] = network.cost[draft.stops[k], draft.stops[k + 1]]
        cost += routes.onward[v, k]
    routes.value[v], routes.waiting[v] = cost, 0.0
    if size == 2:
        routes.early[v, 0] = routes.early[v, 1] = network.earliest[draft.stops[0]]
        routes.late[v, 0] = routes.late[v, 1] = inf
        return True
    for k in range(size):
        routes.early[v, k] = draft.driven[k] + draft.shift[k]
    latest_starts(network, draft, size, routes.late[v])
    if weighs_service(network):
        routes.value[v] += service_value(network, draft, size)
        routes.waiting[v] = draft.shift[size - 1] - draft.shift[0]
    return True


@hot
def store_served(network: Network, draft: Draft, stops: Ints, routes: Routes, v: int) -> bool:
    """As `store`, for these stops without the banked requests."""
    return store(network, draft, draft_served(network, draft, stops, routes), routes, v)


@hot
def store_fitting(network: Network, draft: Draft, size: int, routes: Routes, v: int) -> bool:
    """As `store_served`, for a draft made of stretches of routes. Bank what does not fit."""
    while True:
        size = draft_served(network, draft, draft.stops[:size], routes)
        # Each stretch came from a feasible route, so it fits an identical vehicle.
        pickup = without_room(network, draft.stops[:size]) if network.types > 1 else 0
        if not pickup:
            return store(network, draft, size, routes, v)
        routes.vehicle[pickup] = BANK


@hot
def draft_served(network: Network, draft: Draft, stops: Ints, routes: Routes) -> int:
    """Draft these stops without the banked requests. Return the size."""
    size = 0
    for node in stops:
        if not 0 < node <= 2 * network.n or routes.vehicle[request_of(network.n, node)] != BANK:
            draft.stops[size] = node
            size += 1
    return size


@hot
def copy_changed(changed: Ints, source: Routes, target: Routes) -> None:
    """Make `target` equal to `source`, given the routes in which they differ. Clear `changed`."""
    for v in range(len(changed)):
        if changed[v]:
            changed[v] = 0
            target.size[v] = source.size[v]
            target.value[v] = source.value[v]
            target.waiting[v] = source.waiting[v]
            for k in range(source.size[v]):
                target.stops[v, k] = source.stops[v, k]
                target.early[v, k] = source.early[v, k]
                target.late[v, k] = source.late[v, k]
                target.aboard[v, k] = source.aboard[v, k]
                target.onward[v, k] = source.onward[v, k]
    for request in range(len(source.vehicle)):
        target.vehicle[request] = source.vehicle[request]


@hot
def request_of(n: int, node: int) -> int:
    return node - n if node > n else node
