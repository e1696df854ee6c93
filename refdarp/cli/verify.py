"""`refdarp verify`, and `refdarp requests` for those who would rather save their replies."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refdarp.cli.console import emit_json, progress_bar
from refdarp.cli.harness import (
    DEFAULT_TIMEOUT,
    CasesOption,
    CommandArgument,
    LogOption,
    OnlyOption,
    SkipOption,
    TimeoutOption,
    load_cases,
    running,
    say_lines,
)
from refdarp.cli.options import JsonOption
from refdarp.formats.files import check_writable, read_text, write_atomically
from refdarp.paper.errors import InputError

if TYPE_CHECKING:
    from refdarp.harness.cases import Case


def verify(
    command: CommandArgument = None,
    only: OnlyOption = None,
    skip: SkipOption = None,
    case_files: CasesOption = None,
    replies: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Judge saved replies, with no COMMAND.")
    ] = None,
    expected_failures: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A JSON object of patterns and reasons.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail if any case is unsupported.")
    ] = False,
    timeout: TimeoutOption = DEFAULT_TIMEOUT,
    max_restarts: Annotated[int, typer.Option(min=0, help="Give up after so many.")] = 3,
    show: Annotated[int, typer.Option(min=0, help="Explain so many failures.")] = 3,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Save JUnit XML.")] = None,
    log: LogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run the golden cases against any implementation."""
    from refdarp.harness import reports
    from refdarp.harness.cases import select
    from refdarp.harness.saved import SavedReplies
    from refdarp.harness.verify import verify as run

    if replies and (command or log):
        raise InputError("bad-command", "--replies runs nothing, so it takes no COMMAND or --log")
    if junit:
        check_writable(junit)
    known = load_cases(case_files)
    cases = select(known, only or (), skip or ())
    reasons = _read_reasons(expected_failures, known) if expected_failures else {}
    source = (
        nullcontext(SavedReplies(replies))
        if replies
        else running(command, timeout, max_restarts, log)
    )
    with source as subject, progress_bar("Verifying") as progress:
        report = run(subject, cases, expected_failures=reasons, strict=strict, progress=progress)

    options = [word for path in case_files or () for word in ("--case-file", str(path))]
    options += ["--strict"] if strict else []
    options += ["--timeout", f"{timeout:g}"] if timeout != DEFAULT_TIMEOUT else []
    options += ["--replies", str(replies)] if replies else ["--", *(command or ())]

    def replay(case: Case) -> str:
        return shlex.join(["refdarp", "verify", "--only", case.id, *options])

    if as_json:
        emit_json("refdarp-verify", reports.json_report(report, replay))
    else:
        say_lines(reports.text_report(report, replay, show))
    if junit:
        write_atomically(junit, reports.junit_report(report, replay))
    raise typer.Exit(0 if report.passed else 1)


def requests(
    only: OnlyOption = None, skip: SkipOption = None, case_files: CasesOption = None
) -> None:
    """Print the requests that `verify` would send, one a line."""
    from refdarp.harness.cases import MissingBenchmarkError, question, select
    from refdarp.harness.messages import PROTOCOL, Hello, request_line

    cases = select(load_cases(case_files), only or (), skip or ())
    sys.stdout.write(request_line("hello", Hello(PROTOCOL)).decode())
    for case in cases:
        with suppress(MissingBenchmarkError):
            asked = question(case)
            sys.stdout.write(request_line(asked.id, asked.request).decode())


def _read_reasons(path: Path, known: Sequence[Case]) -> dict[str, str]:
    import msgspec

    from refdarp.harness.cases import matches

    try:
        reasons = msgspec.json.decode(read_text(path), type=dict[str, str])
    except msgspec.DecodeError as error:
        message = f"{path} is not an object of patterns and reasons: {error}"
        raise InputError("bad-expected-failures", message) from error
    for pattern, reason in reasons.items():
        if not reason.strip():
            raise InputError("bad-expected-failures", f"{path}: {pattern!r} has no reason")
        if not any(matches(case, pattern) for case in known):
            raise InputError("unknown-case", f"{path}: no case matches {pattern!r}")
    return reasons
