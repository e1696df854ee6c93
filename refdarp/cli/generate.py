"""`refdarp generate`."""

from pathlib import Path
from typing import Annotated

import typer

from refdarp.experiments import generator
from refdarp.formats.files import check_output
from refdarp.formats.instances import MAX_REQUESTS, check_extension, format_instance, write_instance


def generate(
    requests: Annotated[
        int, typer.Option("--requests", "-n", min=1, max=MAX_REQUESTS, help="How many requests.")
    ] = 24,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same instance.")] = 0,
    vehicles: Annotated[
        int | None, typer.Option(min=1, help="The default is one for every ten requests, plus one.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write JSON (.json) or Cordeau's format (.txt)."),
    ] = None,
) -> None:
    """Generate a random instance that resembles the benchmarks."""
    if output is not None:
        check_extension(output)
        check_output(output)
    instance = generator.generate(requests, seed, vehicles)
    if output is None:
        print(format_instance(instance), end="")
    else:
        write_instance(instance, output)
