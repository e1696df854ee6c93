"""`refdarp check`."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from refdarp.checker import plan_check
from refdarp.checker.violation import listed, request_name
from refdarp.cli.console import emit_json, say
from refdarp.cli.options import InstanceArgument, JsonOption
from refdarp.experiments.benchmarks import load_problem
from refdarp.fleet.problem import Problem
from refdarp.formats.plans import read_plan
from refdarp.formats.text import printable
from refdarp.model.notation import notation_of

_MOST_SHOWN = 30


def check(
    source: InstanceArgument,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="Routes, with or without times and costs.")
    ],
    as_json: JsonOption = False,
    allow_unserved: Annotated[
        bool, typer.Option("--allow-unserved", help="List who is left out, and judge the rest.")
    ] = False,
) -> None:
    """Judge anyone's plan, and explain what it breaks."""
    problem = load_problem(source)
    result = plan_check.check(problem, read_plan(plan, problem), allow_unserved=allow_unserved)
    if as_json:
        verdict = {"feasible": result.feasible, "routes_feasible": result.routes_feasible}
        emit_json("refdarp-check", {**verdict, **asdict(result)})
    else:
        for paragraph in _report(problem, result, allow_unserved):
            say(printable(paragraph))
    raise typer.Exit(0 if result.feasible else 1)


def _report(
    problem: Problem, result: plan_check.CheckResult, allow_unserved: bool
) -> Iterator[str]:
    if result.feasible:
        verdict = "Feasible"
    elif result.routes_feasible:
        verdict = "Misstated, though the routes are feasible"
    else:
        verdict = "Infeasible"
    cost = notation_of(problem).cost(result.cost)
    yield f"{verdict}. Vehicles: {result.vehicles} of {problem.vehicles}. Cost {cost}."
    if allow_unserved and result.unserved:
        names = listed((request_name(problem, each) for each in result.unserved), _MOST_SHOWN)
        yield f"Unserved, {len(result.unserved)} of {problem.n}: {names}."

    judged = listed(f"the {each}" for each in result.judged)
    unjudged = " or ".join(each for each in ("times", "cost") if each not in result.judged)
    yield f"Judged: {judged}{f', but no stated {unjudged}' if unjudged else ''}."
    if result.passed_over:
        yield f"Passed over: {'; '.join(result.passed_over)}."

    yield from (f"- {violation}" for violation in result.violations[:_MOST_SHOWN])
    if (hidden := len(result.violations) - _MOST_SHOWN) > 0:
        yield f"And {hidden} more, which --json lists."
    yield from result.notes
