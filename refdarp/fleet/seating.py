"""Whether a load fits a vehicle, when passengers may take places of another kind (FLEET-4).

In this module, a place is room for one passenger, and not a location on the map.
Resources are numbered from 0 here. `may_take[r]` holds r and the resources that r may upgrade to.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

Amounts: TypeAlias = tuple[int, ...]
"""A load or a capacity: one number for each resource."""

MayTake: TypeAlias = Sequence[frozenset[int]]


class CapacityConstraint(NamedTuple):
    """The condition that the load in `resources` is at most the capacity in `places`."""

    resources: tuple[int, ...]
    places: tuple[int, ...]  # all that those resources may take

    def load(self, aboard: Sequence[int]) -> int:
        return sum(aboard[resource] for resource in self.resources)

    def room(self, capacity: Sequence[int]) -> int:
        return sum(capacity[place] for place in self.places)

    def over(self, aboard: Sequence[int], capacity: Sequence[int]) -> int:
        """Return by how much the load exceeds the room. It is negative if room is left."""
        return self.load(aboard) - self.room(capacity)


def capacity_rows(may_take: MayTake) -> tuple[CapacityConstraint, ...]:
    """Return conditions that all hold exactly when everyone can be given a place (FLEET-4).

    By Hall's theorem there is one for each set of resources. A set is left out when it splits
    into two that share no place, or when one more resource could join it and bring no new place.

    >>> from refdarp.fleet.seating import capacity_rows
    >>> for row in capacity_rows([frozenset({0, 1}), frozenset({1}), frozenset({2})]):
    ...     print(row)
    CapacityConstraint(resources=(1,), places=(1,))
    CapacityConstraint(resources=(0, 1), places=(0, 1))
    CapacityConstraint(resources=(2,), places=(2,))
    """
    everything = range(len(may_take))
    return tuple(
        row
        for rivals in _parts(may_take, everything)
        for row in _every_row(may_take, rivals.resources)
        if row.resources == tuple(r for r in everything if may_take[r] <= set(row.places))
        and len(_parts(may_take, row.resources)) == 1
    )


def broken_rows(
    may_take: MayTake, aboard: Sequence[int], capacity: Sequence[int]
) -> list[CapacityConstraint]:
    """Return who competes for too few places, in groups that share no place.

    The groups' excesses add up to the load that the best seating leaves without a place.

    >>> from refdarp.fleet.seating import broken_rows
    >>> broken_rows([frozenset({0, 1}), frozenset({1})], aboard=(2, 1), capacity=(1, 1))
    [CapacityConstraint(resources=(0, 1), places=(0, 1))]
    """
    present = [resource for resource, amount in enumerate(aboard) if amount > 0]
    worst = (
        max(_every_row(may_take, rivals.resources), key=lambda row: row.over(aboard, capacity))
        for rivals in _parts(may_take, present)
    )
    return _parts(may_take, [resource for row in worst for resource in row.resources])


def _every_row(may_take: MayTake, resources: Sequence[int]) -> Iterable[CapacityConstraint]:
    """Yield the row of each subset, the smallest first, from the empty one."""
    for size in range(len(resources) + 1):
        for subset in combinations(resources, size):
            yield _row(may_take, subset)


def _row(may_take: MayTake, resources: Sequence[int]) -> CapacityConstraint:
    places = {place for resource in resources for place in may_take[resource]}
    return CapacityConstraint(tuple(sorted(resources)), tuple(sorted(places)))


def _parts(may_take: MayTake, resources: Iterable[int]) -> list[CapacityConstraint]:
    """Group the resources so that no two groups may take the same place."""
    parts: list[CapacityConstraint] = []
    for resource in resources:
        rivals = [part for part in parts if may_take[resource] & set(part.places)]
        joined = [resource, *(other for part in rivals for other in part.resources)]
        parts = [*(part for part in parts if part not in rivals), _row(may_take, joined)]
    return sorted(parts)
