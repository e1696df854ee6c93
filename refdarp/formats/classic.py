"""Cordeau's instance text: a header `K m T Q L`, then `id x y service load earliest latest`."""

from collections.abc import Sequence

from refdarp.formats.classic_rows import (
    COLUMNS,
    HEADER,
    check_ending,
    check_node_rows,
    check_width,
    format_rows,
    is_mixed_fleet,
    read_rows,
    refuse_losses,
)
from refdarp.formats.table import CsvRow
from refdarp.formats.text import fault, number, whole
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance


def parse_classic(text: str, name: str) -> Instance:
    header, *rows = read_rows(text)
    if is_mixed_fleet(header, rows):
        message = "this instance has a heterogeneous fleet: read it with read_problem"
        raise fault("mixed-fleet", header.line, message)
    return instance_from_rows(header, rows, text, name)


def instance_from_rows(header: CsvRow, rows: Sequence[CsvRow], text: str, name: str) -> Instance:
    check_width(header, HEADER, "the header")
    check_node_rows(rows, COLUMNS)
    n = (len(rows) - 1) // 2
    _check_count(header, rows, n)
    check_ending(text, rows)
    nodes = rows[: 2 * n + 1]
    closing = rows[-1] if len(rows) > len(nodes) else rows[0]

    def values(row: CsvRow, start: int, end: int) -> list[float]:
        return [number(cell, row.line) for cell in row.cells[start:end]]

    if values(closing, 1, 5) != values(rows[0], 1, 5):
        message = f"node {2 * n + 1} must repeat the depot's place, service time and load"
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


def _check_count(header: CsvRow, rows: Sequence[CsvRow], n: int) -> None:
    stated = whole(header.cells[1], header.line)
    if n < 1 or stated not in (n, 2 * n):
        end = (rows or [header])[-1].line
        message = (
            f"the header gives {stated} requests or stops, but there are {len(rows)} rows of "
            f"nodes, up to line {end}. The file is truncated, or the header is wrong"
        )
        raise fault("bad-count", header.line, message)


def format_classic(instance: Instance) -> str:
    """Return the classic text. Raise `InputError` if more than the instance's name is lost."""
    one_limit = len(set(instance.max_ride)) == 1
    refuse_losses(instance, [] if one_limit else ["different maximum ride times"])
    assert instance.coordinates is not None
    i = instance
    rows: list[tuple[float, ...]] = [
        (node, x, y, i.service[node], i.load[node], i.earliest[node], i.latest[node])
        for node, (x, y) in enumerate(instance.coordinates)
    ]
    count = 2 * i.n
    if tuple(i.return_window) != rows[0][5:]:
        count = i.n  # files with a closing depot row count the requests, not the stops
        rows.append((2 * i.n + 1, *rows[0][1:5], *i.return_window))
    header = (i.vehicles, count, i.max_duration, i.capacity, i.max_ride[0])
    return format_rows([header]) + format_rows(rows)
