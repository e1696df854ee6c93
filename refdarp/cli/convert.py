"""`refdarp convert`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from refdarp.cli.console import say
from refdarp.cli.options import InstanceArgument
from refdarp.experiments.benchmarks import load_instance
from refdarp.formats.instances import is_json_path, write_instance
from refdarp.formats.text import printable


def convert(
    source: InstanceArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .json file, or classic text.")],
    drop_names: Annotated[
        bool, typer.Option("--drop-names", help="Leave out the names of the requests.")
    ] = False,
) -> None:
    """Write an instance as JSON or as classic text."""
    instance = load_instance(source)
    write_instance(replace(instance, request_names=()) if drop_names else instance, output)
    if output != Path("/dev/stdout"):
        say(printable(f"Wrote {output}: {instance.n} requests."))
        if not is_json_path(output) and instance.name != output.stem:
            say(printable(f"Classic text takes its file's name, so {instance.name!r} is not kept."))
