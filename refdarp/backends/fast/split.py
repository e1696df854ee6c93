"""Split (§2.3), with no graph: the labels of all nodes are rows of one table.

A node's labels are built by rising number of vehicles. A candidate is tested as it comes, so only
the survivors are stored and sorted.
"""

import numpy as np

from refdarp.backends.fast.compiling import kernel
from refdarp.backends.fast.model import Floats, Integers, Model, first_departure, travel
from refdarp.backends.fast.schedule import STOP, is_feasible, weigh
from refdarp.paper.labels import GRID_STEPS_PER_UNIT

# A row holds the seven criteria on the grid (SPLIT-3), then these.
_SCORES = 7
CRITERIA, USED, FATHER, POSITION, WIDTH = 7, 14, 15, 16, 17

# A sketch packs the seven scores, coarsened to 8 bits, into one integer, with a guard bit above
# each. One subtraction then shows, for most pairs of labels, that neither beats the other.
_GUARDS = sum(256 << 9 * column for column in range(_SCORES))


@kernel
def label_node(
    model: Model,
    sequence: Integers,
    ends: Integers,
    node: int,
    first: Integers,
    alive: Integers,
    labels: Floats,
    vehicles: int,
    label_limit: int,
    paper: bool,
    feasible_only: bool,
) -> Floats:
    """Add the labels at position `ends[node]`; return the table, which may have moved.

    The labels of node i are the rows from `first[i]` up to `first[i + 1]`. `alive[i]` is cleared
    when no more arcs from i can be of use. The work stops early above `label_limit`.
    """
    nodes, times, limits = model
    stops, position = np.empty(ends[node] + 2, STOP), np.empty(len(nodes), np.int64)
    weights = np.empty((node, _SCORES), np.float64)
    # For each arc, the rows that have yet to cross it. Short arcs tend to win, so they go first.
    cursor, stop = np.empty(node, np.int64), np.empty(node, np.int64)
    arcs = 0
    for i in range(node - 1, -1, -1):
        if not alive[i]:
            continue
        trip = sequence[ends[i] : ends[node]]
        stranded = first[i] == first[i + 1] or labels[first[i], USED] >= vehicles
        if stranded or (feasible_only and _is_hopeless(model, trip, paper)):
            alive[i] = 0
            continue
        weight = weigh(nodes, times, limits, trip, paper, stops, position)
        if is_feasible(weight) or not feasible_only:
            for column in range(_SCORES):
                weights[arcs, column] = weight[column]
            cursor[arcs], stop[arcs] = first[i], first[i + 1]
            arcs += 1

    start = top = first[node]
    ceiling, coming = np.ones(_SCORES, np.float64), 0
    for arc in range(arcs):
        coming += stop[arc] - cursor[arc]
        for row in range(cursor[arc], stop[arc]):
            for column in range(_SCORES):
                value = labels[row, CRITERIA + column] + weights[arc, column]
                ceiling[column] = max(ceiling[column], value)
    if top + coming > len(labels):
        labels = _grown(labels, top, 2 * top + coming)
    sketches = np.empty(coming, np.int64)  # of this node's rows
    while top - start <= label_limit:
        used = float(vehicles)
        for arc in range(arcs):
            if cursor[arc] < stop[arc]:
                used = min(used, labels[cursor[arc], USED])
        if used >= vehicles:
            break
        top = _add_level(labels, sketches, ceiling, start, top, used, weights[:arcs], cursor, stop)
    _sort(labels, start, top)
    for row in range(start, top):
        labels[row, POSITION] = ends[node]
    first[node + 1] = top
    return labels


@kernel
def _is_hopeless(model: Model, trip: Integers, paper: bool) -> bool:
    """Return whether no trip that starts with these stops is feasible."""
    nodes, times, limits = model
    previous, leaves, busy = 0, first_departure(nodes, paper), 0.0
    for node in trip:
        data, leg = nodes[node], travel(nodes, times, previous, node)
        begin = max(leaves + leg, data["opens"])
        busy += leg + data["service"]
        if begin > data["closes"] or busy > limits.max_duration + limits.margin:
            return True
        previous, leaves = node, begin + data["service"]
    return False


