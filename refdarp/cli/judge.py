"""`refdarp judge`."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from refdarp.backends.extras import require_extra
from refdarp.cli.console import emit_json, print_table, progress_bar, say
from refdarp.cli.harness import exiting_on_signals, files_in, require_seconds, say_lines
from refdarp.cli.options import JsonOption
from refdarp.formats.files import check_output, naming, write_atomically
from refdarp.paper.errors import InputError

if TYPE_CHECKING:
    from refdarp.judge.cases import SolverCase
    from refdarp.judge.judging import JudgeReport, Trial
    from refdarp.judge.reports import Replay
    from refdarp.judge.solver import Solver

DEFAULT_TIMEOUT = 120.0
DEFAULT_PROOF_SECONDS = 60.0
_HEADERS = {
    "n+depot": "n, and a closing row for the depot",
    "2n+depot": "2n, and a closing row for the depot",
}


def judge(
    command: Annotated[
        list[str] | None,
        typer.Argument(metavar="-- COMMAND...", help="Your solver, with {instance} [{plan}]."),
    ] = None,
    instances: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Benchmarks, files or golden cases: 'pr*'."),
    ] = None,
    skip: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Leave these out: mid-sized.")
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="The solver claims optimality: a gap fails.")
    ] = False,
    feature: Annotated[
        Literal["mixed-fleet"] | None, typer.Option(help="Send such instances too, as JSON.")
    ] = None,
    form: Annotated[
        Literal["classic", "json", "original"],
        typer.Option("--format", help="Of the instance's file; `original` converts no file."),
    ] = "classic",
    header: Annotated[
        Literal["2n", "n+depot", "2n+depot"] | None,
        typer.Option(help="The classic header that it reads; found by trying if none."),
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="S", help="Seconds allowed for an instance.")
    ] = DEFAULT_TIMEOUT,
    proof_seconds: Annotated[
        float, typer.Option(metavar="S", help="--exact: to prove the optimum of a file.")
    ] = DEFAULT_PROOF_SECONDS,
    shrink_seconds: Annotated[
        float | None, typer.Option(metavar="S", help="To shrink all failures; 30 if none.")
    ] = None,
    save: Annotated[Path, typer.Option(metavar="FOLDER", help="For failures.")] = Path(
        "judge-failures"
    ),
    show: Annotated[int, typer.Option(min=0, help="Explain so many failures.")] = 3,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Save JUnit XML.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Run a whole solver on instances, and check its plans."""
    from refdarp.judge import judging, reports, saving
    from refdarp.judge.cases import select_cases
    from refdarp.judge.golden import GROUPS, path_of
    from refdarp.judge.program import Program
    from refdarp.judge.solver import Solver

    require_seconds(timeout, "--timeout")
    require_seconds(proof_seconds, "--proof-seconds")
    if shrink_seconds:
        require_seconds(shrink_seconds, "--shrink-seconds")
    if header and form != "classic":
        raise InputError("bad-option", f"--header is for classic text, not for --format {form}")
    solver = Solver(Program(command or (), timeout), form, header)
    cases = select_cases(instances or (), skip or (), exact=exact, mixed_fleet=bool(feature))
    _require_sendable(solver, cases, exact)
    inputs = [*(case.file for case in cases), *files_in(command), *map(path_of, GROUPS)]
    saving.check_folder(save)
    if junit:
        check_output(junit, [*inputs, save])

    settings = judging.Settings(exact, proof_seconds, shrink_seconds)
    with exiting_on_signals(), progress_bar("Judging") as progress:
        report = judging.judge(solver, cases, settings, progress)

    options = ["--exact"] * exact + ["--format", form] * (form != "classic")
    options += ["--header", header] if header else []
    options += ["--timeout", f"{timeout:g}"] * (timeout != DEFAULT_TIMEOUT)
    options += ["--proof-seconds", f"{proof_seconds:g}"] * (proof_seconds != DEFAULT_PROOF_SECONDS)

    def replay(trial: Trial) -> str:
        source = str(saving.saved_path(trial, save)) if trial.shrunk else trial.case.id
        words = ["--instances", source, *options, "--", *solver.program.command]
        return shlex.join(["refdarp", "judge", *words])

    where = reports.Replay(lambda trial: saving.saved_path(trial, save), replay)
    # Whichever of printing and writing fails, the other still keeps the result.
    try:
        if as_json:
            emit_json("refdarp-judge", reports.json_report(report, where))
        else:
            _print_report(report, where, solver, show, table=bool(instances))
    finally:
        for trial in report.failures:
            saving.save(trial, save, inputs)
        if junit:
            write_atomically(junit, reports.junit_report(report, where))
    raise typer.Exit(130 if report.interrupted else 0 if report.passed else 1)


def _require_sendable(solver: Solver, cases: list[SolverCase], exact: bool) -> None:
    """Refuse now what would otherwise end the run halfway."""
    from refdarp.judge.instance_files import sheet_for
    from refdarp.judge.reference import MAX_ENUMERATED

    for case in cases:
        if case.file:
            with naming(case.id):
                sheet_for(case, solver.form, lambda: "2n", solver.given_header is not None)
        if exact and case.reference is None and case.problem.n > MAX_ENUMERATED:
            require_extra("exact", f"proving an optimum of over {MAX_ENUMERATED} requests")


def _print_report(
    report: JudgeReport, where: Replay, solver: Solver, show: int, table: bool
) -> None:
    from refdarp.judge import reports

    say_lines(reports.failure_lines(report, where, show))
    if table:
        print_table(reports.TABLE_HEADER, reports.table_rows(report), left=["instance"])
        proven = any(t.reference.proven and t.reference.cost for t in report.trials)
        say("* proven optimal\n" if proven else "")
    if solver.found_header in _HEADERS:
        say(f"It did best with a header that counts {_HEADERS[solver.found_header]}.")
    sent = (solver.sheet(t.case) for t in report.trials if t.verdict.status == "no-plan")
    copies = solver.form == "classic" and not solver.given_header
    if copies and any(file.is_classic_copy for file in sent):
        say("Classic files are sent as they are. If it reads another header, give --header.")
    say_lines(reports.summary(report, show))
