"""Crossing two plans at an hour of the day.

Requests that are hours apart hardly affect each other. So a good morning and a good afternoon,
found by different parents, can make a better day than either has.
"""

from itertools import product

from refdarp.paper.problem import Node, Trip, total
from refdarp.search.network import Network
from refdarp.search.population import Individual
from refdarp.search.routes import new_routes, request_of
from refdarp.search.timing import new_draft

_NEAR = 30.0  # minutes: a stop this far from the hour counts half in matching two trips


def cross(network: Network, mother: Individual, father: Individual, hour: float) -> list[Node]:
    """Return a list of the mother's trips up to `hour`, each followed by a trip of the father's.

    A request is taken with both its nodes, in their order, so pickups stay before deliveries.
    Those that neither side supplies are left for the local search to insert.
    """
    n, draft = network.n, new_draft(network)
    hers, his = (new_routes(network, draft, len(p.trips), p.trips) for p in (mother, father))
    delivered = {
        node - n
        for v, trip in enumerate(mother.trips)
        for k, node in enumerate(trip, start=1)
        if node > n and hers.early[v, k] <= hour
    }
    to_come = {
        node
        for v, trip in enumerate(father.trips)
        for k, node in enumerate(trip, start=1)
        if node <= n and his.late[v, k] >= hour and node not in delivered
    }
    nodes: list[Node] = []
    for head, tail in _matched(network, mother.trips, father.trips, hour):
        nodes += [node for node in head if request_of(n, node) in delivered]
        nodes += [node for node in tail if request_of(n, node) in to_come]
    return nodes


def _matched(
    network: Network, hers: tuple[Trip, ...], his: tuple[Trip, ...], hour: float
) -> list[tuple[Trip, Trip]]:
    """Pair the trips, greedily, by the stops that they share around `hour`."""
    weight = 1 / (1 + ((network.likely - hour) / _NEAR) ** 2)

    def likeness(pair: tuple[Trip, Trip]) -> float:
        return total(weight[node - 1] for node in sorted(set(pair[0]).intersection(pair[1])))

    heads, tails, pairs = set(hers), set(his), []
    for head, tail in sorted(product(hers, his), key=likeness, reverse=True):
        if head in heads and tail in tails:
            heads.remove(head)
            tails.remove(tail)
            pairs.append((head, tail))
    return pairs + [(head, ()) for head in sorted(heads)] + [((), tail) for tail in sorted(tails)]
