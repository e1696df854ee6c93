"""`refdarp check`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from refdarp.cli.console import emit_json, say
from refdarp.cli.options import InstanceArgument, JsonOption
from refdarp.experiments.benchmarks import load_instance
from refdarp.formats.plans import read_plan
from refdarp.formats.text import printable
from refdarp.oracles import plan_check

_MOST_SHOWN = 30


def check(
    source: InstanceArgument,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="Routes, with or without times and costs.")
    ],
    as_json: JsonOption = False,
) -> None:
    """Judge anyone's plan, and explain what it breaks."""
    instance = load_instance(source)
    result = plan_check.check(instance, read_plan(plan, instance))
    if as_json:
        verdict = {"feasible": result.feasible, "routes_feasible": result.routes_feasible}
        emit_json("refdarp-check", {**verdict, **asdict(result)})
    else:
        _print_result(result, instance.vehicles)
    raise typer.Exit(0 if result.feasible else 1)


def _print_result(result: plan_check.CheckResult, fleet: int) -> None:
    if result.feasible:
        verdict = "Feasible"
    elif result.routes_feasible:
        verdict = "Misstated, though the routes are feasible"
    else:
        verdict = "Infeasible"
    say(f"{verdict}. Vehicles: {result.vehicles} of {fleet}. Cost {result.cost:.2f}.")
    for violation in result.violations[:_MOST_SHOWN]:
        say(f"- {printable(str(violation))}")
    if (hidden := len(result.violations) - _MOST_SHOWN) > 0:
        say(f"And {hidden} more, which --json lists.")
