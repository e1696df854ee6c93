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
    when no more arcs from i can be of use. The work stops early past `label_limit`.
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
    while top - start <= label_limit:
        used, coming = float(vehicles), 0
        for arc in range(arcs):
            if cursor[arc] < stop[arc]:
                used = min(used, labels[cursor[arc], USED])
                coming += stop[arc] - cursor[arc]
        if used >= vehicles:
            break
        if top + coming > len(labels):
            labels = _grown(labels, top, 2 * (top + coming))
        level = top
        top = _add_level(labels, start, level, used, weights[:arcs], cursor, stop)
        _sort(labels, level, top)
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

            # Whichever beat the last candidate is likely to beat this one.
            if winner < top and _beats(labels, winner, top):
                continue
            rival = top - 1
            while rival >= start and not _beats(labels, rival, top):
                rival -= 1
            if rival >= start:
                winner = rival
                continue
            kept = level
            for row in range(level, top + 1):
                if row == top or not _beats(labels, top, row):
                    if kept < row:
                        _swap(labels, kept, row)
                    kept += 1
            top = kept
    return top


@kernel
def _beats(labels: Floats, a: int, b: int) -> bool:
    """Return whether row a, which uses no more vehicles, puts row b out (SPLIT-4, SPLIT-5)."""
    worse = False
    for column in range(_SCORES):
        worse |= labels[a, column] > labels[b, column]
    return not worse and (labels[a, USED] < labels[b, USED] or _precedes(labels, a, b))


@kernel
def _precedes(labels: Floats, a: int, b: int) -> bool:
    """Compare by score, then by father: the order in which the reference meets equal labels."""
    column = 0
    while column < _SCORES and labels[a, column] == labels[b, column]:
        column += 1
    column = column if column < _SCORES else FATHER
    precedes: bool = labels[a, column] < labels[b, column]
    return precedes


@kernel
def _sort(labels: Floats, start: int, top: int) -> None:
    """Sort by selection: it moves few rows, and compares no more than the filter did."""
    for row in range(start, top - 1):
        least = row
        for other in range(row + 1, top):
            if _precedes(labels, other, least):
                least = other
        _swap(labels, row, least)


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
