"""`refdarp evaluate`."""

from typing import Annotated

import typer

from refdarp.backends.registry import get_backend
from refdarp.checker.explain import no_roads
from refdarp.cli.console import emit_json, print_table, say
from refdarp.cli.options import (
    BackendOption,
    InstanceArgument,
    JsonOption,
    ReadingOption,
    parse_numbers,
)
from refdarp.cli.remarks import faults
from refdarp.cli.steps.evaluation import trace_evaluation
from refdarp.cli.steps.trace import AllStepsOption, StepsOption, requested_trace
from refdarp.cli.tables import criteria_cells, print_timetable, say_unit
from refdarp.experiments.benchmarks import load_problem
from refdarp.fleet.problem import FleetInstance
from refdarp.formats.results import evaluation_json
from refdarp.formats.text import printable
from refdarp.model.notation import notation_of
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Criteria
from refdarp.solvers import paper_steps


def evaluate(
    source: InstanceArgument,
    trip: Annotated[str, typer.Option(help='The stops, without the depot: "10 11 35 34".')],
    reading: ReadingOption = "standard",
    backend: BackendOption = "reference",
    as_json: JsonOption = False,
    vehicle: Annotated[
        int | None,
        typer.Option(min=1, help="In a mixed fleet, the number of the vehicle that drives."),
    ] = None,
    steps: StepsOption = False,
    all_steps: AllStepsOption = False,
) -> None:
    """Compute the timetable and the criteria of one trip."""
    trace = requested_trace(steps, all_steps, as_json, backend)
    problem = load_problem(source)
    if vehicle is None and isinstance(problem, FleetInstance) and len(problem.pools) > 1:
        message = f"the fleet is mixed, so say who drives: --vehicle 1 to {problem.vehicles}"
        raise InputError("mixed-fleet", message)
    vehicle, notation = vehicle or 1, notation_of(problem)
    pool, stops = paper_steps.pool_of(problem, vehicle), parse_numbers(trip, "--trip")
    result = paper_steps.evaluate(problem, pool, stops, get_backend(backend), reading)
    if gaps := [each.message for each in no_roads(problem, stops, vehicle)]:
        # A missing road is stored as a very long drive, so the times and the cost mean nothing.
        if as_json:
            blank = dict.fromkeys(evaluation_json(result))
            verdict = {"nodes": stops, "feasible": False, "reading": reading, "no_road": gaps}
            emit_json(
                "refdarp-evaluation", {**blank, "vehicle": vehicle, **verdict, **trace.members()}
            )
        else:
            say("\n- ".join(["Infeasible, with no timetable.", *map(printable, gaps)]))
        raise typer.Exit(1)
    view = paper_steps.view_of(problem, pool)
    if trace.wanted:
        trace_evaluation(trace, notation, view, stops, reading)
    if as_json:
        named = {"vehicle": vehicle} if isinstance(problem, FleetInstance) else {}
        members = evaluation_json(result, notation)
        emit_json("refdarp-evaluation", {**named, **members, "reading": reading, **trace.members()})
    else:
        trace.print()
        print_timetable(notation, view, result)
        say()
        print_table(Criteria._fields, [criteria_cells(notation, result.criteria)])
        say_unit(notation)
        words = "Feasible" if result.feasible else "Infeasible"
        if isinstance(problem, FleetInstance):
            words += f" for {printable(problem.vehicle_name(vehicle))}"
        if reading == "paper":
            words += " under the reading `paper`"
        say(f"\n{words}. Cost {notation.cost(result.cost)}.")
        for fault in faults(problem, vehicle, result):
            say(f"- {printable(fault)}")
    raise typer.Exit(0 if result.feasible else 1)
