"""`refdarp split`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from refdarp.backends.registry import get_backend
from refdarp.cli.console import emit_json, print_table, progress_bar, say
from refdarp.cli.options import (
    BackendOption,
    InstanceArgument,
    JsonOption,
    ReadingOption,
    parse_numbers,
)
from refdarp.experiments.benchmarks import load_instance
from refdarp.paper.errors import InputError
from refdarp.paper.labels import on_grid
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition, LabelLimitError


def split(
    source: InstanceArgument,
    sequence: Annotated[
        str | None, typer.Option(help="All 2n nodes. By default, the heuristic's list.")
    ] = None,
    reading: ReadingOption = "standard",
    feasible_only: Annotated[
        bool, typer.Option("--feasible-only", help="Use only trips that break no limit.")
    ] = False,
    label_limit: Annotated[
        int, typer.Option(min=1, help="Stop if one node needs more labels than this.")
    ] = DEFAULT_LABEL_LIMIT,
    backend: BackendOption = "reference",
    as_json: JsonOption = False,
) -> None:
    """List the non-dominated ways to cut a node list into trips."""
    instance, engine = load_instance(source), get_backend(backend)
    if sequence is None:
        with progress_bar("Inserting") as progress:
            built = engine.insertion_heuristic(instance, None, reading, progress=progress)
        nodes = [node for trip in built.covering_trips(instance) for node in trip]
    else:
        nodes = parse_numbers(sequence, "--sequence")
    try:
        with progress_bar("Splitting") as progress:
            found = engine.split(
                instance,
                nodes,
                reading,
                feasible_only=feasible_only,
                label_limit=label_limit,
                progress=progress,
            )
    except LabelLimitError as error:
        way_out = "For the best cut alone, use `solve`" if feasible_only else "Try --feasible-only"
        raise InputError(error.code, f"{error}. {way_out}, or raise --label-limit.") from error

    splits = sorted(found, key=lambda each: (on_grid(each.criteria.violation), each.criteria.TD))
    if as_json:
        rows = [
            {
                "vehicles": each.vehicles,
                "criteria": each.criteria._asdict(),
                "feasible": each.feasible,
                "cuts": each.cuts,
            }
            for each in splits
        ]
        emit_json("refdarp-split", {"reading": reading, "sequence": nodes, "splits": rows})
    else:
        _print_splits(nodes, splits)
    raise typer.Exit(0 if any(each.feasible for each in splits) else 1)


def _print_splits(nodes: Sequence[int], splits: Sequence[Decomposition]) -> None:
    say(f"List: {' '.join(map(str, nodes))}")
    feasible = sum(each.feasible for each in splits)
    say(f"Non-dominated splits within the fleet: {len(splits)}. Feasible: {feasible}.")
    if not splits:
        return
    say()
    print_table(
        ["#", "K'", *splits[0].criteria._fields],
        ([k, each.vehicles, *each.criteria] for k, each in enumerate(splits, start=1)),
    )
    say("\nCut after positions:")
    for k, each in enumerate(splits, start=1):
        say(f"  #{k}: {' '.join(map(str, each.cuts)) or 'none'}")
