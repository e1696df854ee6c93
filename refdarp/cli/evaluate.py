"""`refdarp evaluate`."""

from typing import Annotated

import typer

from refdarp.backends.registry import get_backend
from refdarp.cli.console import emit_json, print_table, say
from refdarp.cli.options import (
    BackendOption,
    InstanceArgument,
    JsonOption,
    ReadingOption,
    parse_numbers,
)
from refdarp.experiments.benchmarks import load_instance
from refdarp.formats.results import evaluation_json
from refdarp.paper.evaluation import Evaluation
from refdarp.paper.problem import Criteria, Instance


def evaluate(
    source: InstanceArgument,
    trip: Annotated[str, typer.Option(help='The stops, without the depot: "10 11 35 34".')],
    reading: ReadingOption = "standard",
    backend: BackendOption = "reference",
    as_json: JsonOption = False,
) -> None:
    """Compute the timetable and the criteria of one trip."""
    instance = load_instance(source)
    result = get_backend(backend).evaluate(instance, parse_numbers(trip, "--trip"), reading)
    if as_json:
        emit_json("refdarp-evaluation", {**evaluation_json(result), "reading": reading})
    else:
        _print_timetable(instance, result)
        say()
        print_table(Criteria._fields, [result.criteria])
        say(f"\n{'Feasible' if result.feasible else 'Infeasible'}. Cost {result.cost:.2f}.")
    raise typer.Exit(0 if result.feasible else 1)


def _print_timetable(instance: Instance, result: Evaluation) -> None:
    t = result.timetable
    windows = [(instance.earliest[node], instance.latest[node]) for node in t.node[:-1]]
    windows.append(instance.return_window)
    print_table(
        ["node", "e", "l", "A", "W", "B", "D", "R", "load"],
        (
            [
                node,
                *map(float, windows[k]),
                *(column[k] for column in (t.A, t.W, t.B, t.D)),
                t.R[k] if instance.is_delivery(node) else "",
                t.load[k],
            ]
            for k, node in enumerate(t.node)
        ),
    )
