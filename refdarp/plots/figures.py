"""Whole figures, sized to what they show, and their files."""

import io
import warnings
from itertools import accumulate
from math import ceil
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from refdarp.formats.files import check_writable, naming, write_atomically
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance
from refdarp.paper.split import LabelLimitError, split
from refdarp.plan import Plan
from refdarp.plots.graph import plot_graph
from refdarp.plots.load import plot_load
from refdarp.plots.routes import MAX_NUMBERED_STOPS, plot_routes
from refdarp.plots.selection import select_routes
from refdarp.plots.style import label
from refdarp.plots.timetable import plot_timetable
from refdarp.plots.tradeoff import plot_tradeoff

MAX_TIMETABLE_ROWS = 600
_MAX_PANELS = 24
# Without a date or a version, the same picture is the same file.
_METADATA = {".png": {"Software": None}, ".svg": {"Date": None, "Creator": None}}


def draw(
    picture: str,
    instance: Instance,
    plan: Plan,
    vehicle: int | None = None,
    feasible_only: bool = False,
) -> Figure:
    """Draw a plan. For `load`, `graph` and `tradeoff`, the list is its routes, end to end."""
    if vehicle is not None and picture not in ("routes", "timetable"):
        raise InputError("bad-option", "--vehicle applies to routes and timetable only")
    if feasible_only and picture not in ("graph", "tradeoff"):
        raise InputError("bad-option", "--feasible-only applies to graph and tradeoff only")
    if picture == "routes":
        return _routes(instance, plan, vehicle)
    if picture == "timetable":
        return _timetable(instance, plan, vehicle)
    sequence = [node for route in plan.routes for node in route.stops]
    width = 7.5 if len(sequence) <= 16 else 12
    if picture == "load":
        figure = _figure(width, 2.8)
        plot_load(figure.subplots(), instance, sequence)
        return figure
    try:
        result = split(instance, sequence, feasible_only=feasible_only)
    except LabelLimitError as error:
        raise InputError(error.code, f"{error}. --feasible-only keeps fewer") from None
    ends = list(accumulate(len(route.stops) for route in plan.routes if route.stops))
    if picture == "graph":
        figure = _figure(width, width / 2.2)
        is_path = all(map(result.graph.has_edge, [0, *ends], ends))
        plot_graph(figure.subplots(), result, ends[:-1] if is_path else None)
    else:
        figure = _figure(7.5, 4 if len(result.splits) <= 50 else 5.5)
        plot_tradeoff(figure.subplots(), result.splits, ends[:-1])
    return figure


def _figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def _routes(instance: Instance, plan: Plan, vehicle: int | None) -> Figure:
    """Draw one map, or a map for each vehicle where one would be a tangle."""
    routes = select_routes(instance, plan, vehicle)
    stops = sum(len(route.stops) for route in routes.values())
    if stops <= MAX_NUMBERED_STOPS or not 1 < len(routes) <= _MAX_PANELS:
        figure = _figure(6.5, 4.8) if stops <= 16 else _figure(9.5, 8)
        plot_routes(figure.subplots(), instance, plan, vehicle)
        return figure
    columns = min(4, ceil(len(routes) ** 0.5))
    rows = ceil(len(routes) / columns)
    figure = _figure(4.2 * columns, 4.2 * rows + 0.7)
    for panel, k in enumerate(routes, start=1):
        ax = figure.add_subplot(rows, columns, panel)
        plot_routes(ax, instance, plan, k, numbered=False)
        ax.set_title(f"vehicle {k}", loc="left", fontsize=11)
        if legend := ax.get_legend():
            legend.remove()
    handles, labels = ax.get_legend_handles_labels()
    figure.legend(handles[1:], labels[1:], loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(f"Routes of {label(instance.name) or 'the plan'}", parse_math=False)
    return figure


def _timetable(instance: Instance, plan: Plan, vehicle: int | None) -> Figure:
    routes = select_routes(instance, plan, vehicle).values()
    rows = sum(1 + len(route.stops) // 2 for route in routes)
    if rows > MAX_TIMETABLE_ROWS:
        message = f"the timetable has {rows} rows, and the limit is {MAX_TIMETABLE_ROWS}"
        raise InputError("too-large", f"{message}: choose a --vehicle")
    figure = (
        _figure(8.5, 1.7 + 0.25 * max(rows, 6)) if rows <= 30 else _figure(12, 1.5 + 0.15 * rows)
    )
    plot_timetable(figure.subplots(), instance, plan, vehicle)
    return figure


def check_picture_path(path: Path) -> None:
    with naming(path):
        if path.suffix.lower() not in _METADATA:
            raise InputError("bad-extension", "the name must end in .png or .svg")
    check_writable(path)


def save(figure: Figure, path: Path) -> None:
    check_picture_path(path)
    suffix, image = path.suffix.lower(), io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "refdarp"}), warnings.catch_warnings():
        # A PNG shows a box for a letter that the font lacks; the request's number is beside it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format=suffix[1:], dpi=120, metadata=_METADATA[suffix])
    write_atomically(path, image.getvalue())
