"""Split without a graph or labels: try every set of cuts, and compare each with every other."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, pairwise
from math import floor, fsum

from refdarp.paper.errors import InputError
from refdarp.paper.problem import Criteria, Instance, Node, Trip

MAX_CUT_PLACES = 12


def cut_places(instance: Instance, sequence: Sequence[Node]) -> list[int]:
    """Return the positions inside a node list where a cut parts no pickup from its delivery."""
    return [
        k
        for k in range(1, len(sequence))
        if not any(
            node <= instance.n and node + instance.n in sequence[k:] for node in sequence[:k]
        )
    ]


def enumerate_front(
    instance: Instance, sequence: Sequence[Node], weigh: Callable[[Trip], Criteria]
) -> dict[tuple[int, ...], Criteria]:
    """Return the cuts into at most K trips that no others beat, equal ones included.

    `weigh` gives the criteria of one trip. The work grows as 4^m for m places to cut.

    >>> front = enumerate_front(two_requests, [1, 3, 2, 4], lambda trip: Criteria(TD=len(trip)))
    >>> list(front)
    [()]
    """
    places = cut_places(instance, sequence)
    if len(places) > MAX_CUT_PLACES:
        message = f"the list has {len(places)} places to cut; enumeration takes {MAX_CUT_PLACES}"
        raise InputError("too-large", message)
    weight = cache(weigh)
    totals, ranks = {}, {}
    for count in range(min(instance.vehicles, len(places) + 1)):
        for cuts in combinations(places, count):
            ends = pairwise((0, *cuts, len(sequence)))
            weights = [weight(tuple(sequence[i:j])) for i, j in ends]
            totals[cuts] = Criteria(*map(fsum, zip(*weights, strict=True)))
            ranks[cuts] = (count, *(floor(value * 1e6 + 0.5) for value in totals[cuts]))
    return {
        cuts: totals[cuts]
        for cuts, rank in ranks.items()
        if not any(
            other != rank and all(a <= b for a, b in zip(other, rank, strict=True))
            for other in ranks.values()
        )
    }
