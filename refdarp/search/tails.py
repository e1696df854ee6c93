"""Exchanging the ends of two routes, at points where both vehicles are empty."""

from math import inf

from refdarp.search.chance import uniform
from refdarp.search.compiling import Ints, hot
from refdarp.search.network import Network
from refdarp.search.routes import Routes, store
from refdarp.search.timing import Draft, draft_value


@hot
def exchange_tails(
    network: Network, draft: Draft, current: Routes, trial: Routes, a: int, b: int, dice: Ints
) -> int:
    """Make in `trial` the cheapest of about half the feasible exchanges between routes a and b.

    Return a stop next to the cut, or 0 if nothing was exchanged.
    """
    stops, cost, leg = current.stops, network.cost, network.leg
    last_a, last_b = current.size[a] - 1, current.size[b] - 1
    least, best_i, best_j = inf, -1, -1
    for i in range(last_a):
        if current.aboard[a, i] > 0:
            continue
        for j in range(last_b):
            if current.aboard[b, j] > 0 or i + j == 0 or i + j == last_a + last_b - 2:
                continue
            end_a, next_a, end_b, next_b = (
                stops[a, i],
                stops[a, i + 1],
                stops[b, j],
                stops[b, j + 1],
            )
            added = cost[end_a, next_b] + cost[end_b, next_a]
            added -= cost[end_a, next_a] + cost[end_b, next_b]
            if (
                added < least
                and network.earliest[end_a] + leg[end_a, next_b] <= network.latest[next_b]
                and network.earliest[end_b] + leg[end_b, next_a] <= network.latest[next_a]
                and uniform(dice) < 0.5
                and draft_value(network, draft, _join(draft, current, a, i, b, j)) < inf
                and draft_value(network, draft, _join(draft, current, b, j, a, i)) < inf
            ):
                least, best_i, best_j = added, i, j
    if best_i < 0:
        return 0
    store(network, draft, _join(draft, current, a, best_i, b, best_j), trial, a)
    store(network, draft, _join(draft, current, b, best_j, a, best_i), trial, b)
    return int(stops[a, best_i] if best_i > 0 else stops[b, best_j])


@hot
def _join(draft: Draft, routes: Routes, a: int, i: int, b: int, j: int) -> int:
    """Draft route a up to position i, then route b after position j. Return the size."""
    for k in range(i + 1):
        draft.stops[k] = routes.stops[a, k]
    for k in range(j + 1, routes.size[b]):
        draft.stops[k + i - j] = routes.stops[b, k]
    return int(routes.size[b] + i - j)
