"""Routes from a row for each stop: the lines of a CSV file, or the objects of a JSON list."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from refdarp.checker.violation import listed
from refdarp.fleet.problem import Problem, as_fleet
from refdarp.formats.json_text import Place
from refdarp.formats.plans.columns import CLAIMS, is_own, roles_of
from refdarp.formats.plans.names import Mention, kind_of
from refdarp.formats.plans.reader import MOMENTS, Reader, is_depot, located, without_depot
from refdarp.formats.text import is_number, quoted, whole
from refdarp.model.notation.spelling import unit_in
from refdarp.model.plan import UNSTATED, Claim, Route
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Node

_GAPS = {"", "-", "–", "—", "n/a", "na", "none", "null"}


class StopRow(NamedTuple):
    where: int | Place
    cells: Sequence[str]


class StopTable:
    """Settles what the columns mean, tells the reader, and then makes routes of the rows."""

    def __init__(
        self, headings: Sequence[str], rows: Sequence[StopRow], reader: Reader, noun: str
    ) -> None:
        self._reader, self._names, self._headings = reader, reader.names, headings
        self._roles, self._at_odds = roles_of(headings), False
        for role in [role for role in self._roles if not self._is_readable(role, rows)]:
            del self._roles[role]
        unread = [k for k in range(len(headings)) if k not in self._roles.values()]
        filled = [k for k in unread if any(row.cells[k] for row in rows)]
        reader.pass_over(f"the {noun}", *(quoted(headings[k]) for k in filled))
        if guesses := [
            f"{quoted(headings[k])} as {CLAIMS.get(role, 'the node')}"
            for role, k in self._roles.items()
            if role in (*CLAIMS, "node") and not is_own(role, headings[k])
        ]:
            reader.note(f"Read the {noun}{'s' if len(guesses) > 1 else ''} {listed(guesses)}.")
        if reader.problem and reader.clock and reader.clock.form != "unix":
            self._question_plain_numbers(reader.problem, rows)

    def _question_plain_numbers(self, problem: Problem, rows: Sequence[StopRow]) -> None:
        """Beside clock times, numbers are minutes, unless they look like `0830` or like days."""
        cells = [(row, x) for row in rows for key in MOMENTS if is_number(x := self.cell(row, key))]
        if not cells:
            return
        types = as_fleet(problem).types
        dawn, dusk = min(t.shift[0] for t in types), max(t.return_window[1] for t in types)
        values = [float(cell.replace(",", ".")) for _, cell in cells]
        padded = any(re.fullmatch("0[0-9]{3}", cell) for _, cell in cells)
        if padded or 0 < max(values) < 2 or not any(dawn <= value <= dusk for value in values):
            with located(cells[0][0].where):
                message = (
                    f"{quoted(cells[0][1])} is a plain number, and the instance has clock times. "
                    "These do not look like minutes after midnight: a spreadsheet may have lost "
                    "their format. Write them as 08:30"
                )
                raise InputError("mixed-times", message)
        self._reader.note("The times are plain numbers, and were read as minutes after midnight.")

    def cell(self, row: StopRow, role: str) -> str:
        return row.cells[self._roles[role]] if role in self._roles else ""

    def _is_readable(self, role: str, rows: Sequence[StopRow]) -> bool:
        """Return whether a column holds what its heading suggests. Our own headings are trusted."""
        cells = [cell for row in rows if (cell := self.cell(row, role)).lower() not in _GAPS]
        if role == "sequence":
            return len(cells) == len(rows) and all(x.isascii() and x.isdigit() for x in cells)
        if role == "kind":
            return any(kind_of(self.cell(row, role)) for row in rows)
        if role == "request":
            return "node" not in self._roles or any(map(self._names.requests_in_column, cells))
        if role not in CLAIMS or is_own(role, self._headings[self._roles[role]]):
            return True
        trial = Reader(self._reader.n, self._reader.problem)
        for cell in cells:
            with suppress(InputError):
                return trial.stated(role, cell) is not None
        for cell in cells[:1]:
            try:
                trial.stated(role, cell)
            except InputError as error:
                heading, cause = self._headings[self._roles[role]], error.message
                self._reader.note(
                    f"{quoted(heading)} was not read: {cause.removeprefix('line 0: ')}."
                )
        return False

    @property
    def has_sequence(self) -> bool:
        return "sequence" in self._roles

    def route(self, rows: Sequence[StopRow]) -> Route:
        if self.has_sequence:
            rows = sorted(rows, key=lambda row: float(self.cell(row, "sequence")))
        nodes, n = self._nodes(rows), self._reader.n
        stops = without_depot(nodes, n)
        columns = {role: self._column(role, rows) for role in CLAIMS if role in self._roles}
        columns = {role: each for role, each in columns.items() if set(each) - {UNSTATED}}
        starts = bool(nodes) and is_depot(nodes[0], n)
        ends = len(nodes) - len(stops) > starts
        if columns and stops and starts and not ends:
            with located(rows[-1].where):
                message = "a route with times needs a row for its return, if it has one for leaving"
                raise InputError("bad-plan", message)
        before, after = (() if has_row else (UNSTATED,) for has_row in (starts, ends))
        padded = {role: (*before, *column, *after) for role, column in columns.items()}
        return Route(stops, duration=None, cost=None, vehicle=None, **padded)

    def _column(self, role: str, rows: Sequence[StopRow]) -> list[Claim]:
        claims = []
        for row in rows:
            with located(row.where):
                cell = self.cell(row, role)
                claims.append(UNSTATED if cell.lower() in _GAPS else self._claim(role, cell))
        return claims

    def _claim(self, role: str, cell: str) -> Claim:
        """Beside a clock, a length of time is in the unit that its heading names."""
        claim, clock = self._reader.stated(role, cell), self._reader.clock
        heading = self._headings[self._roles[role]]
        unit = unit_in(heading) if role in ("W", "R") and is_number(cell) else None
        if clock is None or unit is None or unit == clock.unit:
            return claim
        self._reader.note(f"{quoted(heading)} was read in {unit}s.")
        return Claim(clock.length(claim.value, unit), clock.length(claim.rounding, unit))

    def _nodes(self, rows: Sequence[StopRow]) -> list[Node]:
        named = self._names.are_names([self.cell(row, "node") for row in rows])
        stops = []
        for row in rows:
            with located(row.where):
                stops.append(self._stop(row, named))
        nodes = self._names.nodes(stops)
        for row, node in zip(rows, nodes, strict=True):
            self._compare(row, node)
        return nodes

    def _stop(self, row: StopRow, named: bool) -> Node | Mention:
        node, request = self.cell(row, "node"), self.cell(row, "request")
        kind = kind_of(self.cell(row, "kind"))
        if node and not named:
            return DEPOT if kind_of(node) == "depot" else whole(node, 0)
        if kind == "depot":
            return DEPOT
        if node:
            stop = self._names.stop(node)
            return stop._replace(kind=stop.kind or kind) if isinstance(stop, Mention) else stop
        if kind is None and self.cell(row, "kind"):
            message = f"{quoted(self.cell(row, 'kind'))} is not pickup, delivery or depot"
            raise InputError("bad-plan", message)
        if requests := self._names.requests_in_column(request):
            return Mention(self._names.only(request, requests), kind)
        if not request:
            raise InputError("bad-plan", "the row gives no node, and no request")
        return DEPOT if kind_of(request) == "depot" else self._names.stop(request)

    def _compare(self, row: StopRow, node: Node) -> None:
        """Remark on the first row whose words are at odds with its node."""
        n = self._reader.n
        if 1 <= node <= 2 * n and not self._at_odds:
            requests = self._names.requests_in_column(self.cell(row, "request"))
            kind, true_kind = kind_of(self.cell(row, "kind")), "delivery" if node > n else "pickup"
            if (requests and (node - 1) % n + 1 not in requests) or kind not in (None, true_kind):
                self._at_odds = True
                self._reader.note(
                    f"The row of node {node} names another request or kind of stop than that "
                    "node's. Throughout, the nodes were followed."
                )
