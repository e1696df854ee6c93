"""Every best way to cut a node list into trips, and to give each trip a vehicle type."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

import networkx as nx

from refdarp.fleet.evaluation import evaluate
from refdarp.fleet.labels import FleetLabel, non_dominated
from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.paper.evaluation import Reading, misses_a_window, validate_reading
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria, Node, Progress
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition, LabelLimitError
from refdarp.paper.validation import validate_sequence


@dataclass(frozen=True)
class FleetDecomposition(Decomposition):
    """A path in H: the cuts, and a type for each trip."""

    types: tuple[VehicleType, ...]


@dataclass(frozen=True)
class FleetSplitResult:
    """The non-dominated decompositions, and the multigraph H that they were read from.

    `graph.edges[i, j, p]["weight"]` is the `Criteria` of the trip for `fleet.pools[p]`, and
    `graph.nodes[j]["labels"]` is the list of `FleetLabel`s on node j.
    """

    splits: tuple[FleetDecomposition, ...]
    graph: nx.MultiDiGraph[int]


@dataclass(frozen=True)
class FleetSplitStep:
    """What Split did at one delimiter j."""

    position: int  # j
    arcs: dict[tuple[int, int], Criteria]  # z_ijp, by i and the index p in `fleet.pools`
    kept: tuple[FleetLabel, ...]
    dropped: tuple[tuple[FleetLabel, int], ...]  # each with the index in `kept` of what beat it


def split(
    fleet: FleetInstance,
    sequence: Sequence[Node],
    reading: Reading = "standard",
    *,
    feasible_only: bool = False,
    label_limit: int = DEFAULT_LABEL_LIMIT,
    progress: Progress | None = None,
    on_step: Callable[[FleetSplitStep], object] | None = None,
) -> FleetSplitResult:
    """Return the non-dominated ways to serve the list λ with the vehicles of the fleet.

    Parameters
    ----------
    fleet
        The data.
    sequence, reading, feasible_only, label_limit, progress
        As in `refdarp.split`.
    on_step
        Called with a `FleetSplitStep` after each delimiter.

    Returns
    -------
    FleetSplitResult
        The splits, each with a vehicle type for each trip, and the multigraph H.

    Raises
    ------
    InputError
        If the list is malformed (PROB-5), or the reading is unknown.
    LabelLimitError
        If a node needs more than `label_limit` labels. Each further type multiplies the labels.

    Examples
    --------
    >>> from refdarp.examples import ambulance_and_cars
    >>> from refdarp.fleet import split
    >>> result = split(ambulance_and_cars, [1, 4, 2, 3, 5, 6], feasible_only=True)
    >>> [(each.cuts, [used.name for used in each.types]) for each in result.splits]
    [((2,), ['car', 'ambulance'])]
    """
    types = [pool.type for pool in fleet.pools]
    views = [fleet.seen_by(each) for each in types]
    validate_reading(reading)
    validate_sequence(views[0], sequence)
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_nodes_from((position, {"labels": []}) for position in range(len(sequence) + 1))
    graph.nodes[0]["labels"] = [FleetLabel(tuple(each.count for each in types), Criteria())]

    starts = [0]
    for j in delimiters(views[0], sequence):
        # The trip through nodes i+1 to j has an arc for each type (FLEET-7).
        for i in starts:
            for pool, each in enumerate(types):
                if feasible_only and misses_a_window(views[pool], sequence[i:j], reading):
                    continue
                weight = evaluate(fleet, each, sequence[i:j], reading).criteria
                if weight.feasible or not feasible_only:
                    graph.add_edge(i, j, key=pool, weight=weight)
        starts.append(j)

        # A label crosses an arc if it has a vehicle of the arc's type left (FLEET-8).
        arcs = {(i, p): arc["weight"] for i, _, p, arc in graph.in_edges(j, keys=True, data=True)}
        candidates = (
            label.extend(j, pool, weight)
            for (i, pool), weight in arcs.items()
            for label in graph.nodes[i]["labels"]
            if label.vehicles_left[pool] > 0
        )
        dropped: list[tuple[FleetLabel, int]] = []
        kept = list(islice(non_dominated(candidates, dropped), label_limit + 1))
        if len(kept) > label_limit:
            raise LabelLimitError.at(j, label_limit)
        graph.nodes[j]["labels"] = kept
        if on_step:
            on_step(FleetSplitStep(j, arcs, tuple(kept), tuple(dropped)))
        if progress:
            progress(j, len(sequence))

    final: list[FleetLabel] = graph.nodes[len(sequence)]["labels"]
    return FleetSplitResult(tuple(_decomposition(label, types) for label in final), graph)


def _decomposition(label: FleetLabel, types: Sequence[VehicleType]) -> FleetDecomposition:
    """Read the cuts and the types from a label on the last node (FLEET-10)."""
    path = label.path()
    cuts = tuple(step.position for step in path[:-1])
    return FleetDecomposition(cuts, label.criteria, tuple(types[step.pool] for step in path))
