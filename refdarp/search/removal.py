"""Sending related requests to the bank."""

from refdarp.search.chance import below, uniform
from refdarp.search.compiling import Ints, hot
from refdarp.search.network import Network
from refdarp.search.routes import BANK, Routes, request_of, store
from refdarp.search.timing import Draft
from refdarp.search.tuning import Tuning

_THINNED = 2  # in `Routes.changed`: the route still lists stops that have gone to the bank


@hot
def remove_near(
    network: Network, draft: Draft, routes: Routes, centre: int, tuning: Tuning, dice: Ints
) -> bool:
    """Remove strings of stops, or single requests, around the stop `centre`.

    Return False if a route lost its timetable, which can happen where a detour is a short cut.
    """
    n = network.n
    wanted = 1 + below(dice, min(tuning.most_removed, n))
    by_strings = uniform(dice) < tuning.string_share
    keenness = 1.0 if by_strings else 0.2 + 0.8 * uniform(dice)
    for rank in range(network.neighbours.shape[1]):
        node = network.neighbours[centre, rank]
        v = routes.vehicle[request_of(n, node)]
        if v == BANK or uniform(dice) > keenness:
            continue
        if not by_strings:
            routes.vehicle[request_of(n, node)] = BANK
            wanted -= 1
        elif routes.changed[v] != _THINNED:
            wanted -= _bank_string(n, routes, v, node, tuning.longest_string, dice)
        routes.changed[v] = _THINNED
        if wanted <= 0:
            break
    for v in range(len(routes.size)):
        if routes.changed[v] == _THINNED:
            size = 0
            for k in range(routes.size[v]):
                node = routes.stops[v, k]
                if node == 0 or node > 2 * n or routes.vehicle[request_of(n, node)] != BANK:
                    draft.stops[size] = node
                    size += 1
            if not store(network, draft, size, routes, v):
                return False
    return True


@hot
def _bank_string(n: int, routes: Routes, v: int, node: int, longest: int, dice: Ints) -> int:
    """Bank the requests of some consecutive stops that include `node`. Return how many."""
    stops, count = routes.stops[v], routes.size[v] - 2
    length = 1 + below(dice, min(longest, count))
    at = 1
    while stops[at] != node:
        at += 1
    first = max(1, min(at - below(dice, length), count - length + 1))
    banked = 0
    for k in range(first, first + length):
        request = request_of(n, stops[k])
        if routes.vehicle[request] != BANK:
            routes.vehicle[request] = BANK
            banked += 1
    return banked
