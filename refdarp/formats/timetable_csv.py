"""A plan as a spreadsheet: one row a stop."""

import csv
import io
import re
from itertools import groupby

from refdarp.formats.route_lists import is_depot, without_depot
from refdarp.formats.table import Row, check_decimal_marks, split_cells
from refdarp.formats.text import claim, content_lines, fault, printable, quoted, whole
from refdarp.paper.problem import Instance
from refdarp.plan import Plan, Route
from refdarp.solution import Solution

_CLAIMS = {"arrival": "A", "wait": "W", "begin": "B", "departure": "D", "ride": "R", "load": "load"}
_HEADER = ("vehicle", "node", "stop", "request", "earliest", "latest", *_CLAIMS)


def format_timetable_csv(instance: Instance, solution: Solution) -> str:
    sheet = io.StringIO()
    writer = csv.writer(sheet)
    writer.writerow(_HEADER)
    for vehicle, trip in enumerate(solution.trips, start=1):
        t = trip.timetable
        for k, node in enumerate(t.node):
            last = k == len(t.node) - 1
            window = (
                instance.return_window if last else (instance.earliest[node], instance.latest[node])
            )
            times = (f"{x:z.6f}" for x in (*window, t.A[k], t.W[k], t.B[k], t.D[k], t.R[k]))
            writer.writerow([vehicle, node, *_describe(instance, node), *times, t.load[k]])
    return "\ufeff" + sheet.getvalue()  # without the mark, Excel garbles names


def _describe(instance: Instance, node: int) -> tuple[str, str]:
    if is_depot(node, instance.n):
        return "depot", ""
    stop, request = (
        ("pickup", node) if instance.is_pickup(node) else ("delivery", node - instance.n)
    )
    if not instance.request_names:
        return stop, str(request)
    # A spreadsheet would run these as formulas, and one set to semicolons starts a cell at each.
    name = printable(instance.request_names[request - 1])
    return stop, re.sub(r'(^|;)(?=[\s"]*[-=+@])', r"\1'", name)


def _header(text: str) -> tuple[int, str, list[str]] | None:
    """Return the line, the separator and the names of a header with `vehicle` and `node`."""
    for line, content in content_lines(text):
        if "node" in content.lower():
            for separator in ",;\t|":
                names = [cell.lower() for cell in split_cells(line, content, separator)]
                if {"vehicle", "node"} <= set(names):
                    return line, separator, names
    return None


def looks_like_timetable(text: str) -> bool:
    return _header(text) is not None


def parse_timetable_csv(text: str, n: int) -> Plan:
    header = _header(text)
    assert header is not None
    start, separator, names = header
    wanted = [name for name in ("vehicle", "node", *_CLAIMS) if name in names]
    for name in wanted:
        if names.count(name) > 1:
            raise fault("bad-plan", start, f"the column {name!r} is repeated")
    raw = text.split("\n")  # a name may hold what would start a comment
    rows = []
    for line in (line for line, _ in content_lines(text) if line > start):
        cells = split_cells(line, raw[line - 1], separator)
        if len(cells) <= max(map(names.index, wanted)) or any(cells[len(names) :]):
            message = f"the row has {len(cells)} cells, and the header {len(names)}"
            raise fault("bad-row", line, message)
        rows.append(Row(line, [cells[names.index(name)] for name in wanted]))
    if not rows:
        raise fault("empty-file", start, "no stop follows the header")
    check_decimal_marks(rows, "," if separator == ";" else ".")
    routes: dict[str, Route] = {}
    for vehicle, group in groupby(rows, key=lambda row: row.cells[0]):
        stops = list(group)
        if vehicle in routes or not vehicle:
            message = (
                f"vehicle {quoted(vehicle)}: name each row's vehicle, and keep its rows together"
            )
            raise fault("bad-plan", stops[0].line, message)
        routes[vehicle] = _route(stops, wanted[2:], n)
    return Plan(tuple(routes.values()))


def _route(rows: list[Row], claimed: list[str], n: int) -> Route:
    nodes = [whole(row.cells[1], row.line) for row in rows]
    stops = without_depot(nodes, n)
    if claimed and len(stops) != len(nodes) - 2:
        line = rows[-1 if is_depot(nodes[0], n) else 0].line
        raise fault("bad-plan", line, "a route with times needs a row for the depot at both ends")
    columns = {
        _CLAIMS[name]: tuple(claim(row.cells[k], row.line) for row in rows)
        for k, name in enumerate(claimed, start=2)
    }
    return Route(stops, duration=None, cost=None, **columns)
