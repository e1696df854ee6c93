"""Exchanging the ends of two routes that pass near each other.

Two vehicles are seldom empty at the same time, so whoever is aboard at a cut goes to the bank.
"""

from refdarp.search.chance import below
from refdarp.search.compiling import Ints, hot
from refdarp.search.network import Network
from refdarp.search.routes import BANK, Routes, request_of, store_served
from refdarp.search.timing import Draft

_REACH = 20  # the second route is that of one of the nearest stops


@hot
def exchange_tails(
    network: Network, draft: Draft, current: Routes, trial: Routes, centre: int, dice: Ints
) -> bool:
    """Cut a route beside the stop `centre`, and another at that hour. Swap their ends in `trial`.

    Return False if there are no two such routes, or if a new one has no timetable.
    """
    n = network.n
    neighbour = network.neighbours[centre, below(dice, min(_REACH, 2 * n))]
    a, b = current.vehicle[request_of(n, centre)], current.vehicle[request_of(n, neighbour)]
    if a in (BANK, b) or b == BANK:
        return False
    i = j = 0
    while current.stops[a, i + 1] != centre:
        i += 1
    i += below(dice, 2)
    hour = (_hour(current, a, i) + _hour(current, a, i + 1)) / 2
    while j < current.size[b] - 2 and _hour(current, b, j + 1) < hour:
        j += 1
    for v, cut in (a, i), (b, j):  # a pickup banks its request, and its delivery takes that back
        for node in current.stops[v, 1 : cut + 1]:
            trial.vehicle[request_of(n, node)] = BANK if node <= n else v
    for v, cut, w, other_cut in (a, i, b, j), (b, j, a, i):
        size = _join(draft, current, v, cut, w, other_cut)
        if not store_served(network, draft, draft.stops[:size], trial, v):
            return False
    return True


@hot
def _hour(routes: Routes, v: int, k: int) -> float:
    """Return about when position k is reached. The depot counts as the stop next to it."""
    k = max(1, min(k, routes.size[v] - 2))
    return float(routes.early[v, k] + routes.late[v, k]) / 2


@hot
def _join(draft: Draft, routes: Routes, a: int, i: int, b: int, j: int) -> int:
    """Draft route a up to position i, then route b after position j. Return the size."""
    for k in range(i + 1):
        draft.stops[k] = routes.stops[a, k]
    for k in range(j + 1, routes.size[b]):
        draft.stops[k + i - j] = routes.stops[b, k]
    return int(routes.size[b] + i - j)
