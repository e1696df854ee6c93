"""The one best way to cut a node list within the fleet: least violation, then least TD.

Both are sums over trips, so this is a shortest path in H, and Split's whole front is not needed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple, TypeAlias

from refdarp.backends.protocol import Backend
from refdarp.paper.evaluation import misses_a_window
from refdarp.paper.labels import on_grid
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria, Instance, Node, Progress, Trip, excess, total
from refdarp.paper.validation import validate_sequence

# When no feasible cut fits the fleet: how many stops, over all arcs, may be evaluated.
WORK_LIMIT = 1_500_000
_BATCH = 2000

_Arc: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Cut:
    trips: tuple[Trip, ...]
    proven: bool  # False if the work limit left arcs unexamined


class _Path(NamedTuple):
    violation: float
    duration: float
    end: int
    before: "_Path | None"


def best_cut(
    instance: Instance,
    sequence: Sequence[Node],
    backend: Backend,
    *,
    work_limit: int = WORK_LIMIT,
    progress: Progress | None = None,
) -> Cut:
    """Return the best cut of `sequence` into at most K trips; of equals, the one with fewest."""
    validate_sequence(instance, sequence)
    positions = [0, *delimiters(instance, sequence)]

    def weigh(arcs: list[_Arc]) -> Iterator[tuple[_Arc, Criteria]]:
        for start in range(0, len(arcs), _BATCH):
            batch = arcs[start : start + _BATCH]
            weights = backend.evaluate_batch(instance, [sequence[i:j] for i, j in batch])
            yield from zip(batch, weights, strict=True)
            if progress:
                progress(start + len(batch), len(arcs))

    hopeful = list(_hopeful_arcs(instance, sequence, positions))
    weights = {arc: weight for arc, weight in weigh(hopeful) if weight.feasible}
    ends, proven = _shortest_path(weights, len(sequence), instance.vehicles), True
    if ends is None:
        arcs, proven = _affordable_arcs(positions, instance.vehicles, work_limit)
        weights.update(weigh([arc for arc in arcs if arc not in weights]))
        ends = _shortest_path(weights, len(sequence), instance.vehicles)
    assert ends is not None  # the affordable arcs hold a path
    return Cut(tuple(tuple(sequence[i:j]) for i, j in pairwise(ends)), proven)


def _hopeful_arcs(
    instance: Instance, sequence: Sequence[Node], positions: list[int]
) -> Iterator[_Arc]:
    """Yield every arc that may be feasible. No longer trip mends a late or overlong one."""
    for index, i in enumerate(positions):
        for j in positions[index + 1 :]:
            stops = sequence[i:j]
            busy = total(instance.service[a] + instance.time(a, b) for a, b in pairwise(stops))
            if excess(busy, instance.max_duration) or misses_a_window(instance, stops, "standard"):
                break
            yield i, j


def _affordable_arcs(
    positions: list[int], vehicles: int, work_limit: int
) -> tuple[list[_Arc], bool]:
    """Return the arcs to evaluate, and whether they are all that a path could use.

    An even cut comes first, so that there is a path. Then come the arcs nearest to it in length.
    """
    last, pieces = positions[-1], len(positions) - 1
    if vehicles == 1:
        return [(0, last)], True
    trips = min(vehicles, pieces)
    even = list(pairwise(positions[pieces * k // trips] for k in range(trips + 1)))
    usable = ((i, j) for i, j in combinations(positions, 2) if vehicles > 2 or i == 0 or j == last)
    chosen = dict.fromkeys(even)
    for i, j in sorted(usable, key=lambda arc: abs(arc[1] - arc[0] - last / trips)):
        work_limit -= j - i
        if work_limit < 0:
            return list(chosen), False
        chosen[i, j] = None
    return list(chosen), True


def _shortest_path(weights: dict[_Arc, Criteria], last: int, vehicles: int) -> list[int] | None:
    """Return the positions on the best path from 0 to `last` of at most `vehicles` arcs."""
    leaving: defaultdict[int, list[tuple[int, float, float]]] = defaultdict(list)
    for (i, j), weight in weights.items():
        leaving[i].append((j, weight.violation, weight.TD))
    # paths[j][k] is the best path to position j with k trips.
    paths: defaultdict[int, dict[int, _Path]] = defaultdict(dict)
    paths[0][0] = _Path(0.0, 0.0, 0, None)
    for i in sorted(leaving):
        for used, path in _worth_their_vehicles(paths.pop(i, {})):
            for j, violation, duration in leaving[i] if used < vehicles else ():
                longer = _Path(path.violation + violation, path.duration + duration, j, path)
                rival = paths[j].get(used + 1)
                if rival is None or _is_better(longer, rival):
                    paths[j][used + 1] = longer
    if not paths[last]:
        return None
    step: _Path | None = _worth_their_vehicles(paths[last])[-1][1]
    ends = []
    while step is not None:
        ends.append(step.end)
        step = step.before
    return ends[::-1]


def _worth_their_vehicles(paths: dict[int, _Path]) -> list[tuple[int, _Path]]:
    """Return the paths that beat all those with fewer trips. The best comes last."""
    kept: list[tuple[int, _Path]] = []
    for used in sorted(paths):
        if not kept or _is_better(paths[used], kept[-1][1]):
            kept.append((used, paths[used]))
    return kept


def _is_better(path: _Path, rival: _Path) -> bool:
    if (more := on_grid(path.violation) - on_grid(rival.violation)) != 0:
        return more < 0
    return on_grid(path.duration) < on_grid(rival.duration)
