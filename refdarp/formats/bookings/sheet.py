"""Finds the row of headings and the bookings in a CSV file."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from refdarp.formats import table
from refdarp.formats.files import naming, read_text, require_unicode
from refdarp.formats.limits import check_size
from refdarp.formats.table import CsvRow
from refdarp.formats.text import fault, quoted
from refdarp.paper.errors import InputError

_TITLE_ROWS = 30
_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\x1a")


def read_sheet_text(path: str | Path, encoding: str | None) -> str:
    text = read_text(path, any_code_page=True)
    with naming(path):
        try:
            require_unicode(text)
        except InputError as error:
            if encoding is None:
                advice = "or name its code page, as in --encoding cp1252"
                raise InputError(error.code, f"{error}, {advice}") from None
            try:
                return text.encode("utf-8", "surrogateescape").decode(encoding)
            except (LookupError, ValueError):
                message = f"the file cannot be read in the encoding {quoted(encoding)}"
                raise InputError("bad-encoding", message) from None
    return text


def split_sheet(text: str, is_known: Callable[[str], bool]) -> tuple[CsvRow, list[CsvRow], str]:
    """Return the heading, the rows below it and the separator.

    The heading is the row near the top with the most known names, or else with the most cells.
    """

    def merit(candidate: tuple[CsvRow, str]) -> tuple[int, int]:
        cells = [cell for cell in candidate[0].cells if cell]
        known = sum(map(is_known, cells))
        return (known, 0) if known > 1 else (0, len(cells))

    text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    tops: list[tuple[CsvRow, str]] = []
    for separator in table.SEPARATORS:
        with suppress(InputError):
            tops += ((row, separator) for row in islice(_rows(text, separator), _TITLE_ROWS))
    if not tops:
        raise InputError("empty-file", "the sheet is empty, or is not CSV")
    heading, separator = max(tops, key=merit)
    rows = []
    for row in _rows(text, separator, len(heading.cells)):
        if row.cells == heading.cells or _is_remark(row):  # pasted sheets repeat the heading
            continue
        filled = [cell for cell in row.cells if cell]
        if row.line > heading.line:
            if re.fullmatch("(?:grand |sub)?(?:totals?|sum|average):?", filled[0], re.IGNORECASE):
                raise fault("bad-row", row.line, "this looks like a row of totals: remove it")
            rows.append(row)
            check_size(len(rows))
        elif 2 * len(filled) > max(len(heading.cells), 4) and re.search(r"\d:\d\d", str(filled)):
            raise fault("bad-row", row.line, "this booking is above the row of headings")
    if not rows:
        raise fault("empty-file", heading.line, "no booking follows the names of the columns")
    return heading, rows, separator


def _rows(text: str, separator: str, width: int | None = None) -> Iterator[CsvRow]:
    for line, cells in table.rows(text, separator, width):
        yield CsvRow(line, [" ".join(cell.split()) for cell in cells])


def _is_remark(row: CsvRow) -> bool:
    """`#1041,Clinic,...` is a booking. `# checked by Ann` and a row of dashes are not."""
    filled = [cell for cell in row.cells if cell]
    if all(re.fullmatch(r":?-{3,}:?", cell) for cell in filled):
        return True
    return len(filled) == 1 and filled[0].startswith(("#", "//", "%", "```"))
