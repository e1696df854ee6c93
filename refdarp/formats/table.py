"""Rows of cells, whether parted by spaces, tabs, commas or semicolons."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from refdarp.formats.text import fault, is_number, quoted


class CsvRow(NamedTuple):
    line: int
    cells: list[str]


def split_row(line: int, content: str) -> CsvRow:
    """Part a line of numbers. Empty cells at its ends are dropped; those inside it are kept.

    >>> [split_row(1, each).cells for each in ("1;2,5;;", "1, 2.5", "1 2,5", '1,"2,5"')]
    [['1', '2,5'], ['1', '2.5'], ['1', '2,5'], ['1', '2,5']]
    """
    content = re.sub(r"^[\s,;]*[,;](?![0-9]+\s)", "", content).rstrip(",; \t")
    if ";" in content:
        separator = ";"
    elif "," in content and not re.search(r"[^\s,]\s+[^\s,]", content):
        separator = ","
    else:
        return CsvRow(
            line, [word.strip('"').rstrip(",") for word in content.split() if word != '""']
        )
    cells = split_cells(line, content, separator)
    while cells and not cells[-1]:
        cells.pop()
    return CsvRow(line, cells)


def split_cells(line: int, content: str, separator: str) -> list[str]:
    if content.count('"') % 2 and re.search(rf'(?:^|[{separator}])"[^"]*$', content):
        raise fault("bad-row", line, "a quoted cell is still open at the end of the line")
    try:
        cells = next(csv.reader([content], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise fault("bad-row", line, f"the line is not CSV: {error}") from None
    return [cell.strip() for cell in cells]


def check_decimal_marks(rows: Sequence[CsvRow], usual: str) -> None:
    """Refuse a point or a comma that may group thousands. `usual` is the mark to expect."""
    other = "," if usual == "." else "."
    numbers = [(row.line, cell) for row in rows for cell in row.cells if is_number(cell)]
    marked = {mark: [each for each in numbers if mark in each[1]] for mark in ".,"}
    if marked["."] and marked[","]:
        line, cell = min(marked.values(), key=len)[0]
        cause = "the file has both points and commas in its numbers"
    elif marked[other] and all(_may_group(cell) for _, cell in marked[other]):
        line, cell = marked[other][0]
        cause = f"its {other!r} may group thousands"
    else:
        return
    message = f"{quoted(cell)} is ambiguous: {cause}. Use one decimal mark, and no grouping"
    raise fault("ambiguous-number", line, message)


def _may_group(cell: str) -> bool:
    return re.fullmatch(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}", cell) is not None
