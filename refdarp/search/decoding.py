"""Split for the search: from a node list to the best feasible trips within the fleet."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import inf

import numpy as np

from refdarp.paper.problem import Node, Trip
from refdarp.search.network import Network
from refdarp.search.routes import write_draft
from refdarp.search.timing import NOISE, Draft, draft_value


def decode(network: Network, draft: Draft, nodes: Sequence[Node], vehicles: int) -> list[Trip]:
    """Cut the list where the vehicle is empty: serve most requests, then at least value.

    This is §2.3 with one criterion, feasible arcs only, and arcs that leave a stretch unserved.
    """
    aboard = list(accumulate(int(network.load[node]) for node in nodes))
    ends = [0, *(k for k, load in enumerate(aboard, start=1) if load == 0)]
    # A label, by delimiter and vehicles allowed, is: stops skipped, value, the arc that led to it.
    shape = len(ends), vehicles + 1
    skipped, value = np.full(shape, inf), np.zeros(shape)
    father, drove = np.zeros(shape, int), np.zeros(shape, int)
    skipped[0] = 0

    def relax(i: int, j: int, used: int, more_skipped: int, more_value: float) -> None:
        fewer = skipped[i, : vehicles + 1 - used] + more_skipped
        cheaper = value[i, : vehicles + 1 - used] + more_value
        rival = skipped[j, used:]
        wins = np.flatnonzero((fewer < rival) | ((fewer == rival) & (cheaper < value[j, used:])))
        skipped[j, wins + used], value[j, wins + used] = fewer[wins], cheaper[wins]
        father[j, wins + used], drove[j, wins + used] = i, used

    def feasible_arcs(i: int) -> Iterator[tuple[int, float]]:
        previous, begin, busy, j = 0, network.earliest[0], 0.0, i
        for k in range(ends[i], len(nodes)):
            node = nodes[k]
            busy += network.leg[previous, node]
            begin = max(begin + network.leg[previous, node], network.earliest[node])
            overrun = max(begin - network.latest[node], busy - network.max_duration)
            if overrun > NOISE or aboard[k] > network.capacity:
                return  # no longer trip can mend this
            previous = node
            if aboard[k] == 0:
                j += 1
                size = write_draft(network, draft, nodes[ends[i] : k + 1])
                if (worth := draft_value(network, draft, size)) < inf:
                    yield j, worth

    for i in range(len(ends) - 1):
        relax(i, i + 1, 0, ends[i + 1] - ends[i], 0.0)
        for j, worth in feasible_arcs(i):
            relax(i, j, 1, 0, worth)
    trips, j, allowed = [], len(ends) - 1, vehicles
    while j > 0:
        i, used = father[j, allowed], drove[j, allowed]
        if used:
            trips.append(tuple(nodes[ends[i] : ends[j]]))
        j, allowed = i, allowed - used
    return trips[::-1]
