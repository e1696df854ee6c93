"""`refdarp convert`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from refdarp.cli.console import note, say
from refdarp.cli.options import InstanceArgument
from refdarp.experiments.benchmarks import instance_file, load_problem
from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.bookings import BookingOptions, Bookings, read_bookings
from refdarp.formats.files import check_output
from refdarp.formats.instances import check_extension, is_json_path, write_instance
from refdarp.formats.text import printable, quoted
from refdarp.model.notation.conventions import conventions_of, with_conventions
from refdarp.paper.errors import InputError

_LENGTH = r"([0-9]{1,6}(?:\.[0-9]*)?)"


def convert(
    source: InstanceArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .json file, or classic text.")],
    drop_names: Annotated[
        bool,
        typer.Option("--drop-names", help="Leave out the names of requests, places and vehicles."),
    ] = False,
    bookings: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Take the requests from a sheet. INSTANCE is the fleet."),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADING", help="What a column holds. May be repeated."),
    ] = None,
    pickup_window: Annotated[
        str | None,
        typer.Option(metavar="BEFORE,AFTER", help="Minutes around a pickup time. Default: 0,15."),
    ] = None,
    appointment_window: Annotated[
        str | None,
        typer.Option(metavar="BEFORE,AFTER", help="Minutes around an appointment. Default: 30,0."),
    ] = None,
    service: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", help="Time at a stop, if the sheet has none. Default: 0."),
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, typer.Option(help="How the sheet means 02/03/2026.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet's code page, such as cp1252.")
    ] = None,
) -> None:
    """Write an instance as JSON or as classic text, or make one from a sheet of bookings."""
    if service is not None and not 0 <= service <= 1e6:
        raise InputError("bad-number", f"--service: {service:g} is no length of time")
    options = BookingOptions(
        columns=tuple(map(_mapping, column or ())),
        pickup_window=_margins(pickup_window, "--pickup-window"),
        appointment_window=_margins(appointment_window, "--appointment-window"),
        service=service or 0.0,
        date_order=date_order,
        encoding=encoding,
    )
    if bookings is None and options != BookingOptions():
        raise InputError("bad-option", "the options for a sheet need --bookings")
    check_extension(output)
    check_output(output, [Path(source) if bookings else instance_file(source), bookings])
    read = read_bookings(source, bookings, options) if bookings else None
    problem = read.problem if read else load_problem(source)
    write_instance(_without_names(problem) if drop_names else problem, output)
    tell = note if _is_stdout(output) else say
    for line in _account(read) if read else ():
        tell(printable(line))
    if not _is_stdout(output):
        tell(printable(f"Wrote {output}: {problem.n} request{'s' if problem.n > 1 else ''}."))
        if not is_json_path(output) and problem.name != output.stem:
            tell(printable(f"Classic text takes its file's name, so {problem.name!r} is not kept."))


def _is_stdout(path: Path) -> bool:
    return path in map(Path, ("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"))


def _mapping(text: str) -> tuple[str, str]:
    field, _, heading = (part.strip() for part in text.partition("="))
    if not (field and heading):
        raise InputError("bad-option", f"--column: {quoted(text)} is not FIELD=HEADING")
    return field, heading


def _margins(text: str | None, option: str) -> tuple[float, float] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(rf"-?{_LENGTH}[, ]+\+?{_LENGTH}", text.strip())):
        message = f"{quoted(text)} is not the minutes before and after, such as 5,10"
        raise InputError("bad-option", f"{option}: {message}")
    return float(match[1]), float(match[2])


def _without_names(problem: Problem) -> Problem:
    nameless = replace(conventions_of(problem), place_names=(), request_ids=())
    problem = with_conventions(problem, nameless)
    if isinstance(problem, FleetInstance):
        problem = replace(problem, types=tuple(replace(each, name="") for each in problem.types))
    return replace(problem, request_names=())


def _account(read: Bookings) -> Iterator[str]:
    width = max(len(heading) for heading, _ in read.taken)
    yield "Columns read:"
    yield from (f"  {heading:{width}}  {field}" for heading, field in read.taken)
    yield f"Columns ignored: {', '.join(read.ignored) or 'none'}."
    yield from read.rules
