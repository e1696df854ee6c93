"""Putting a request where it adds least, now and then overlooking a place."""

from math import inf

from refdarp.search.chance import uniform
from refdarp.search.compiling import Ints, hot
from refdarp.search.network import Network
from refdarp.search.routes import Routes, store
from refdarp.search.timing import NOISE, Draft, draft_value


@hot
def insert(
    network: Network,
    draft: Draft,
    routes: Routes,
    pickup: int,
    limit: float,
    blink: float,
    dice: Ints,
) -> float:
    """Serve a banked request if that adds less than `limit`. Return what it adds, or infinity.

    The pickup goes after position i, and the delivery after position j. Screens of constant time
    reject most places. The exact test runs only where the estimate beats the best place so far.
    """
    leg, cost, stops = network.leg, network.cost, routes.stops
    early, late = routes.early, routes.late
    delivery, span = pickup + network.n, network.span[pickup] + NOISE
    room = network.capacity - network.load[pickup]
    opens = max(network.earliest[pickup], network.earliest[delivery] - span)
    closes = min(network.latest[pickup], network.latest[delivery]) + NOISE
    least, best_v, best_i, best_j = limit, -1, 0, 0
    tried_unused = False
    for v in range(len(routes.size)):
        last = routes.size[v] - 1
        if last == 1:
            if tried_unused:
                continue
            tried_unused = True
        saving = network.wait_weight * routes.waiting[v]  # if the detour replaces all waiting
        for i in range(last):
            if late[v, i + 1] + NOISE < opens:
                continue
            if early[v, i] > closes:
                break
            before, after = stops[v, i], stops[v, i + 1]
            boards = max(opens, early[v, i] + leg[before, pickup])
            if boards > closes or routes.aboard[v, i] > room:
                continue
            boards_by = min(closes, late[v, i + 1] - leg[pickup, after] + NOISE)
            opening = cost[before, pickup] - cost[before, after] - saving
            detour = opening + cost[pickup, after]
            node, begin, ride = pickup, boards, 0.0
            for j in range(i, last):
                following = stops[v, j + 1]
                added = cost[node, delivery] + cost[delivery, following]
                added += opening if j == i else detour - cost[node, following]
                whole_ride = ride + leg[node, delivery]
                if added + network.ride_weight * whole_ride < least and whole_ride <= span:
                    alights = max(network.earliest[delivery], begin + leg[node, delivery])
                    if (
                        alights <= network.latest[delivery] + NOISE
                        and alights + leg[delivery, following] <= late[v, j + 1] + NOISE
                        and (j == i or alights - boards_by <= span)
                        and uniform(dice) >= blink
                    ):
                        size = _draft_with(draft, stops[v], last + 1, pickup, i, delivery, j)
                        added = draft_value(network, draft, size) - routes.value[v]
                        if added < least:
                            least, best_v, best_i, best_j = added, v, i, j

                # The passenger stays aboard for one more stop.
                ride += leg[node, following]
                begin = max(early[v, j + 1], begin + leg[node, following])
                node = following
                if detour >= least or begin > late[v, j + 1] + NOISE or ride > span:
                    break
                if begin - boards_by > span or routes.aboard[v, j + 1] > room:
                    break
    if best_v < 0:
        return inf
    size = _draft_with(draft, stops[best_v], routes.size[best_v], pickup, best_i, delivery, best_j)
    store(network, draft, size, routes, best_v)
    return least


@hot
def _draft_with(
    draft: Draft, stops: Ints, size: int, pickup: int, i: int, delivery: int, j: int
) -> int:
    for k in range(size):
        draft.stops[k + (k > i) + (k > j)] = stops[k]
    draft.stops[i + 1], draft.stops[j + 2] = pickup, delivery
    return size + 2
