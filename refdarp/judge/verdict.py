"""What one run of a solver shows."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from refdarp.checker.plan_check import check
from refdarp.checker.violation import Violation
from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.judge import ending
from refdarp.judge.program import Run
from refdarp.judge.reference import Reference
from refdarp.judge.solver import Solver
from refdarp.model.notation import notation_of
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError

Failure: TypeAlias = Literal[
    "invalid", "misstated", "missed", "suboptimal", "crash", "timeout", "unreadable"
]
"""The worst comes first."""

Status: TypeAlias = Failure | Literal["pass", "no-plan", "unproven", "not-run"]

OPTIMALITY_GAP = 1e-4
"""The relative gap at which integer programming solvers call a plan optimal, by default."""

_SINGLE_PRECISION = 2e-6  # the share by which a sum of 32-bit floats may miss
_SMALL_MISS = 0.05
_MOST_VIOLATIONS = 4


@dataclass(frozen=True)
class SolverVerdict:
    status: Status
    details: tuple[str, ...] = ()
    cause: str = ""  # which tells failures of one status apart: a violation's code, an exit code
    plan: Plan | None = None
    cost: float | None = None  # as we compute it, if the routes are feasible
    judged: tuple[str, ...] = ()  # what the plan stated, and was checked: routes, times, cost...

    @property
    def failed(self) -> bool:
        return self.status not in ("pass", "no-plan", "unproven", "not-run")

    @property
    def kind(self) -> str:
        return self.cause if self.status == "invalid" else self.status


def verdict_on(
    run: Run, solver: Solver, problem: Problem, reference: Reference, exact: bool
) -> SolverVerdict:
    if run.code is None:
        return SolverVerdict(
            "timeout", (f"It was still running after {solver.program.timeout:g} s.",)
        )
    said_no = ending.says_no(run)
    if run.code != 0:
        if ending.died(run):
            return _crash(run, f"It {ending.describe_exit(run.code)}.")
        if not (said_no or solver.exits_so_for_no_plan(run.code, reference.no_plan_exists)):
            words = "without saying that it has no plan"
            return _crash(run, f"It {ending.describe_exit(run.code)}, {words}.")
        said_no = True
    try:
        plan = solver.plan_of(run, problem)
    except InputError as error:
        if not said_no:
            return SolverVerdict(
                "unreadable", (f"Its plan cannot be read: {error}", *_last_words(run))
            )
        plan = None
    if plan is None and not said_no and ending.has_trace(run):
        return _crash(run, "It printed a stack trace, and no route was found in its output.")
    if plan is None:
        how = "It said that it has no plan." if said_no else "No route was found in its output."
        return _without_plan(problem, reference, exact, how, *_last_words(run))

    verdict = _check(problem, plan)
    if verdict.status == "invalid" and said_no:
        return _without_plan(problem, reference, exact, "It called its plan infeasible.")
    if verdict.status == "invalid" and plan.unserved:
        if set(check(problem, plan).unserved) <= set(plan.unserved):
            verdict = _check(problem, plan, allow_unserved=True)
        if verdict.status == "pass":
            how = f"It said that it leaves out {len(plan.unserved)} of {problem.n} requests."
            return _without_plan(problem, reference, exact, how)
    if verdict.status == "invalid" and reference.no_plan_exists:
        advice = "No plan exists here. To say so, print no route, or the line `Infeasible`."
        return replace(verdict, details=(*verdict.details, advice))
    if said_no:
        remark = "Its words or its exit code say that it has no plan, yet its routes are feasible."
        verdict = replace(verdict, details=(*verdict.details, remark))
    return _held_to_optimum(verdict, problem, reference) if exact else verdict


def _crash(run: Run, sentence: str) -> SolverVerdict:
    # The name of an exception stays as an instance shrinks, and the rest of its line may not.
    last = "".join(ending.last_lines(run.stderr, 1)).partition(":")[0]
    cause = f"{run.code} {''.join(filter(str.isalpha, last))}"
    return SolverVerdict("crash", (sentence, *_last_words(run)), cause)


def _last_words(run: Run) -> list[str]:
    return [
        *(f"stdout: {line}" for line in ending.last_lines(run.stdout, 3)),
        *(f"stderr: {line}" for line in ending.last_lines(run.stderr, 4)),
    ]


def _check(problem: Problem, plan: Plan, allow_unserved: bool = False) -> SolverVerdict:
    result = check(problem, plan, allow_unserved=allow_unserved)
    violations = [
        each
        for each in sorted(result.violations, key=lambda each: each.code.startswith("stated-"))
        if not (each.code == "stated-cost" and _miss(each) <= _SINGLE_PRECISION * result.cost)
    ]
    cost = result.cost if result.routes_feasible else None
    verdict = SolverVerdict("pass", result.notes, plan=plan, cost=cost, judged=result.judged)
    if not violations:
        return verdict
    details = [str(each) for each in violations[:_MOST_VIOLATIONS]]
    if len(violations) > len(details):
        details.append(f"And {len(violations) - len(details)} more.")
    if notation_of(problem).digits == 2 and all(_miss(x) <= _SMALL_MISS for x in violations):
        details.append("So small a miss may come from rounded or scaled distances.")
    status: Status = "misstated" if result.routes_feasible else "invalid"
    details += result.notes
    return replace(verdict, status=status, details=tuple(details), cause=violations[0].code)


def _miss(violation: Violation) -> float:
    return float("inf") if violation.amount is None else violation.amount


def _without_plan(problem: Problem, reference: Reference, exact: bool, *how: str) -> SolverVerdict:
    if reference.no_plan_exists:
        return SolverVerdict("pass", (*how, f"No plan exists ({reference.source})."))
    if reference.cost is None:
        why = f": {reference.source}" if reference.source else ""
        return SolverVerdict("no-plan", (*how, f"Whether a plan exists is not known{why}."))
    return SolverVerdict(
        "missed" if exact else "no-plan", (*how, _witness(problem, reference, "A"))
    )


def _held_to_optimum(
    verdict: SolverVerdict, problem: Problem, reference: Reference
) -> SolverVerdict:
    if verdict.failed or verdict.cost is None:
        return verdict
    show = notation_of(problem).cost
    if is_above(verdict.cost, reference):
        details = f"Its plan costs {show(verdict.cost)}.", _witness(problem, reference, "Another")
        return replace(verdict, status="suboptimal", details=details)
    bound = reference.lower_bound
    if reference.proven or verdict.cost <= (bound or 0) * (1 + OPTIMALITY_GAP):
        return verdict
    why = "its source has no proof" if reference.rounding else reference.source
    detail = f"Its plan is valid and no cheaper one is known, but that is no proof ({why})."
    if bound:
        detail += f" The lower bound is {show(bound)}."
    return replace(verdict, status="unproven", details=(*verdict.details, detail))


def _witness(problem: Problem, reference: Reference, article: str) -> str:
    assert reference.cost is not None
    cost = notation_of(problem).cost(reference.cost)
    routes = f": {show_routes(problem, reference.plan)}" if reference.plan else ""
    return f"{article} plan costs {cost} ({reference.source}){routes}."


def show_routes(problem: Problem, plan: Plan) -> str:
    """Return the routes on one line, with their vehicles if those differ."""
    label = "vehicle {}: " if isinstance(problem, FleetInstance) else ""
    used = ((r.vehicle or k, r.stops) for k, r in enumerate(plan.routes, start=1) if r.stops)
    return " | ".join(label.format(k) + " ".join(map(str, stops)) for k, stops in used)


def is_above(cost: float, reference: Reference) -> bool:
    """Return whether a plan is known that is cheaper, by more than an exact solver may miss."""
    best = reference.cost
    return best is not None and cost > (best + reference.rounding) * (1 + OPTIMALITY_GAP)


def is_below(cost: float, reference: Reference) -> bool:
    """Return whether a valid plan of this cost beats all that the reference knows."""
    if reference.cost is None:
        return reference.proven
    return cost < (reference.cost - reference.rounding) * (1 - 1e-7)
