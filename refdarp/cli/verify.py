"""`refdarp verify`, and `refdarp requests` which prints the requests and the right replies."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refdarp.cli.console import emit_json, note, progress_bar
from refdarp.cli.harness import (
    DEFAULT_TIMEOUT,
    CasesOption,
    CommandArgument,
    LogOption,
    OnlyOption,
    SkipOption,
    SuiteOption,
    TimeoutOption,
    files_in,
    load_cases,
    running,
    say_lines,
)
from refdarp.cli.options import JsonOption
from refdarp.formats.files import check_output, read_text, write_atomically
from refdarp.paper.errors import InputError

if TYPE_CHECKING:
    from refdarp.harness.protocol.cases import Case
    from refdarp.harness.protocol.messages import HelloResult
    from refdarp.harness.runner.saved import SavedReplies
    from refdarp.harness.runner.verify import VerifyReport

_MOST_EARLIER_NAMED = 8


def verify(
    command: CommandArgument = None,
    only: OnlyOption = None,
    skip: SkipOption = None,
    case_files: CasesOption = None,
    replies: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Judge the replies in this file.")
    ] = None,
    expected_failures: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Cases that are known to fail: a JSON object from patterns to reasons.",
        ),
    ] = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help="Also fail the cases that the handshake excludes. Heterogeneous fleets and "
            "`feasible` stay optional.",
        ),
    ] = False,
    timeout: TimeoutOption = DEFAULT_TIMEOUT,
    max_restarts: Annotated[
        int, typer.Option(min=0, help="Give up after this many restarts of the adapter.")
    ] = 3,
    show: Annotated[int, typer.Option(min=0, help="The number of failures to explain.")] = 3,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a JUnit XML report.")
    ] = None,
    log: LogOption = None,
    as_json: JsonOption = False,
    suite: SuiteOption = None,
    until: Annotated[str | None, typer.Option(metavar="ID", help="Stop after this case.")] = None,
) -> None:
    """Test an implementation with the golden cases."""
    from refdarp.harness.protocol.cases import LATEST_SUITE, select
    from refdarp.harness.runner import reports
    from refdarp.harness.runner.saved import SavedReplies
    from refdarp.harness.runner.verify import verify as run

    if replies and (command or log):
        raise InputError(
            "bad-command", "--replies starts no adapter, so it takes no COMMAND or --log"
        )
    inputs = [*(case_files or ()), replies, expected_failures, *files_in(command)]
    for output, other in (junit, log), (log, None):
        if output:
            check_output(output, [*inputs, other])
    known = load_cases(case_files, suite)
    cases = _up_to(until, select(known, only or (), skip or ()))
    reasons = _read_reasons(expected_failures, known) if expected_failures else {}
    notes = []
    if saved := replies and SavedReplies(replies):
        saved.offer_only_what_is_answered(known)
        if not case_files and suite is None and (older := _older_suite(saved, cases)):
            suite, cases = older
            notes.append(
                f"The file answers no newer case, so the replies are judged on suite {suite}."
            )
    source = nullcontext(saved) if saved else running(command, timeout, max_restarts, log)
    with source as subject, progress_bar("Verifying") as progress:
        report = run(
            subject,
            cases,
            expected_failures=reasons,
            strict=strict,
            progress=progress,
            retries=max(show, 1),
            verdicts_suffice=bool(case_files),
            interruptible=True,
        )
    report = replace(report, notes=[*report.notes, *notes])

    options = [word for path in case_files or () for word in ("--case-file", str(path))]
    options += ["--strict"] if strict else []
    options += ["--timeout", f"{timeout:g}"] if timeout != DEFAULT_TIMEOUT else []
    options += ["--replies", str(replies)] if replies else ["--", *(command or ())]
    selection = [f"--only={each}" for each in only or ()] + [
        f"--skip={each}" for each in skip or ()
    ]
    selection += [f"--suite={suite}"] if suite else []
    replay = _replay(report, selection, options)
    # Whichever of printing and writing fails, the other still keeps the result.
    try:
        if as_json:
            judged_on = None if case_files else suite or LATEST_SUITE
            emit_json("refdarp-verify", {"suite": judged_on, **reports.json_report(report, replay)})
        else:
            say_lines(reports.text_report(report, replay, show))
    finally:
        if junit:
            write_atomically(junit, reports.junit_report(report, replay))
    raise typer.Exit(130 if report.interrupted else 0 if report.passed else 1)


def _up_to(last: str | None, cases: list[Case]) -> list[Case]:
    ids = [case.id for case in cases]
    if last is not None and last not in ids:
        raise InputError("unknown-case", f"--until: no chosen case has the id {last!r}")
    return cases if last is None else cases[: ids.index(last) + 1]


def _older_suite(saved: SavedReplies, cases: Sequence[Case]) -> tuple[int, list[Case]] | None:
    """Return the first suite that holds every case answered, and its share of the chosen ones."""
    from refdarp.harness.protocol.cases import LATEST_SUITE

    for suite in range(1, LATEST_SUITE):
        ids = {case.id for case in load_cases(None, suite)}
        older = [case for case in cases if case.id in ids]
        later = [case for case in cases if case.id not in ids]
        if later and any(map(saved.answers, older)) and not any(map(saved.answers, later)):
            return suite, older
    return None


def _replay(
    report: VerifyReport, selection: list[str], options: list[str]
) -> Callable[[Case], str]:
    from refdarp.harness.protocol.cases import question_id

    retries = {case.id: verdict.retry for case, verdict in report.failures}
    names = {question_id(case): case.id for case, _ in report.verdicts}

    def replay(case: Case) -> str:
        retry = retries.get(case.id)
        if retry is None or 0 < len(retry.after) <= _MOST_EARLIER_NAMED:
            ids = [names[each.id] for each in retry.after] if retry else []
            chosen = [word for each in [*ids, case.id] for word in ("--only", each)]
        else:
            chosen = [*selection, "--until", case.id]
        return shlex.join(["refdarp", "verify", *chosen, *options])

    return replay


def requests(
    only: OnlyOption = None,
    skip: SkipOption = None,
    case_files: CasesOption = None,
    suite: SuiteOption = None,
    hello_file: Annotated[
        Path | None,
        typer.Option(
            "--hello",
            metavar="FILE",
            help="A file with your reply to hello. By default, the requests are for the paper's "
            "five operations.",
        ),
    ] = None,
    expected: Annotated[
        bool, typer.Option("--expected", help="Print the right reply to each request instead.")
    ] = False,
) -> None:
    """Print the requests that `verify` would send, one on each line."""
    from refdarp.harness.protocol import messages as wire
    from refdarp.harness.protocol.cases import MissingBenchmarkError, question, select
    from refdarp.harness.protocol.grading import PAPER_HELLO, as_evaluate, objection
    from refdarp.harness.protocol.local import REFERENCE
    from refdarp.harness.runner.saved import read_hello_file

    hello = read_hello_file(hello_file) if hello_file else PAPER_HELLO
    cases = select(load_cases(case_files, suite), only or (), skip or ())
    if not case_files:
        leader = _newest_case(cases, hello)
        cases.sort(key=lambda case: case is not leader)
    greeting = wire.request_line("hello", wire.Hello(wire.PROTOCOL))
    sys.stdout.write((wire.reply_line("hello", hello) if expected else greeting).decode())
    objections = []
    for case in cases:
        with suppress(MissingBenchmarkError):
            asked = question(case)
            if reason := objection(hello, asked):
                objections.append(reason)
                continue
            key, request, answer = asked.id, asked.request, asked.expected
            if isinstance(request, wire.Feasible) and "feasible" not in hello.operations:
                key, request = as_evaluate(key, request)
                if expected and not isinstance(answer, wire.Refusal):
                    answer = REFERENCE.answer(request)  # the case holds only the verdict
            line = wire.reply_line(key, answer) if expected else wire.request_line(key, request)
            sys.stdout.write(line.decode())
    if objections and len(objections) == len(cases):
        note(f"No case was printed, because {objections[0]}. Give your handshake with --hello.")


def _newest_case(cases: Sequence[Case], hello: HelloResult) -> Case | None:
    """Return a case of the newest suite that has one to send.

    That case is sent first, so that a truncated file of replies is not taken for an older suite.
    """
    from refdarp.harness.protocol.cases import LATEST_SUITE, question
    from refdarp.harness.protocol.grading import objection

    for suite in reversed(range(1, LATEST_SUITE)):
        older = {case.id for case in load_cases(None, suite)}
        for case in cases:
            if not (case.id in older or case.benchmark or objection(hello, question(case))):
                return case
    return None


def _read_reasons(path: Path, known: Sequence[Case]) -> dict[str, str]:
    import msgspec

    from refdarp.harness.protocol.cases import matches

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
