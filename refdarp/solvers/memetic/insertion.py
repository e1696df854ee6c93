"""Cheapest insertion of one request, which skips each position with the probability `blink`."""

from math import inf
from typing import NamedTuple

from refdarp.solvers.memetic.capacity import fits_alone, has_room
from refdarp.solvers.memetic.chance import uniform
from refdarp.solvers.memetic.compiling import Ints, hot
from refdarp.solvers.memetic.network import Network
from refdarp.solvers.memetic.routes import Routes, store
from refdarp.solvers.memetic.timing import NOISE, Draft, draft_value, weighs_service


class _Place(NamedTuple):
    """In route v, the pickup goes after position i, and the delivery after position j."""

    added: float
    v: int
    i: int
    j: int


@hot
def insert(
    network: Network,
    draft: Draft,
    routes: Routes,
    pickup: int,
    home: int,
    limit: float,
    blink: float,
    dice: Ints,
) -> float:
    """Serve a banked request if that adds less than `limit`. Return what it adds, or infinity.

    Constant-time tests choose a position, and only that position is scheduled. If it fails, or if
    the objective is `service`, every position that could be the cheapest is scheduled.
    """
    exact = weighs_service(network)
    while True:
        place = _cheapest_place(network, draft, routes, pickup, home, limit, exact, blink, dice)
        if place.added >= limit:
            return inf
        size = _draft_with(network, draft, routes, pickup, place)
        if store(network, draft, size, routes, place.v):
            return place.added
        exact = True


@hot
def _cheapest_place(
    network: Network,
    draft: Draft,
    routes: Routes,
    pickup: int,
    home: int,
    limit: float,
    exact: bool,
    blink: float,
    dice: Ints,
) -> _Place:
    """Test each position in constant time. If `exact`, also schedule the promising positions.

    The route `home` goes first: after a cheap position is found, most others fail on cost.
    """
    leg, stops, onward = network.leg, routes.stops, routes.onward
    early, late = routes.early, routes.late
    delivery, span = pickup + network.n, network.span[pickup] + NOISE
    to_pickup, from_pickup = network.cost_into[pickup], network.cost[pickup]
    to_delivery, from_delivery = network.cost_into[delivery], network.cost[delivery]
    direct = from_pickup[delivery]
    room = network.capacity - network.load[pickup]
    opens = max(network.earliest[pickup], network.earliest[delivery] - span) - NOISE
    due = network.latest[delivery] + NOISE
    closes = min(network.latest[pickup] + NOISE, due)
    best = _Place(limit, 0, 0, 0)
    several_rows = len(network.rows) > 1
    tried_idle = 1  # the start of the last idle vehicle tried; vehicles of a type are adjacent
    for turn in range(len(routes.size)):
        v = home if turn == 0 else turn - 1 if turn <= home else turn
        last = routes.size[v] - 1
        if last == 1:
            if stops[v, 0] == tried_idle:
                continue
            tried_idle = stops[v, 0]
        if several_rows and not fits_alone(network, stops[v, 0], pickup):
            continue
        saving = network.wait_weight * routes.waiting[v]  # if the detour replaces all waiting
        too_early = not_too_late = 0
        for i in range(last):  # counting is faster than searching, as it has no branch
            too_early += late[v, i + 1] < opens
            not_too_late += early[v, i] <= closes
        for i in range(too_early, not_too_late):
            before, after = stops[v, i], stops[v, i + 1]
            opening = to_pickup[before] - onward[v, i] - saving
            detour = opening + from_pickup[after]
            if min(detour, opening + direct + from_delivery[after]) >= best.added:
                continue
            boards = max(opens, early[v, i] + leg[before, pickup])
            if boards > closes or routes.aboard[v, i] > room:
                continue
            boards_by = min(closes, late[v, i + 1] - leg[pickup, after] + NOISE)
            node, begin, ride = pickup, boards, 0.0
            for j in range(i, last):
                following = stops[v, j + 1]
                added = to_delivery[node] + from_delivery[following]
                added += opening if j == i else detour - onward[v, j]
                whole_ride = ride + leg[node, delivery]
                if added + network.ride_weight * whole_ride < best.added and whole_ride <= span:
                    alights = max(network.earliest[delivery], begin + leg[node, delivery])
                    if (
                        alights <= due
                        and alights + leg[delivery, following] <= late[v, j + 1] + NOISE
                        and (j == i or alights - boards_by <= span)
                        and uniform(dice) >= blink
                        and (not several_rows or has_room(network, stops[v], pickup, i, j))
                    ):
                        if exact:
                            place = _Place(added, v, i, j)
                            size = _draft_with(network, draft, routes, pickup, place)
                            added = draft_value(network, draft, size) - routes.value[v]
                        if added < best.added:
                            best = _Place(added, v, i, j)

                # The passenger stays aboard for one more stop.
                ride += leg[node, following]
                begin = max(early[v, j + 1], begin + leg[node, following])
                node = following
                if detour >= best.added or begin > min(due, late[v, j + 1] + NOISE) or ride > span:
                    break
                if begin - boards_by > span or routes.aboard[v, j + 1] > room:
                    break
    return best


@hot
def _draft_with(network: Network, draft: Draft, routes: Routes, pickup: int, place: _Place) -> int:
    _, v, i, j = place
    for k in range(routes.size[v]):
        draft.stops[k + (k > i) + (k > j)] = routes.stops[v, k]
    draft.stops[i + 1], draft.stops[j + 2] = pickup, pickup + network.n
    return int(routes.size[v] + 2)
