"""Cordeau's instance text: a header `K m T Q L`, then `id x y service load earliest latest`."""

import re
from collections.abc import Iterator, Sequence

from refdarp.formats.limits import check_size
from refdarp.formats.table import Row, check_decimal_marks, split_row
from refdarp.formats.text import content_lines, fault, is_heading, number, quoted, whole
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance

_HEADER = ("K", "m", "T", "Q", "L")
_COLUMNS = ("id", "x", "y", "service", "load", "earliest", "latest")
# Names that leave no doubt about a column, to catch a table whose columns are in another order.
_KNOWN_NAMES = {
    _HEADER: (
        "k|.*vehicles",
        "m|n|.*nodes|.*requests",
        "t|.*duration",
        "q|.*capacity",
        "l|.*ride.*",
    ),
    _COLUMNS: (
        "id|node",
        "x",
        "y",
        "service.*",
        "q|load|demand",
        "e|earl.*|ready.*",
        "late.*|due.*",
    ),
}
# Related problems, by the number of values in the header and in the last row.
_OTHER_KINDS = {
    (2, 11): "a mixed-fleet DARP instance, with several kinds of vehicle and seat",
    (3, 9): "a Li and Lim PDPTW instance, which has no ride limits",
}


def parse_classic(text: str, name: str) -> Instance:
    header, rows = _header_and_rows(text)
    for node, row in enumerate(rows):
        _check_row(row, node)
    n = (len(rows) - 1) // 2
    _check_count(header, rows, n)
    _check_ending(text, rows)
    nodes = rows[: 2 * n + 1]
    closing = rows[-1] if len(rows) > len(nodes) else rows[0]

    def values(row: Row, start: int, end: int) -> list[float]:
        return [number(cell, row.line) for cell in row.cells[start:end]]

    if values(closing, 1, 5) != values(rows[0], 1, 5):
        message = f"node {2 * n + 1} must repeat the depot's place, service and load"
        raise fault("bad-depot", closing.line, message + ", or else a row is missing")
    x, y, service, _, earliest, latest = zip(*(values(row, 1, 7) for row in nodes), strict=True)
    vehicles, capacity = (whole(header.cells[k], header.line) for k in (0, 3))
    max_duration, _, max_ride = values(header, 2, 5)
    load = tuple(whole(row.cells[4], row.line) for row in nodes)
    opens, closes = values(closing, 5, 7)
    try:
        return Instance(
            name=name,
            vehicles=vehicles,
            capacity=capacity,
            max_duration=max_duration,
            max_ride=(max_ride,) * n,
            coordinates=tuple(zip(x, y, strict=True)),
            service=service,
            load=load,
            earliest=earliest,
            latest=latest,
            return_window=(opens, closes),
        )
    except InputError as error:
        culprit = header if error.node is None else [*nodes, closing][error.node]
        raise InputError(error.code, f"line {culprit.line}: {error}", error.node) from None


