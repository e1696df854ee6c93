"""Individuals: how they are crossed, and which of them survive."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from random import Random

from refdarp.paper.problem import Node, Trip, total
from refdarp.search.network import Network
from refdarp.search.routes import write_draft
from refdarp.search.timing import draft_value, new_draft

_TWINS = 0.1  # two plans are twins if they differ in less than this share of their arcs


@dataclass(frozen=True)
class Individual:
    """Feasible trips within the fleet. End to end, they are its node list."""

    trips: tuple[Trip, ...]
    unserved: int

    @cached_property
    def arcs(self) -> frozenset[tuple[Node, Node]]:
        return frozenset(arc for trip in self.trips for arc in pairwise((0, *trip, 0)))


def cross(network: Network, mother: Individual, father: Individual, random: Random) -> list[Node]:
    """Return the father's list, with some neighbouring trips of the mother's in place of his.

    A request moves with both its nodes, in their order, so pickups stay before deliveries.
    Requests that neither part holds are left for the local search to insert.
    """
    centre = random.randint(1, 2 * network.n)
    closeness = {int(node): -rank for rank, node in enumerate(network.neighbours[centre])}
    nearest = sorted(
        mother.trips, key=lambda trip: -max(closeness.get(node, -len(closeness)) for node in trip)
    )
    given = nearest[: random.randint(1, max(1, len(nearest) // 2))]
    nodes = [node for trip in given for node in trip]
    taken = set(nodes)
    kept = sorted(father.trips, key=lambda trip: -len(taken.intersection(trip)) / len(trip))
    return nodes + [node for trip in kept[len(given) :] for node in trip if node not in taken]


def survivors(network: Network, candidates: Sequence[Individual], size: int) -> list[Individual]:
    """Return the best `size`, best first, without any that has a better twin."""
    draft = new_draft(network)

    def rank(each: Individual) -> tuple[int, float]:
        sizes = (write_draft(network, draft, trip) for trip in each.trips)
        return each.unserved, total(draft_value(network, draft, size) for size in sizes)

    kept: list[Individual] = []
    for each in sorted(candidates, key=rank):
        if all(len(each.arcs - other.arcs) > _TWINS * len(each.arcs) for other in kept):
            kept.append(each)
    return kept[:size]
