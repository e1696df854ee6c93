"""Which arcs a better plan can take at all, by the reduced costs of the linear relaxation."""

from collections.abc import Mapping
from math import inf

import networkx as nx

from refdarp.solvers.exact.events import Arc, Event


def affordable(reduced_cost: Mapping[Arc, float], room: float) -> list[Arc]:
    """Return the arcs on some path from a start to an end whose reduced cost is within `room`.

    A plan costs at least the relaxation's bound plus the reduced costs of its arcs, which are never
    negative. If `room` is the gap between that bound and the best plan, no better plan is lost.
    """
    graph: nx.DiGraph[Event] = nx.DiGraph()
    for arc, cost in reduced_cost.items():
        if cost <= room:
            graph.add_edge(arc.tail, arc.head, weight=cost)
    before = _distances(graph, [event for event in graph if event.is_start])
    after = _distances(graph.reverse(copy=False), [event for event in graph if event.is_end])
    return [
        arc
        for arc, cost in reduced_cost.items()
        if before.get(arc.tail, inf) + cost + after.get(arc.head, inf) <= room
    ]


def _distances(graph: "nx.DiGraph[Event]", sources: list[Event]) -> dict[Event, float]:
    return dict(nx.multi_source_dijkstra_path_length(graph, sources)) if sources else {}