def _header_and_rows(text: str) -> tuple[Row, list[Row]]:
    rows: list[Row] = []
    headings: list[Row] = []
    semicolons = False
    for line, content in content_lines(text):
        words = re.findall(r'[^\s;,"]+', content)
        row = split_row(line, content)
        if len(rows) < 2 and is_heading(words) and is_heading(row.cells):
            headings.append(row)
        else:
            rows.append(row)
            semicolons |= ";" in content.rstrip("; \t")
            check_size((len(rows) - 2) // 2)
    if not rows:
        raise InputError("empty-file", "the file holds no rows of numbers, so it is no instance")
    header = rows[0]
    _check_kind(header, rows[-1])
    for heading in headings:
        _check_column_order(heading)
    check_decimal_marks(rows, "," if semicolons else ".")
    _check_width(header, _HEADER, "the header")
    return header, rows[1:]


def _check_kind(header: Row, last: Row) -> None:
    kind = _OTHER_KINDS.get((len(header.cells), len(last.cells)))
    if len(header.cells) == len(_COLUMNS) > len(last.cells):
        kind = "an electric DARP instance, with batteries and charging stations"
    if kind:
        raise fault("other-problem", header.line, f"this looks like {kind}; it is not supported")


def _check_column_order(heading: Row) -> None:
    for columns, patterns in _KNOWN_NAMES.items():
        if len(heading.cells) != len(columns):
            continue
        places = {
            k: place
            for k, cell in enumerate(heading.cells)
            for place, pattern in enumerate(patterns)
            if re.fullmatch(pattern, cell, re.IGNORECASE)
        }
        misplaced = [heading.cells[k] for k, place in places.items() if k != place]
        if misplaced and len(places) > 2:  # one or two such words may be a title's
            message = f"{quoted(misplaced[0])} is out of place: the order is {' '.join(columns)}"
            raise fault("column-order", heading.line, message)


def _check_width(row: Row, columns: Sequence[str], what: str) -> None:
    for cell in row.cells:
        if not cell:
            raise fault("bad-row", row.line, f"{what} has an empty cell")
        number(cell, row.line)
    if len(row.cells) != len(columns):
        message = f"{what} needs {len(columns)} values ({' '.join(columns)})"
        raise fault("bad-row", row.line, f"{message} and has {len(row.cells)}")


def _check_row(row: Row, node: int) -> None:
    _check_width(row, _COLUMNS, "a node's row")
    if whole(row.cells[0], row.line) != node:
        message = f"node {row.cells[0]} stands where node {node} is due: rows count up from 0"
        raise fault("bad-row", row.line, message)


def _check_count(header: Row, rows: Sequence[Row], n: int) -> None:
    stated = whole(header.cells[1], header.line)
    if n < 1 or stated not in (n, 2 * n):
        end = (rows or [header])[-1].line
        message = (
            f"the header gives {stated} requests or stops, but there are {len(rows)} rows of "
            f"nodes, up to line {end}. The file is truncated, or the header is wrong"
        )
        raise fault("bad-count", header.line, message)


def _check_ending(text: str, rows: Sequence[Row]) -> None:
    """Catch a file cut inside its last number, such as 14 for 1440."""
    last = rows[-1].cells[-1]
    bounds = [row.cells[-1] for row in rows[:-1]]
    if text.endswith(last) and last not in bounds:
        for bound in bounds:
            if bound.startswith(last) and number(bound, 0) != number(last, 0):
                message = (
                    f"the file stops at {quoted(last)}, which may be {quoted(bound)} truncated. "
                    "If it is whole, end the line with a line break"
                )
                raise fault("truncated", rows[-1].line, message)


def format_classic(instance: Instance) -> str:
    """Return the classic text. It has no place for the instance's name; any other loss raises."""
    if lost := list(_beyond_classic(instance)):
        message = f"classic text cannot hold {', or '.join(lost)}: write a .json file"
        raise InputError("lossy-conversion", message)
    assert instance.coordinates is not None
    i = instance
    rows: list[tuple[float, ...]] = [
        (node, x, y, i.service[node], i.load[node], i.earliest[node], i.latest[node])
        for node, (x, y) in enumerate(instance.coordinates)
    ]
    count = 2 * i.n
    if tuple(i.return_window) != rows[0][5:]:
        count = i.n  # the habit that goes with a closing row
        rows.append((2 * i.n + 1, *rows[0][1:5], *i.return_window))
    header = (i.vehicles, count, i.max_duration, i.capacity, i.max_ride[0])
    cells = [list(map(_shortest, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [map(_shortest, header), *(map(str.rjust, row, widths) for row in cells)]
    return "".join(" ".join(line) + "\n" for line in lines)


def _beyond_classic(instance: Instance) -> Iterator[str]:
    if instance.time_matrix is not None:
        yield "a time matrix"
    if instance.cost_matrix is not None:
        yield "a cost matrix"
    if len(set(instance.max_ride)) > 1:
        yield "a ride limit for each request"
    if instance.request_names:
        yield "the names of requests"


def _shortest(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