@kernel
def _add_level(
    labels: Floats,
    sketches: Integers,
    ceiling: Floats,
    start: int,
    level: int,
    used: float,
    weights: Floats,
    cursor: Integers,
    stop: Integers,
) -> int:
    """Extend the labels with `used` vehicles, keep the best from row `level`, and return the top.

    The rows from `start` up to `level` are this node's labels with fewer vehicles.
    """
    top, winner = level, start
    for arc in range(len(weights)):
        while cursor[arc] < stop[arc] and labels[cursor[arc], USED] == used:
            father = cursor[arc]
            cursor[arc] += 1
            for column in range(_SCORES):
                value = labels[father, CRITERIA + column] + weights[arc, column]
                labels[top, CRITERIA + column] = value
                labels[top, column] = np.floor(value * GRID_STEPS_PER_UNIT + 0.5)
            labels[top, USED], labels[top, FATHER] = used + 1, father

            # The row that beat the last candidate is likely to beat this candidate too.
            if winner < top and _beats(labels, winner, top):
                continue
            sketch = sketches[top - start] = _sketch(labels, top, ceiling)
            rival = _last_that_may_beat(sketches, top - start, sketch)
            while rival >= 0 and not _beats(labels, start + rival, top):
                rival = _last_that_may_beat(sketches, rival, sketch)
            if rival >= 0:
                winner = start + rival
                continue
            for row in range(top - 1, level - 1, -1):
                if _may_beat(sketch, sketches[row - start]) and _beats(labels, top, row):
                    # The last rival fills the gap, and the candidate moves down after it.
                    _swap(labels, row, top - 1)
                    _swap(labels, top - 1, top)
                    top -= 1
                    sketches[row - start] = sketches[top - start]
                    sketches[top - start] = sketch
            top += 1
    return top


@kernel
def _sketch(labels: Floats, row: int, ceiling: Floats) -> int:
    """Coarsen each score by a rising function, whose root spreads out the small values."""
    sketch = 0
    for column in range(_SCORES):
        share = labels[row, column] / (GRID_STEPS_PER_UNIT * ceiling[column])
        sketch |= int(255 * np.sqrt(min(1.0, max(0.0, share)))) << 9 * column
    return sketch


@kernel
def _may_beat(first: int, second: int) -> bool:
    return ((second | _GUARDS) - first) & _GUARDS == _GUARDS


@kernel
def _last_that_may_beat(sketches: Integers, below: int, sketch: int) -> int:
    index = below - 1
    while index >= 0 and not _may_beat(sketches[index], sketch):
        index -= 1
    return index


@kernel
def _beats(labels: Floats, a: int, b: int) -> bool:
    """Return whether row a, which uses no more vehicles, puts row b out (SPLIT-4, SPLIT-5).

    Of equal labels, the reference meets first the one whose father comes first.
    """
    worse, better = False, labels[a, USED] < labels[b, USED]
    for column in range(_SCORES):
        worse |= labels[a, column] > labels[b, column]
        better |= labels[a, column] < labels[b, column]
    beats: bool = (not worse) & (better | (labels[a, FATHER] < labels[b, FATHER]))
    return beats


@kernel
def _sort(labels: Floats, start: int, top: int) -> None:
    """Put rows, which are in order of vehicles already, in order of score: a Shell sort."""
    gap = top - start
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for row in range(start + gap, top):
            while row - gap >= start and labels[row - gap, USED] == labels[row, USED]:
                column = 0
                while column < _SCORES - 1 and labels[row - gap, column] == labels[row, column]:
                    column += 1
                if labels[row - gap, column] <= labels[row, column]:
                    break
                _swap(labels, row - gap, row)
                row -= gap


@kernel
def _swap(labels: Floats, a: int, b: int) -> None:
    for column in range(WIDTH):
        labels[a, column], labels[b, column] = labels[b, column], labels[a, column]


@kernel
def _grown(labels: Floats, filled: int, rows: int) -> Floats:
    grown = np.empty((rows, WIDTH), np.float64)
    for row in range(filled):
        for column in range(WIDTH):
            grown[row, column] = labels[row, column]
    return grown
