"""Routes on a map."""

from collections.abc import Sequence
from itertools import pairwise
from math import dist

from matplotlib.axes import Axes

from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Instance
from refdarp.plan import Plan
from refdarp.plots.selection import select_routes
from refdarp.plots.style import GREY, INK, RED, colour, finish, label

MAX_NUMBERED_STOPS = 50


def plot_routes(
    ax: Axes, instance: Instance, plan: Plan, vehicle: int | None = None, *, numbered: bool = True
) -> None:
    """Draw every route, or that of one vehicle (from 1) among the stops of the others."""
    points = instance.coordinates
    if points is None:
        raise InputError("no-coordinates", "a map needs coordinates, and the instance has none")
    routes = select_routes(instance, plan, vehicle)
    shown = {node for route in routes.values() for node in route.stops}
    served = {node for route in plan.routes for node in route.stops}

    def mark(nodes: list[int], marker: str, color: str, size: float, name: str = "") -> None:
        if nodes:
            x, y = zip(*(points[node] for node in nodes), strict=True)
            ax.plot(x, y, ls="", marker=marker, color=color, ms=size, label=name or "_")

    stops = range(1, 2 * instance.n + 1)
    mark(sorted(served.intersection(stops) - shown), ".", GREY, 2)
    for index, (k, route) in enumerate(routes.items()):
        path, color = [points[node] for node in (DEPOT, *route.stops, DEPOT)], colour(k - 1)
        name = f"vehicle {k}" if index < 12 else "_"
        ax.plot(*zip(*path, strict=True), color=color, lw=1.1, label=name)
        mark([node for node in route.stops if instance.is_pickup(node)], "^", color, 6)
        mark([node for node in route.stops if instance.is_delivery(node)], "o", color, 5)
        if len(shown) <= MAX_NUMBERED_STOPS:
            _arrows(ax, path, color)
    if numbered and len(shown) <= MAX_NUMBERED_STOPS:
        _numbers(ax, points, sorted(shown))
    ax.plot([], [], "^", color=INK, label="pickup")
    ax.plot([], [], "o", color=INK, ms=5, label="delivery")
    mark([DEPOT], "s", INK, 7, "depot")
    mark([node for node in stops if node not in served], "x", RED, 7, "not served")
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.07)
    finish(ax, f"Routes of {label(instance.name) or 'the plan'}")


def _numbers(ax: Axes, points: Sequence[tuple[float, float]], nodes: list[int]) -> None:
    """Number the stops. Those too close to be told apart share a label."""
    near = max(max(axis) - min(axis) for axis in zip(*points, strict=True)) / 50
    groups: dict[int, list[int]] = {}
    for node in nodes:
        first = next((k for k in groups if dist(points[k], points[node]) <= near), node)
        groups.setdefault(first, []).append(node)
    for first, group in groups.items():
        text, size = ", ".join(map(str, group)), 9 if len(nodes) <= 16 else 8
        ax.annotate(text, points[first], (4, 4), textcoords="offset points", fontsize=size)


def _arrows(ax: Axes, path: list[tuple[float, float]], color: str) -> None:
    for (x0, y0), (x1, y1) in pairwise(path):
        tail, head = ((x0 + part * (x1 - x0), y0 + part * (y1 - y0)) for part in (0.54, 0.55))
        style = {"arrowstyle": "->", "color": color, "shrinkA": 0, "shrinkB": 0}
        if tail != head:
            ax.annotate("", head, tail, arrowprops=style)
