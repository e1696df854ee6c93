"""The one reader of CSV: booking sheets, manifests and classic text all get their cells here."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from refdarp.formats.text import fault, is_number, quoted

SEPARATORS = ",;\t|"


class CsvRow(NamedTuple):
    """The cells of a row, and the number of the line on which the row starts."""

    line: int
    cells: list[str]


def rows(
    text: str, separator: str, width: int | None = None, first_line: int = 1
) -> Iterator[CsvRow]:
    """Yield each row that holds anything. `width` is as for `split_cells`."""
    for line, content in records(text, separator, first_line):
        if not is_rule(content) and any(cells := split_cells(line, content, separator, width)):
            yield CsvRow(line, cells)


def records(text: str, separator: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line, joined with the lines that its cells run over."""
    lines, k = text.split("\n"), first_line - 1
    while k < len(lines):
        last = k
        if _ends_in_quotes(lines[k], separator):
            below = range(k + 1, len(lines))
            last = next((j for j in below if not _ends_in_quotes(f'"{lines[j]}', separator)), k)
        yield k + 1, "\n".join(lines[k : last + 1])
        k = last + 1


def _ends_in_quotes(content: str, separator: str) -> bool:
    opened = ' *+"(?:[^"]|"")*+'
    cell = f'(?:{opened}"|(?! *+"))[^{separator}]*+[{separator}]'
    return '"' in content and re.fullmatch(f"(?:{cell})*+{opened}", content) is not None


def is_rule(content: str) -> bool:
    """Return whether a line is blank, or only rules off a table, as `|---|---|` does."""
    return re.fullmatch(r"[-=|:+\s]*", content) is not None


def split_cells(line: int, content: str, separator: str, width: int | None = None) -> list[str]:
    """Return the cells of a record. A cell that swallows a whole row of `width` is refused."""
    try:
        cells = next(csv.reader([content], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise fault("bad-row", line, f"the line is not CSV: {error}") from None
    later = (part for cell in cells for part in cell.split("\n")[1:])
    swallows = width and any(part.count(separator) >= width - 1 for part in later)
    if swallows or _ends_in_quotes(content, separator):
        raise fault("bad-row", line, "a quoted cell is still open at the end of the line")
    # People write ="007" to keep a spreadsheet from turning a cell into a number.
    cells = [cell.strip().replace("\n", " ") for cell in cells]
    return [re.sub('^="(.*)"$', r"\1", cell) if cell[:1] == "=" else cell for cell in cells]


def split_row(line: int, content: str) -> CsvRow:
    """Split a line of numbers, whatever its separator. Empty cells at its ends are dropped.

    >>> from refdarp.formats.table import split_row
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
