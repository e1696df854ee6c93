"""Split without a graph or labels: try every set of cuts, and compare each with every other."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, pairwise, product
from math import floor, fsum
from typing import TypeVar

from refdarp.fleet.problem import FleetInstance, Problem, VehicleType
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Criteria, Instance, Node, Trip

MAX_CUT_PLACES = 12

_Key = TypeVar("_Key")


def cut_places(instance: Problem, sequence: Sequence[Node]) -> list[int]:
    """Return the positions inside a node list where a cut separates no pickup from its delivery."""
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
    """Return the cuts into at most K trips that are not dominated, ties included.

    `weigh` gives the criteria of one trip. The work grows as 4^m for m places to cut.

    >>> from refdarp import Criteria
    >>> from refdarp.examples import two_requests
    >>> from refdarp.oracles.enumeration import enumerate_front
    >>> front = enumerate_front(two_requests, [1, 3, 2, 4], lambda trip: Criteria(TD=len(trip)))
    >>> list(front)
    [()]
    """
    places = cut_places(instance, sequence)
    if len(places) > MAX_CUT_PLACES:
        message = f"the list has {len(places)} places to cut; enumeration takes {MAX_CUT_PLACES}"
        raise InputError("too-large", message)
    weight = cache(weigh)
    ways = {}
    for count in range(min(instance.vehicles, len(places) + 1)):
        for cuts in combinations(places, count):
            ways[cuts] = [count], [weight(trip) for trip in _trips(sequence, cuts)]
    return _unbeaten(ways)


def enumerate_fleet_front(
    fleet: FleetInstance, sequence: Sequence[Node], weigh: Callable[[VehicleType, Trip], Criteria]
) -> dict[tuple[tuple[int, ...], tuple[VehicleType, ...]], Criteria]:
    """Return the cuts, with a pool's type for each trip, that are not dominated, ties included.

    There are p (p + 1)^m ways for p pools and m places to cut, and each meets every other.

    >>> from refdarp import Criteria
    >>> from refdarp.examples import ambulance_and_cars
    >>> from refdarp.oracles.enumeration import enumerate_fleet_front
    >>> front = enumerate_fleet_front(ambulance_and_cars, [1, 4, 2, 3, 5, 6], lambda *_: Criteria())
    >>> [(cuts, types[0].name) for cuts, types in front]
    [((), 'ambulance'), ((), 'car')]
    """
    places, types = cut_places(fleet, sequence), [pool.type for pool in fleet.pools]
    if len(types) * (len(types) + 1) ** len(places) > 2**MAX_CUT_PLACES:
        message = f"{len(places)} places to cut and {len(types)} types are too many to enumerate"
        raise InputError("too-large", message)
    weight = cache(weigh)
    ways = {}
    for count in range(len(places) + 1):
        for cuts, chosen in product(combinations(places, count), product(types, repeat=count + 1)):
            if all(chosen.count(each) <= each.count for each in types):
                weights = list(map(weight, chosen, _trips(sequence, cuts)))
                ways[cuts, chosen] = [chosen.count(each) for each in types], weights
    return _unbeaten(ways)


def _trips(sequence: Sequence[Node], cuts: Sequence[int]) -> list[Trip]:
    return [tuple(sequence[i:j]) for i, j in pairwise((0, *cuts, len(sequence)))]


def _unbeaten(ways: dict[_Key, tuple[list[int], list[Criteria]]]) -> dict[_Key, Criteria]:
    """Each way comes with the vehicles that it uses, and the criteria of its trips."""
    totals, ranks = {}, {}
    for way, (used, weights) in ways.items():
        totals[way] = Criteria(*map(fsum, zip(*weights, strict=True)))
        ranks[way] = (*used, *(floor(value * 1e6 + 0.5) for value in totals[way]))
    return {
        way: totals[way]
        for way, rank in ranks.items()
        if not any(
            other != rank and all(a <= b for a, b in zip(other, rank, strict=True))
            for other in ranks.values()
        )
    }
