"""Arguments that several commands take."""

import re
from typing import Annotated

import typer

from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import Reading

InstanceArgument = Annotated[
    str,
    typer.Argument(metavar="INSTANCE", help="A file, `example`, or a benchmark such as pr01."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
BackendOption = Annotated[
    str, typer.Option("--backend", help="The implementation: reference, fast or an installed one.")
]
AllowUnservedOption = Annotated[
    bool,
    typer.Option("--allow-unserved", help="Allow a plan to leave requests unserved."),
]
ReadingOption = Annotated[
    Reading,
    typer.Option("--reading", help="`paper` evaluates a late trip as the authors did (EVAL-9)."),
]


def parse_numbers(text: str, option: str) -> list[int]:
    """Read whole numbers separated by spaces or commas.

    >>> from refdarp.cli.options import parse_numbers
    >>> parse_numbers("[3, 1 2]", "--order")
    [3, 1, 2]
    """
    words = text.strip().strip("[]()").replace(",", " ").split()
    for word in words:
        if not re.fullmatch(r"-?[0-9]{1,18}", word):
            raise InputError("bad-number", f"{option}: {word[:30]!r} is not a whole number")
    return [int(word) for word in words]
