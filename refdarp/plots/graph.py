"""The auxiliary graph H (§2.3), with its nodes on a line."""

from collections.abc import Sequence
from itertools import pairwise
from math import sqrt

from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from refdarp.fleet.labels import FleetLabel
from refdarp.paper.errors import InputError
from refdarp.paper.labels import Label
from refdarp.paper.split import SplitResult
from refdarp.plots.style import BLUE, GREY, INK, ORANGE, finish

MAX_LISTED_LABELS = 12  # on one node

_Arc = tuple[int, int]


def plot_graph(
    ax: Axes,
    result: SplitResult,
    cuts: Sequence[int] | None = None,
    *,
    digits: int = 2,
    labels: bool = False,
) -> None:
    """Draw the auxiliary graph H, with feasible trips above the line and the others below.

    Only position 0 and the delimiters have arcs, so the other nodes are left out.

    Parameters
    ----------
    ax
        The axes to draw on.
    result
        The result of `refdarp.split`.
    cuts
        The cuts of a path to highlight.
    digits
        The decimals of a duration. A crowded graph gets two fewer.
    labels
        Write each node's labels below the graph. Each node then needs a width of 2.5 inches.

    Raises
    ------
    InputError
        If `cuts` is not a path in the graph.
    """
    arcs: list[_Arc] = sorted(result.graph.edges)
    last = max(result.graph.nodes)
    path = [] if cuts is None else list(pairwise((0, *cuts, last)))
    for i, j in path:
        if not result.graph.has_edge(i, j):
            raise InputError("bad-option", f"the graph has no arc from position {i} to {j}")
    nodes = _drawn_nodes(result)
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
    bottom = -0.8 if len(feasible) < len(arcs) else -0.2
    for node in nodes if labels else ():
        ax.plot([x[node]] * 2, [0, bottom], color=GREY, lw=0.6, ls=":", zorder=0)
        text = _label_list(result.labels(node), digits)
        frame = {"boxstyle": "round", "fc": "white", "ec": GREY}
        ax.text(
            x[node],
            bottom,
            text,
            ha="center",
            va="top",
            ma="left",
            family="monospace",
            size=7.5,
            bbox=frame,
        )
    ax.set(xlim=(-0.6, len(nodes) - 0.4), ylim=(bottom, 1.1))
    finish(ax, "The auxiliary graph H: positions in the list, and the TD of trips between them")
    ax.set_axis_off()


def width_with_labels(result: SplitResult, digits: int) -> float:
    """Return the width in inches of a figure in which no two lists of labels overlap."""
    lists = [_label_list(result.labels(node), digits) for node in _drawn_nodes(result)]
    characters = max(len(line) for text in lists for line in text.splitlines())
    return 1.6 + (len(lists) + 0.2) * (0.066 * characters + 0.2)


def _drawn_nodes(result: SplitResult) -> list[int]:
    return sorted({0, max(result.graph.nodes), *(end for arc in result.graph.edges for end in arc)})


def _label_list(labels: Sequence[Label | FleetLabel], digits: int) -> str:
    """Return a small table: the vehicles left, the three objectives and the summed violations."""
    if not labels:
        return "no label"
    rows = [["left", "TRT", "TD", "TWT", "viol."]]
    for label in labels[:MAX_LISTED_LABELS]:
        z = label.criteria
        values = (f"{value:.{digits}f}" for value in (*z[:3], z.violation))
        left = label.vehicles_left
        rows.append([str(left) if isinstance(left, int) else ",".join(map(str, left)), *values])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [" ".join(map(str.rjust, row, widths)) for row in rows]
    if len(labels) > MAX_LISTED_LABELS:
        lines.append(f"and {len(labels) - MAX_LISTED_LABELS} more")
    return "\n".join(lines)
