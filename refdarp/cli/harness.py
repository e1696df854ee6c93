"""What `verify`, `requests` and `fuzz` share."""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refdarp.cli.console import say
from refdarp.formats.files import check_writable, write_atomically
from refdarp.paper.errors import InputError

if TYPE_CHECKING:
    from refdarp.harness.cases import Case
    from refdarp.harness.process import AdapterProcess

DEFAULT_TIMEOUT = 30.0

CommandArgument = Annotated[
    list[str] | None, typer.Argument(metavar="-- COMMAND...", help="Starts your adapter.")
]
TimeoutOption = Annotated[float, typer.Option(metavar="S", help="Seconds allowed for a reply.")]
LogOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save the end of its standard error here.")
]
OnlyOption = Annotated[
    list[str] | None,
    typer.Option(metavar="PATTERN", help="An id, a glob, an operation, a group or a rule."),
]
SkipOption = Annotated[
    list[str] | None, typer.Option(metavar="PATTERN", help="Leave these out, such as `benchmark`.")
]
CasesOption = Annotated[
    list[Path] | None,
    typer.Option("--case-file", metavar="FILE", help="Use these cases, not the golden ones."),
]


def load_cases(files: Sequence[Path] | None) -> list[Case]:
    from refdarp.harness.cases import golden_cases, read_cases

    return [case for path in files for case in read_cases(path)] if files else golden_cases()


def require_seconds(value: float, option: str) -> None:
    if not 0 < value < inf:
        raise InputError("bad-limit", f"{option} is {value:g}, not a number of seconds above 0")


@contextmanager
def running(
    command: Sequence[str] | None, timeout: float, max_restarts: float, log: Path | None
) -> Iterator[AdapterProcess]:
    """Keep an adapter for the block, and end it even if we are told to terminate."""
    from refdarp.harness.process import AdapterProcess

    if not command:
        raise InputError("bad-command", "name the adapter after `--`, as in `-- refdarp adapter`")
    require_seconds(timeout, "--timeout")
    if log:
        check_writable(log)
    process = AdapterProcess(command, timeout, max_restarts)
    handlers = {
        number: signal.signal(number, lambda received, _: sys.exit(128 + received))
        for number in (signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        with process:
            yield process
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if log:
        write_atomically(log, process.log)


def say_lines(lines: Iterable[str]) -> None:
    from refdarp.harness.reports import REPLAY_PREFIX

    for line in lines:
        (print if line.startswith(REPLAY_PREFIX) else say)(line)  # a folded command would not run
