"""The auxiliary graph H (§2.3), with its nodes on a line."""

from collections.abc import Sequence
from itertools import pairwise
from math import sqrt

from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from refdarp.paper.errors import InputError
from refdarp.paper.split import SplitResult
from refdarp.plots.style import BLUE, GREY, INK, ORANGE, finish

_Arc = tuple[int, int]


def plot_graph(
    ax: Axes, result: SplitResult, cuts: Sequence[int] | None = None, *, digits: int = 2
) -> None:
    """Draw feasible trips above the line and the others below, and the path that `cuts` gives.

    Only position 0 and the delimiters have arcs, so the other nodes are left out. Durations get
    `digits` decimals, or two fewer where the graph is crowded.
    """
    arcs: list[_Arc] = sorted(result.graph.edges)
    last = max(result.graph.nodes)
    path = [] if cuts is None else list(pairwise((0, *cuts, last)))
    for i, j in path:
        if not result.graph.has_edge(i, j):
            raise InputError("bad-option", f"the graph has no arc from position {i} to {j}")
    nodes = sorted({0, last, *(end for arc in arcs for end in arc)})
    x = {node: k for k, node in enumerate(nodes)}
    feasible = {arc for arc in arcs if result.weight(*arc).feasible}

    def height(arc: _Arc) -> float:
        span = x[arc[1]] - x[arc[0]]
        # Long trips are mostly infeasible, and must not crowd out the feasible ones.
        return sqrt(span / longest[True]) if arc in feasible else -0.7 * sqrt(span / longest[False])

    def draw(group: list[_Arc], color: str, width: float, name: str) -> None:
        points: list[tuple[float, float]] = []
        for i, j in group:
            bulge = height((i, j)) * 4 / 3  # a cubic curve rises to 3/4 of its control points
            points += (x[i], 0), (x[i], bulge), (x[j], bulge), (x[j], 0)
        if group:
            curves = Path(points, [Path.MOVETO, *[Path.CURVE4] * 3] * len(group))
            ax.add_patch(PathPatch(curves, fill=False, color=color, lw=width))
            ax.plot([], [], color=color, lw=max(width, 1), label=name)

    longest = {
        kind: max((x[j] - x[i] for i, j in arcs if ((i, j) in feasible) == kind), default=1)
        for kind in (True, False)
    }
    few = len(nodes) <= 12
    draw([arc for arc in arcs if arc in feasible], BLUE, 1.1 if few else 0.6, "feasible trip")
    draw(
        [arc for arc in arcs if arc not in feasible], GREY, 1.1 if few else 0.15, "infeasible trip"
    )
    draw(path, ORANGE, 2.8, "chosen path")
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}
    for i, j in arcs if len(nodes) <= 7 else path:
        TD = f"{result.weight(i, j).TD:.{digits if few else max(digits - 2, 0)}f}"
        ax.text((x[i] + x[j]) / 2, height((i, j)), TD, ha="center", va="center", size=8, bbox=box)
    size = 20 if few else min(15, 640 / len(nodes))
    ax.plot(range(len(nodes)), [0] * len(nodes), "o", ms=size, mfc="white", mec=INK, mew=0.8)
    for node in nodes if size >= 9 else ():
        ax.text(x[node], 0, str(node), ha="center", va="center_baseline", size=size * 0.47)
    ax.set(xlim=(-0.6, len(nodes) - 0.4), ylim=(-0.8 if len(feasible) < len(arcs) else -0.2, 1.1))
    finish(ax, "The auxiliary graph H: positions in the list, and the TD of trips between them")
    ax.set_axis_off()
