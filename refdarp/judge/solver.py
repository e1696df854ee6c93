"""A program, with the habits that it shows on easy instances and on one with no plan."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import get_args

from refdarp.checker.plan_check import check
from refdarp.fleet.problem import FleetInstance, Problem, as_fleet
from refdarp.formats.plans import parse_plan
from refdarp.formats.plans.logs import find_plan
from refdarp.formats.plans.reader import FROM_ZERO
from refdarp.formats.plans.route_lines import is_complete, stops_of
from refdarp.formats.text import NUMBER
from refdarp.judge.cases import SolverCase
from refdarp.judge.golden import records
from refdarp.judge.instance_files import Format, Header, InstanceFile, sheet_for, written
from refdarp.judge.program import Program, Run
from refdarp.judge.shrinking import without_requests
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError

EASY, HOPELESS = "small/plain", "small/no-plan-fleet"


class Solver:
    def __init__(
        self, program: Program, form: Format = "classic", header: Header | None = None
    ) -> None:
        self.program, self.form, self.given_header = program, form, header
        self._probes: dict[bytes, Run] = {}

    def sheet(self, case: SolverCase) -> InstanceFile:
        return sheet_for(case, self.form, lambda: self.header, self.given_header is not None)

    def write(self, problem: Problem) -> InstanceFile:
        return written(problem, self.form, lambda: self.header)

    def run(self, sheet: InstanceFile) -> Run:
        return self._probes.get(sheet.content) or self.program.run(sheet.name, sheet.content)

    def plan_of(self, run: Run, problem: Problem) -> Plan | None:
        """Return its plan. One that leaves vehicle 0 idle may not show how it counts them."""
        plan = plan_of(run, problem)
        if not (plan and isinstance(problem, FleetInstance)) or FROM_ZERO in plan.notes:
            return plan
        if not any(route.vehicle for route in plan.routes) or not self._counts_from_zero:
            return plan
        routes = (replace(each, vehicle=each.vehicle and each.vehicle + 1) for each in plan.routes)
        return replace(plan, routes=tuple(routes), notes=(*plan.notes, FROM_ZERO))

    @cached_property
    def _counts_from_zero(self) -> bool:
        """Whether it calls the only vehicle of a fleet 0."""
        easy = as_fleet(without_requests(_problem(EASY), [2, 3, 4]))
        sheet = self.write(replace(easy, types=(replace(easy.types[0], count=1, name="van"),)))
        plan = self._probed_plan(sheet)
        return plan is not None and FROM_ZERO in plan.notes

    @cached_property
    def header(self) -> Header:
        """The classic header under which it does best on an easy instance.

        The benchmark families differ in it, and most programs read the habit of one family only.
        """
        if self.given_header:
            return self.given_header
        faults: dict[Header, int] = {}
        for header in get_args(Header):
            faults[header] = self._faults_under(header)
            if not faults[header]:
                break
        return min(faults, key=faults.__getitem__)

    @property
    def found_header(self) -> Header | None:
        """The header, if a case needed one and it was found by trying."""
        return None if self.given_header or "header" not in vars(self) else self.header

    def _faults_under(self, header: Header) -> int:
        """Return 0 for a right plan, 1 for feasible routes, 2 for the right stops, or else 3."""
        sheet = written(_problem(EASY), "classic", lambda: header)
        if (plan := self._probed_plan(sheet)) is None:
            return 3
        result = check(sheet.problem, plan)
        complete = is_complete(stops_of(plan), sheet.problem)
        return 3 - complete - result.routes_feasible - result.feasible

    def exits_so_for_no_plan(self, code: int, no_plan_exists: bool) -> bool:
        """Return whether it exits with this code where no plan exists, and not always."""
        if self._probe(self.write(_problem(EASY))).code == code:
            return False
        return no_plan_exists or self._probe(self.write(_problem(HOPELESS))).code == code

    def _probed_plan(self, sheet: InstanceFile) -> Plan | None:
        run = self._probe(sheet)
        with suppress(InputError):
            return plan_of(run, sheet.problem)
        return None

    def _probe(self, sheet: InstanceFile) -> Run:
        self._probes[sheet.content] = self.run(sheet)
        return self._probes[sheet.content]


def plan_of(run: Run, problem: Problem) -> Plan | None:
    """Return the plan in `{plan}`, or else on standard output, as `find_plan` does."""
    if isinstance(run.written, InputError):
        raise run.written
    if run.written is None:
        return find_plan(run.stdout, problem)
    try:
        plan = parse_plan(run.written, problem)
    except InputError:
        found = find_plan(run.written, problem)
        if found is None and len(re.findall(NUMBER, run.written)) >= 2 * problem.n:
            raise
        return found
    return plan if len(stops_of(plan)) > 1 else None


def _problem(case_id: str) -> Problem:
    return next(record for record in records("small") if record.id == case_id).problem
