"""`refdarp solve`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from refdarp import solving
from refdarp.cli.console import emit_json, print_table, progress_bar, say
from refdarp.cli.options import BackendOption, InstanceArgument, JsonOption, parse_numbers
from refdarp.experiments.benchmarks import load_instance
from refdarp.formats.plans import check_solution_path, write_solution
from refdarp.formats.results import solution_json
from refdarp.formats.text import printable
from refdarp.paper.problem import Instance
from refdarp.solution import Method, Objective, Solution


def solve(
    source: InstanceArgument,
    method: Annotated[
        Method, typer.Option(help="The heuristic and the best cut, it alone, or a search.")
    ] = "split",
    order: Annotated[
        str | None, typer.Option(help='The order in which requests are inserted: "3 1 2".')
    ] = None,
    backend: BackendOption = "reference",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json, .res, .sol or .csv file.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(help="memetic: time limit, 10 if none.")] = None,
    iterations: Annotated[int | None, typer.Option(help="memetic: a repeatable limit.")] = None,
    seed: Annotated[int | None, typer.Option(help="memetic: 0 if none.")] = None,
    objective: Annotated[Objective | None, typer.Option(help="memetic: cost if none.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Plan trips that serve every request."""
    instance = load_instance(source)
    if output is not None:
        check_solution_path(output)
    with progress_bar("Solving") as progress:
        solution = solving.solve(
            instance,
            method,
            order=None if order is None else parse_numbers(order, "--order"),
            backend=backend,
            objective=objective,
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            progress=progress,
        )
    # Whichever of printing and writing fails, the other still keeps the result.
    try:
        if as_json:
            emit_json("refdarp-solution", solution_json(instance, solution))
        else:
            _print_solution(instance, solution)
    finally:
        if output is not None:
            write_solution(instance, solution, output)
    raise typer.Exit(0 if solution.feasible else 1)


def _print_solution(instance: Instance, solution: Solution) -> None:
    say(f"{printable(instance.name)}: {instance.n} requests, method {solution.method}\n")
    for k, trip in enumerate(solution.trips, start=1):
        say(f"  trip {k}: {' '.join(map(str, trip.nodes))}")
    say()
    rows = [(str(k), trip.cost, trip.criteria) for k, trip in enumerate(solution.trips, start=1)]
    print_table(
        ["trip", "cost", *solution.criteria._fields],
        ([k, cost, *z] for k, cost, z in [*rows, ("all", solution.cost, solution.criteria)]),
    )
    if solution.front:
        say("\nThe non-dominated plans found:")
        print_table(
            ["vehicles", "cost", "TRT", "TD", "TWT"],
            ([plan.vehicles, plan.cost, *plan.criteria[:3]] for plan in solution.front),
        )
    say()
    for remark in _remarks(instance, solution):
        say(remark)


def _remarks(instance: Instance, solution: Solution) -> Iterator[str]:
    verdict = "Feasible" if solution.feasible else "Infeasible"
    yield f"{verdict}. Vehicles: {solution.vehicles} of {solution.fleet}. Cost {solution.cost:.2f}."
    for each in solution.unplaced:
        names = instance.request_names
        name = f" ({names[each.request - 1]})" if names else ""
        yield printable(f"Request {each.request}{name} fits in no trip. {each.reason}")
    if (solution.heuristic_vehicles or 0) > solution.fleet:
        yield (
            f"The heuristic needs {solution.heuristic_vehicles} vehicles, "
            f"and the fleet has {solution.fleet}."
        )
    if solution.method == "split" and not solution.feasible:
        yield (
            "No cut of its list within the fleet is feasible. This one has a total violation of "
            f"{solution.criteria.violation:.2f}"
            + (
                ", the least possible."
                if solution.proven_best_cut
                else "; the list is too long to try every cut, so it is not proven best."
            )
        )
    if solution.interrupted:
        yield "The search was interrupted: this is the best plan so far."
    if not solution.feasible and solution.method == "memetic":
        yield "The search found no feasible plan: this is the least violating one that it saw."
    elif not solution.feasible and not solution.unplaced:
        yield "--method memetic searches for a plan that fits the fleet."
