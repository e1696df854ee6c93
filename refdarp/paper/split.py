"""Section 2.3, second half: every best way to cut a node list into trips."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import networkx as nx

from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import Reading, evaluate, misses_a_window, validate_reading
from refdarp.paper.labels import Label, non_dominated
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria, Instance, Node, Progress, Trip
from refdarp.paper.validation import validate_sequence

DEFAULT_LABEL_LIMIT = 3000


@dataclass(frozen=True)
class Decomposition:
    """One way to cut the list: a path from 0 to 2n in H."""

    cuts: tuple[int, ...]  # the list is cut after each of these positions, counted from 1
    criteria: Criteria

    @property
    def vehicles(self) -> int:
        return len(self.cuts) + 1

    @property
    def feasible(self) -> bool:
        return self.criteria.feasible

    def trips(self, sequence: Sequence[Node]) -> tuple[Trip, ...]:
        """Return the pieces of the list that was split."""
        return tuple(tuple(sequence[i:j]) for i, j in pairwise((0, *self.cuts, len(sequence))))


@dataclass(frozen=True)
class SplitResult:
    """The non-dominated decompositions, and the auxiliary graph H that they were read from.

    `graph.edges[i, j]["weight"]` is the `Criteria` z_ij, and `graph.nodes[j]["labels"]` is the
    list of `Label`s on node j.
    """

    splits: tuple[Decomposition, ...]
    graph: nx.DiGraph[int, dict[str, list[Label]], dict[str, Criteria]]

    def weight(self, i: int, j: int) -> Criteria:
        """Return z_ij, the weight of an arc of H."""
        return self.graph.edges[i, j]["weight"]

    def labels(self, j: int) -> list[Label]:
        """Return the labels on a node of H."""
        return self.graph.nodes[j]["labels"]


@dataclass(frozen=True)
class SplitStep:
    """What Split did at one delimiter j."""

    position: int  # j
    arcs: dict[int, Criteria]  # z_ij, by i
    kept: tuple[Label, ...]
    dropped: tuple[tuple[Label, int], ...]  # each with the index in `kept` of what beat it


class LabelLimitError(InputError):
    """Split stopped, because a node of H would hold more labels than allowed."""

    @classmethod
    def at(cls, position: int, label_limit: int) -> LabelLimitError:
        message = f"Split needs more than {label_limit} labels at position {position} of the list"
        return cls("label-limit", message)


def split(
    instance: Instance,
    sequence: Sequence[Node],
    reading: Reading = "standard",
    *,
    feasible_only: bool = False,
    label_limit: int = DEFAULT_LABEL_LIMIT,
    progress: Progress | None = None,
    on_step: Callable[[SplitStep], object] | None = None,
) -> SplitResult:
    """Return the non-dominated ways to serve the list λ with at most K vehicles (§2.3).

    For m delimiters, Split evaluates m(m+1)/2 trips. The labels can grow exponentially with m.

    Parameters
    ----------
    instance, reading
        As in `evaluate`.
    sequence
        The node list λ: all 2n nodes, each pickup before its delivery.
    feasible_only
        Leave the arcs of infeasible trips out of H (SPLIT-7).
    label_limit
        The most labels that one node of H may hold.
    progress
        Called after each delimiter with its position, and 2n.
    on_step
        Called with a `SplitStep` after each delimiter.

    Returns
    -------
    SplitResult
        The splits, and the auxiliary graph H with its labels.

    Raises
    ------
    InputError
        If the list is malformed (PROB-5), or the reading is unknown.
    LabelLimitError
        If a node needs more than `label_limit` labels.

    Examples
    --------
    >>> from refdarp import split
    >>> from refdarp.examples import two_requests
    >>> [(each.cuts, each.criteria.TD) for each in split(two_requests, [1, 3, 2, 4]).splits]
    [((), 46.0), ((2,), 18.0)]
    """
    validate_reading(reading)
    validate_sequence(instance, sequence)
    graph: nx.DiGraph[int, dict[str, list[Label]], dict[str, Criteria]] = nx.DiGraph()
    graph.add_nodes_from((position, {"labels": []}) for position in range(len(sequence) + 1))
    graph.nodes[0]["labels"] = [Label(instance.vehicles, Criteria())]

    starts = [0]
    for j in delimiters(instance, sequence):
        # Arc (i, j) is the trip through nodes i+1 to j (SPLIT-1), if it is wanted (SPLIT-7).
        if feasible_only:
            starts = [i for i in starts if not misses_a_window(instance, sequence[i:j], reading)]
        for i in starts:
            weight = evaluate(instance, sequence[i:j], reading).criteria
            if weight.feasible or not feasible_only:
                graph.add_edge(i, j, weight=weight)
        starts.append(j)

        # Each label that still has a vehicle crosses each arc (SPLIT-2); the best are kept.
        arcs = {i: arc["weight"] for i, arc in graph.pred[j].items()}
        candidates = (
            label.extend(j, weight)
            for i, weight in arcs.items()
            for label in graph.nodes[i]["labels"]
            if label.vehicles_left > 0
        )
        dropped: list[tuple[Label, int]] = []
        kept = list(islice(non_dominated(candidates, dropped), label_limit + 1))
        if len(kept) > label_limit:
            raise LabelLimitError.at(j, label_limit)
        graph.nodes[j]["labels"] = kept
        if on_step:
            on_step(SplitStep(j, arcs, tuple(kept), tuple(dropped)))
        if progress:
            progress(j, len(sequence))

    final: list[Label] = graph.nodes[len(sequence)]["labels"]
    return SplitResult(tuple(Decomposition(label.cuts(), label.criteria) for label in final), graph)
