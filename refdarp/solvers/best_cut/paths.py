"""The best path through weighed arcs that uses no more vehicles than each pool has."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple, TypeAlias

from refdarp.paper.labels import on_grid
from refdarp.solvers.best_cut.arcs import Arc

# How often paths may be extended by an arc. Beyond that, a position keeps only some paths.
STEP_LIMIT = 2_000_000
_LEAST_WIDTH = 8

_Usage: TypeAlias = tuple[int, ...]
"""The vehicles taken from each pool. It is empty where they are not counted."""


class Weight(NamedTuple):
    violation: float
    duration: float


class _Path(NamedTuple):
    rank: tuple[int, int, int]  # violation and duration on the grid, then trips: lower is better
    violation: float
    duration: float
    arc: Arc | None = None
    before: "_Path | None" = None

    def arcs(self) -> list[Arc]:
        arcs, path = [], self
        while path.arc and path.before:
            arcs.append(path.arc)
            path = path.before
        return arcs[::-1]


def shortest_path(
    weights: Mapping[Arc, Weight], last: int, counts: Sequence[int], known: Sequence[Arc]
) -> tuple[list[Arc] | None, bool]:
    """Return the best path from 0 to `last`, if one was found, and whether all were compared.

    If `known` is such a path, the result is no worse.
    """
    search = _Search(weights, last, counts, known)
    best = search.best_path(counting=False)
    if best and any(used > counts[pool] for pool, used in Counter(a.pool for a in best).items()):
        best = search.best_path(counting=True)
    return best, search.complete


class _Search:
    def __init__(
        self, weights: Mapping[Arc, Weight], last: int, counts: Sequence[int], known: Sequence[Arc]
    ) -> None:
        self.last, self.counts, self.vehicles, self.complete = last, counts, sum(counts), True
        self.width = max(_LEAST_WIDTH, STEP_LIMIT // (len(weights) + 1))
        self.leaving: defaultdict[int, list[tuple[Arc, Weight]]] = defaultdict(list)
        self.fewest: dict[int, float] = {last: 0}  # the trips from a position to the end
        for arc in sorted(weights, reverse=True):
            if arc.j in self.fewest:
                self.leaving[arc.i].append((arc, weights[arc]))
                self.fewest[arc.i] = min(self.fewest.get(arc.i, inf), 1 + self.fewest[arc.j])
        self.known: dict[int, _Usage] = {}
        used = (0,) * len(counts)
        for arc in known:
            used = self.known[arc.j] = _changed(used, arc.pool, 1)

    def best_path(self, counting: bool) -> list[Arc] | None:
        """Keep the best path to each position: for each usage, or without `counting` just one."""
        paths: defaultdict[int, dict[_Usage, _Path]] = defaultdict(dict)
        paths[0][(0,) * len(self.counts) if counting else ()] = _Path((0, 0, 0), 0.0, 0.0)
        for i in sorted(self.leaving):
            arcs = self.leaving[i][::-1]
            for used, path in self._promising(i, paths.pop(i, {})).items():
                trips = path.rank[2] + 1
                usages = {
                    pool: used and _changed(used, pool, 1)
                    for pool, count in enumerate(self.counts)
                    if not counting or used[pool] < count
                }
                spare = self.vehicles - trips if counting else inf
                for arc, weight in arcs:
                    if arc.pool not in usages or self.fewest[arc.j] > spare:
                        continue
                    violation = path.violation + weight.violation
                    duration = path.duration + weight.duration
                    rank = on_grid(violation), on_grid(duration), trips
                    rival = paths[arc.j].get(usages[arc.pool])
                    if rival is None or rank < rival.rank:
                        paths[arc.j][usages[arc.pool]] = _Path(rank, violation, duration, arc, path)
        best = min(paths[self.last].values(), key=lambda path: path.rank, default=None)
        return None if best is None else best.arcs()

    def _promising(self, i: int, paths: dict[_Usage, _Path]) -> dict[_Usage, _Path]:
        """Drop the paths that gain nothing by one of their vehicles, then keep at most `width`."""

        def is_worth_it(used: _Usage) -> bool:
            leaner = (paths.get(_changed(used, pool, -1)) for pool in range(len(used)))
            return not any(each and each.rank < paths[used].rank for each in leaner)

        kept = list(filter(is_worth_it, paths))
        if len(kept) > self.width:
            self.complete = False
            kept = self._by_promise(i, sorted(kept, key=lambda used: paths[used].rank))
            del kept[self.width :]
        if (pinned := self.known.get(i)) in paths:
            kept.append(pinned)
        return {used: paths[used] for used in kept}

    def _by_promise(self, i: int, best_first: list[_Usage]) -> list[_Usage]:
        """Order by standing among those with as many trips, then by an even use of the fleet."""
        spare = self.vehicles - self.fewest[0]
        even = self.vehicles - self.fewest[i] - spare * (1 - i / self.last)
        seen: Counter[int] = Counter()
        keys = {}
        for used in best_first:
            trips = sum(used)
            keys[used] = seen[trips], abs(trips - even)
            seen[trips] += 1
        return sorted(keys, key=keys.__getitem__)


def _changed(used: _Usage, pool: int, change: int) -> _Usage:
    return (*used[:pool], used[pool] + change, *used[pool + 1 :])
