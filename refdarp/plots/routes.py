"""Routes on a map."""

from collections.abc import Sequence
from itertools import pairwise
from math import hypot
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from refdarp.fleet.problem import Problem, as_fleet
from refdarp.model.notation import notation_of
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT
from refdarp.plots.selection import select_routes
from refdarp.plots.style import GREY, INK, RED, colour, finish, label, vehicle_label

MAX_NUMBERED_STOPS = 50

_Point: TypeAlias = tuple[float, float]


def plot_routes(
    ax: Axes, instance: Problem, plan: Plan, vehicle: int | None = None, *, numbered: bool = True
) -> None:
    """Draw the routes of a plan on a map.

    Parameters
    ----------
    ax, instance, plan
        The axes to draw on, the data, and the plan.
    vehicle
        Draw only the route of this vehicle, counted from 1. The other stops become grey dots.
    numbered
        Write the node numbers, if there are at most 50 stops.

    Raises
    ------
    InputError
        If the instance has no coordinates, or the plan names an unknown node or vehicle.
    """
    fleet, notation, points = as_fleet(instance), notation_of(instance), map_points(instance)
    routes = select_routes(instance, plan, vehicle)
    shown = {node for route in routes.values() for node in route.stops} - {DEPOT}
    served = {node for route in plan.routes for node in route.stops}

    def mark(places: Sequence[int], marker: str, color: str, size: float, name: str = "") -> None:
        if places:
            x, y = zip(*(points[place] for place in places), strict=True)
            ax.plot(x, y, ls="", marker=marker, color=color, ms=size, label=name or "_")

    def at(nodes: Sequence[int]) -> list[int]:
        return [fleet.place[node] for node in nodes]

    stops = range(1, 2 * instance.n + 1)
    mark(at(sorted(served.intersection(stops) - shown)), ".", GREY, 2)
    kinds = {k: fleet.type_of(k if fleet is instance else 1) for k in routes}
    for index, (k, route) in enumerate(routes.items()):
        visited = (fleet.place[node] if node else kinds[k].start for node in route.stops)
        places, color = [kinds[k].start, *visited, kinds[k].end], colour(k - 1)
        path = [points[place] for place in places]
        name = vehicle_label(instance, k) if index < 12 else "_"
        ax.plot(*zip(*path, strict=True), color=color, lw=1.1, label=name)
        for a, b in pairwise(places):
            if notation.is_no_road(fleet.travel_time(a, b)):
                leg = zip(points[a], points[b], strict=True)
                ax.plot(*leg, color=RED, lw=4, ls=":", label="no road")
        mark(at([node for node in route.stops if instance.is_pickup(node)]), "^", color, 6)
        mark(at([node for node in route.stops if instance.is_delivery(node)]), "o", color, 5)
        if len(shown) <= MAX_NUMBERED_STOPS:
            _arrows(ax, path, color)
    left_out = [node for node in stops if node not in served]
    if numbered and len(shown) <= MAX_NUMBERED_STOPS:
        nodes = shown.union(left_out) if len(shown) + len(left_out) <= MAX_NUMBERED_STOPS else shown
        _numbers(ax, points, {node: points[fleet.place[node]] for node in sorted(nodes)}, instance)
    ax.plot([], [], "^", color=INK, label="pickup")
    ax.plot([], [], "o", color=INK, ms=5, label="delivery")
    homes = list(kinds.values()) or fleet.types
    starts, ends = {each.start for each in homes}, {each.end for each in homes}
    only_depots = all(points[each.start] == points[each.end] for each in homes)
    mark(sorted(starts), "s", INK, 7, "depot" if only_depots else "start")
    mark([] if only_depots else sorted(ends), "D", INK, 6, "end")
    mark(at(left_out), "x", RED, 7, "not served")
    ax.set_aspect(notation.aspect, adjustable="datalim")
    ax.margins(0.07)
    axes = ("longitude", "latitude") if notation.geographic else ()
    finish(ax, f"Routes of {label(instance.name) or 'the plan'}", *axes)
    if notation.geographic:
        ax.xaxis.set_major_locator(MaxNLocator(5))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _degrees((x + 180) % 360 - 180)))
        ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: _degrees(y)))


def _degrees(angle: float) -> str:
    return f"{round(angle, 6):z.9g}°"


def map_points(problem: Problem) -> Sequence[_Point]:
    """Return each place's position. Longitudes on both sides of 180° are kept together."""
    points = problem.coordinates
    if points is None:
        raise InputError("no-coordinates", "a map needs coordinates, and the instance has none")
    if notation_of(problem).geographic and max(points)[0] - min(points)[0] > 180:
        return [(x % 360, y) for x, y in points]
    return points


def _numbers(
    ax: Axes, points: Sequence[_Point], stops: dict[int, _Point], problem: Problem
) -> None:
    """Number the stops. Those too close to be told apart share a label."""
    aspect = notation_of(problem).aspect
    width, height = (max(axis) - min(axis) for axis in zip(*points, strict=True))
    near = max(width, aspect * height) / 50
    groups: dict[_Point, list[int]] = {}
    for node, (x, y) in stops.items():
        first = next((p for p in groups if hypot(p[0] - x, aspect * (p[1] - y)) <= near), (x, y))
        groups.setdefault(first, []).append(node)
    for first, group in groups.items():
        text, size = ", ".join(map(str, group)), 9 if len(stops) <= 16 else 8
        ax.annotate(text, first, (4, 4), textcoords="offset points", fontsize=size)


def _arrows(ax: Axes, path: list[_Point], color: str) -> None:
    for (x0, y0), (x1, y1) in pairwise(path):
        tail, head = ((x0 + part * (x1 - x0), y0 + part * (y1 - y0)) for part in (0.54, 0.55))
        style = {"arrowstyle": "->", "color": color, "shrinkA": 0, "shrinkB": 0}
        if tail != head:
            ax.annotate("", head, tail, arrowprops=style)
