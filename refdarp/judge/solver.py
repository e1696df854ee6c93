"""A program, with the habits that it shows on an easy instance and on one with no plan."""

from functools import cached_property
from typing import get_args

from refdarp.fleet.problem import Problem
from refdarp.judge.cases import Case
from refdarp.judge.golden import records
from refdarp.judge.printout import plan_of
from refdarp.judge.program import Program, Run
from refdarp.judge.sheets import Format, Header, Sheet, sheet_for, written
from refdarp.oracles.plan_check import check
from refdarp.paper.errors import InputError

EASY, HOPELESS = "small/plain", "small/no-plan-fleet"


class Solver:
    def __init__(
        self, program: Program, form: Format = "classic", header: Header | None = None
    ) -> None:
        self.program, self.form, self.given_header = program, form, header
        self._probes: dict[bytes, Run] = {}

    def sheet(self, case: Case) -> Sheet:
        return sheet_for(case, self.form, lambda: self.header, self.given_header is not None)

    def write(self, problem: Problem) -> Sheet:
        return written(problem, self.form, lambda: self.header)

    def run(self, sheet: Sheet) -> Run:
        return self._probes.get(sheet.content) or self.program.run(sheet.name, sheet.content)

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
        try:
            plan = plan_of(self._probe(sheet), sheet.problem)
        except InputError as error:
            if error.code == "bad-command":
                raise
            return 3
        if plan is None:
            return 3
        result = check(sheet.problem, plan)
        stops = sorted(stop for route in plan.routes for stop in route.stops)
        complete = stops == list(range(1, 2 * sheet.problem.n + 1))
        return 3 - complete - result.routes_feasible - result.feasible

    def exits_so_for_no_plan(self, code: int, no_plan_exists: bool) -> bool:
        """Return whether it exits with this code where no plan exists, and not always."""
        if self._probe(self.write(_problem(EASY))).code == code:
            return False
        return no_plan_exists or self._probe(self.write(_problem(HOPELESS))).code == code

    def _probe(self, sheet: Sheet) -> Run:
        self._probes[sheet.content] = self.run(sheet)
        return self._probes[sheet.content]


def _problem(case_id: str) -> Problem:
    return next(record for record in records("small") if record.id == case_id).problem
