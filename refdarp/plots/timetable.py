"""Each vehicle's day: a row for the vehicle, then one for each request that it serves."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import evaluate
from refdarp.paper.load import load_profile
from refdarp.paper.problem import DEPOT, Instance, excess
from refdarp.paper.validation import validate_trip
from refdarp.plan import Plan, Route
from refdarp.plots.selection import select_routes
from refdarp.plots.style import GREY, INK, ORANGE, SKY, finish, label

# From the back to the front: the colour, and the edges across the row, which is 1 high.
_KINDS = {
    "pickup window": ("#b9e4d0", -0.46, 0.46),
    "delivery window": ("#e6d0ec", -0.46, 0.46),
    "trip": (GREY, -0.1, 0.1),
    "ride": (SKY, -0.16, 0.16),
    "wait": (ORANGE, -0.24, 0.24),
    "service": (INK, -0.24, 0.24),
    "violation": ("#e00000", 0.24, 0.5),
}


class _Bar(NamedTuple):
    kind: str
    request: int  # 0 for the vehicle's own row
    start: float
    end: float
    remark: str = ""


def plot_timetable(ax: Axes, instance: Instance, plan: Plan, vehicle: int | None = None) -> None:
    """Draw windows, waits, rides and violations, at the plan's own times if it states them.

    Otherwise the times are those of `evaluate`. A window that spans the whole picture is left out.
    """
    names: list[str] = []
    bars: list[tuple[int, _Bar]] = []
    for k, route in select_routes(instance, plan, vehicle).items():
        try:
            validate_trip(instance, route.stops)
        except InputError as error:
            raise InputError(error.code, f"route {k} has no timetable: {error}") from None
        requests = [0, *filter(instance.is_pickup, route.stops)]
        rows = {request: row for row, request in enumerate(requests, start=len(names))}
        ax.axhline(len(names) - 0.55, color=GREY, lw=0.6)
        names += [f"vehicle {k}", *(_name(instance, request) for request in requests[1:])]
        bars += ((rows[bar.request], bar) for bar in _bars(instance, route))
    if not bars:
        raise InputError("empty-list", "the plan has no stops, so it has no timetable")
    _draw(ax, bars)
    _add_remarks(ax, bars)
    ax.set_yticks(range(len(names)), names, fontsize=8, parse_math=False)
    for tick in ax.get_yticklabels():
        tick.set_fontweight("bold" if tick.get_text().startswith("vehicle") else "normal")
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", labeltop=len(names) > 40)
    ax.grid(axis="x", color="#eeeeee")
    ax.set_axisbelow(True)
    finish(ax, f"Timetable of {label(instance.name) or 'the plan'}", "time", legend_below=True)


def _name(instance: Instance, request: int) -> str:
    if instance.request_names:
        return f"{request}: {label(instance.request_names[request - 1])}"
    return f"{request} → {request + instance.n}"


def _bars(instance: Instance, route: Route) -> Iterator[_Bar]:
    nodes = (DEPOT, *route.stops, DEPOT)
    if route.B is not None and len(route.B) == len(nodes):
        B, blur = [each.value for each in route.B], 2 * max(each.rounding for each in route.B)
    else:
        B, blur = list(evaluate(instance, route.stops).timetable.B), 0.0
    D = [begin + instance.service[node] for begin, node in zip(B, nodes, strict=True)]
    position = {node: k for k, node in enumerate(nodes)}

    def beyond(request: int, start: float, end: float, remark: str) -> Iterator[_Bar]:
        if excess(end, start + blur):
            yield _Bar("violation", request, start, end, f"{remark} {end - start:.2f}")

    yield _Bar("trip", 0, B[0], B[-1])
    yield from beyond(0, B[0] + instance.max_duration, B[-1], "trip too long by")
    for k, (node, aboard) in enumerate(zip(nodes, load_profile(instance, nodes), strict=True)):
        request = node - instance.n if instance.is_delivery(node) else node
        last = k == len(nodes) - 1
        opens, closes = (
            instance.return_window if last else (instance.earliest[node], instance.latest[node])
        )
        arrival = D[k - 1] + instance.time(nodes[k - 1], node) if k else B[0]
        yield from beyond(request, B[k], opens, "early by")
        yield from beyond(request, closes, B[k], "late by")
        yield from beyond(request, B[k], arrival, "served before arrival by")
        if excess(B[k], arrival + blur):
            yield _Bar("wait", 0, arrival, B[k])
        if node != DEPOT:
            yield _Bar(
                "pickup window" if node == request else "delivery window", request, opens, closes
            )
            yield from (_Bar("service", row, B[k], D[k]) for row in (0, request))
        if instance.is_delivery(node):
            boarded = D[position[request]]
            yield _Bar("ride", request, boarded, B[k])
            yield from beyond(
                request, boarded + instance.ride_limit(request), B[k], "ride too long by"
            )
        elif aboard > instance.capacity:
            yield _Bar("violation", request, B[k], B[k + 1], f"{aboard} aboard")


def _draw(ax: Axes, bars: list[tuple[int, _Bar]]) -> None:
    times = [t for _, bar in bars if bar.kind in ("trip", "service") for t in (bar.start, bar.end)]
    first, last = min(times), max(times)
    margin = 0.03 * (last - first) or 1.0
    for kind, (color, top, bottom) in _KINDS.items():
        boxes = [
            [
                (bar.start, row + top),
                (bar.end, row + top),
                (bar.end, row + bottom),
                (bar.start, row + bottom),
            ]
            for row, bar in bars
            if bar.kind == kind and not ("window" in kind and bar.start <= first <= last <= bar.end)
        ]
        if boxes:  # the edge keeps a bar of no length in sight
            ax.add_collection(PolyCollection(boxes, color=color, linewidth=0.6, label=kind))
    ax.set_xlim(first - margin, last + margin)


def _add_remarks(ax: Axes, bars: list[tuple[int, _Bar]]) -> None:
    """Put each violation in words, in the margin of its row."""
    remarks: defaultdict[int, list[str]] = defaultdict(list)
    for row, bar in bars:
        if bar.remark:
            remarks[row].append(bar.remark)
    if remarks:
        margin = ax.secondary_yaxis("right")
        words = [", ".join(each) for each in remarks.values()]
        margin.set_yticks(list(remarks), words, fontsize=8, color=_KINDS["violation"][0])
