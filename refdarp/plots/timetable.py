"""Each vehicle's day: a row for the vehicle, then one for each request that it serves."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from refdarp.checker.claims import stated_begins
from refdarp.checker.explain import no_roads
from refdarp.checker.route_check import judge_route
from refdarp.checker.trips import overflows, seen_by
from refdarp.fleet.problem import Problem
from refdarp.model.notation import notation_of
from refdarp.model.plan import UNSTATED, Claim, Plan, Route
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import evaluate
from refdarp.paper.problem import DEPOT, TOLERANCE, Node, excess
from refdarp.paper.validation import validate_trip
from refdarp.plots.clock import show_clock
from refdarp.plots.selection import select_routes, unserved_requests
from refdarp.plots.style import GREY, INK, ORANGE, SKY, finish, label, vehicle_label

# From the back to the front: the colour, and the edges across the row, which is 1 high.
_KINDS = {
    "pickup window": ("#b9e4d0", -0.46, 0.46),
    "delivery window": ("#e6d0ec", -0.33, 0.33),  # lower, so that it cannot hide the other
    "trip": (GREY, -0.1, 0.1),
    "ride": (SKY, -0.16, 0.16),
    "wait": (ORANGE, -0.24, 0.24),
    "service": (INK, -0.24, 0.24),
    "violation": ("#e00000", 0.24, 0.5),
}
_LEFT_OUT = "not served"


class _Bar(NamedTuple):
    kind: str
    request: int  # 0 for the vehicle's own row
    start: float
    end: float
    remark: str = ""


def plot_timetable(ax: Axes, instance: Problem, plan: Plan, vehicle: int | None = None) -> None:
    """Draw time windows, waits, rides and violations.

    The times are the plan's own if it states them, and otherwise those of `evaluate`. A time
    window that spans the whole picture is left out. Unserved requests come last.

    Parameters
    ----------
    ax, instance, plan
        The axes to draw on, the data, and the plan.
    vehicle
        Draw only this vehicle, counted from 1.

    Raises
    ------
    InputError
        If the plan has no stops, or a route has no timetable because it is malformed or has a
        leg with no road.
    """
    names: list[str] = []
    bars: list[tuple[int, _Bar]] = []
    for k, route in select_routes(instance, plan, vehicle).items():
        try:
            _require_timetable(instance, route, k)
        except InputError as error:
            raise InputError(
                error.code, f"route {plan.routes.index(route) + 1} has no timetable: {error}"
            ) from None
        requests = [0, *filter(instance.is_pickup, route.stops)]
        rows = {request: row for row, request in enumerate(requests, start=len(names))}
        ax.axhline(len(names) - 0.55, color=GREY, lw=0.6)
        names += [
            vehicle_label(instance, k),
            *(_name(instance, request) for request in requests[1:]),
        ]
        bars += ((rows[bar.request], bar) for bar in _bars(instance, route, k))
    if not bars:
        raise InputError("empty-list", "the plan has no stops, so it has no timetable")
    if left_out := [] if vehicle else unserved_requests(instance, plan):
        ax.axhline(len(names) - 0.55, color=GREY, lw=0.6)
        names.append(_LEFT_OUT)
        for request in left_out:
            bars += (
                (len(names), _window(instance, node)) for node in (request, request + instance.n)
            )
            names.append(_name(instance, request))
    _draw(ax, bars, len(names) - len(left_out))
    if clock := notation_of(instance).clock:
        show_clock(ax, clock)
    _add_remarks(ax, bars)
    ax.set_yticks(range(len(names)), names, fontsize=8, parse_math=False)
    for tick in ax.get_yticklabels():
        is_heading = tick.get_text().startswith(("vehicle", _LEFT_OUT))
        tick.set_fontweight("bold" if is_heading else "normal")
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", labeltop=len(names) > 40)
    ax.grid(axis="x", color="#eeeeee")
    ax.set_axisbelow(True)
    title = f"Timetable of {label(instance.name) or 'the plan'}"
    finish(ax, title, "" if clock and clock.day else "time", legend_below=True)


def _require_timetable(problem: Problem, route: Route, vehicle: int) -> None:
    validate_trip(seen_by(problem, vehicle), route.stops)
    for gap in no_roads(problem, route.stops, vehicle):
        raise InputError(gap.code, gap.message[0].lower() + gap.message[1:-1])


def _window(problem: Problem, stop: Node) -> _Bar:
    kind = "pickup window" if problem.is_pickup(stop) else "delivery window"
    return _Bar(kind, (stop - 1) % problem.n + 1, problem.earliest[stop], problem.latest[stop])


def _name(instance: Problem, request: int) -> str:
    if instance.request_names:
        return f"{request}: {label(instance.request_names[request - 1])}"
    return f"{request} → {request + instance.n}"


def _begins(problem: Problem, route: Route, vehicle: int) -> tuple[tuple[float, ...], float]:
    """Return B, and how far rounding alone may have moved two of its values apart."""
    instance = seen_by(problem, vehicle)
    columns = [each for each in (route.A, route.W, route.B, route.D) if each is not None]
    is_whole = all(len(each) == len(route.stops) + 2 for each in columns)
    if not is_whole or (stated := stated_begins(instance, route)) is None:
        return evaluate(instance, route.stops).timetable.B, 0.0
    roundings = [claim.rounding for column in columns for claim in column if claim != UNSTATED]
    if _leaves_a_choice(route):  # then take the times that `check` would choose
        timetable = judge_route(problem, replace(route, vehicle=vehicle)).timetable
        has_ranges = any(claim.until is not None for claim in route.B or ())
        if timetable and (timetable.exists or has_ranges) and (nearest := timetable.nearest()):
            return nearest, 4 * TOLERANCE
    return stated, 2 * max(roundings)


def _leaves_a_choice(route: Route) -> bool:
    """Return whether some beginning of service is not stated, or is stated as a range."""

    def is_fixed(column: tuple[Claim, ...] | None) -> bool:
        return column is not None and all(x.is_stated and x.until is None for x in column)

    return not (is_fixed(route.B) or is_fixed(route.D) or (is_fixed(route.A) and is_fixed(route.W)))


def _bars(problem: Problem, route: Route, vehicle: int) -> Iterator[_Bar]:
    instance, notation = seen_by(problem, vehicle), notation_of(problem)
    nodes = (DEPOT, *route.stops, DEPOT)
    B, blur = _begins(problem, route, vehicle)
    if notation.whole and all(begin == int(begin) for begin in B):  # these are exact, as in `check`
        blur = 0.0
    D = [begin + instance.service[node] for begin, node in zip(B, nodes, strict=True)]
    position = {node: k for k, node in enumerate(nodes)}

    def beyond(request: int, start: float, end: float, remark: str) -> Iterator[_Bar]:
        if excess(end, start + blur):
            yield _Bar("violation", request, start, end, f"{remark} {notation.amount(end - start)}")

    yield _Bar("trip", 0, B[0], B[-1])
    yield from beyond(0, B[0] + instance.max_duration, B[-1], "trip too long by")
    for k, node in enumerate(nodes):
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
            yield _window(problem, node)
            yield from (_Bar("service", row, B[k], D[k]) for row in (0, request))
        if instance.is_delivery(node):
            boarded = D[position[request]]
            yield _Bar("ride", request, boarded, B[k])
            yield from beyond(
                request, boarded + instance.ride_limit(request), B[k], "ride too long by"
            )
    for node, each in overflows(problem, route.stops, vehicle):
        if problem.is_pickup(node):
            lacking = label(", ".join(each.resources))
            remark = f"{each.excess} too many in {lacking}" if lacking else f"{each.load} aboard"
            yield _Bar("violation", node, B[position[node]], B[position[node] + 1], remark)


def _draw(ax: Axes, bars: list[tuple[int, _Bar]], first_left_out: int) -> None:
    times = [t for _, bar in bars if bar.kind in ("trip", "service") for t in (bar.start, bar.end)]
    # Of each request that is left out, the narrower window must be in sight.
    windows = [bar for row, bar in bars if row >= first_left_out]
    for pair in zip(windows[::2], windows[1::2], strict=True):
        bar = min(pair, key=lambda each: each.end - each.start)
        if bar.end < min(times) or bar.start > max(times):
            times += bar.start, bar.end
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
        margin.set_yticks(
            list(remarks), words, fontsize=8, parse_math=False, color=_KINDS["violation"][0]
        )
