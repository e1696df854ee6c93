"""`refdarp plot`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from refdarp.cli.console import progress_bar, say
from refdarp.cli.options import BackendOption, InstanceArgument
from refdarp.experiments.benchmarks import load_instance
from refdarp.extras import require_extra
from refdarp.formats.plans import read_plan
from refdarp.formats.text import printable
from refdarp.plan import Plan


def plot(
    source: InstanceArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .png or .svg file.")],
    plan_path: Annotated[
        Path | None, typer.Argument(metavar="PLAN", help="By default, the plan of `solve`.")
    ] = None,
    picture: Annotated[
        Literal["routes", "timetable", "load", "graph", "tradeoff"] | None,
        typer.Option(
            metavar="NAME",
            help="routes, timetable, load, graph or tradeoff. By default routes, or timetable "
            "if there are no coordinates.",
        ),
    ] = None,
    vehicle: Annotated[
        int | None, typer.Option(min=1, help="routes, timetable: draw this vehicle alone.")
    ] = None,
    feasible_only: Annotated[
        bool, typer.Option("--feasible-only", help="graph, tradeoff: leave out infeasible trips.")
    ] = False,
    backend: BackendOption = "reference",
) -> None:
    """Draw a plan, or the ways to split its list."""
    require_extra("plot", "drawing")
    from refdarp.plots.figures import check_picture_path, draw, save
    from refdarp.solving import solve

    instance = load_instance(source)
    check_picture_path(output)
    with progress_bar("Drawing") as progress:
        if plan_path is None:
            solution = solve(instance, backend=backend, progress=progress)
            plan = Plan.of(trip.nodes for trip in solution.trips)
        else:
            plan = read_plan(plan_path, instance)
        picture = picture or ("routes" if instance.coordinates else "timetable")
        save(draw(picture, instance, plan, vehicle, feasible_only), output)
    say(printable(f"Wrote {output}."))
