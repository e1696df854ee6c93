"""The columns of a sheet, by field: from the user's options, or from their usual headings."""

import re
import shlex
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from refdarp.formats.bookings.times import is_day, is_time, is_will_call
from refdarp.formats.json_text import did_you_mean
from refdarp.formats.table import CsvRow, check_decimal_marks
from refdarp.formats.text import fault, is_number, number, quoted
from refdarp.model.notation.spelling import unit_in
from refdarp.paper.errors import InputError

ENDS = "pickup", "delivery"
IGNORE = "ignore"

SIDES = {
    "pickup": "(?:pickup|pick|pu|origin|orig|from|collection|collect|departure)",
    "delivery": "(?:dropoff|drop|do|delivery|destination|dest|to|goingto|setdown|arrival)",
}
_MINUTES = "(?:in)?(?:min|mins|minutes)?"
_STAY = f"(?:service|dwell|stop|boarding|loading)(?:time|duration)?{_MINUTES}"
PERSON = "(?:passenger|client|customer|rider|patient|member)"
_COUNT = "(?:no|nr|num|number)?(?:of)?{}(?:count)?"


def _of_an_end(end: str, spot: str) -> dict[str, str]:
    side, spot = SIDES[end], f"(?:{SIDES[end]}|{spot})"

    def either_order(owner: str, what: str) -> str:
        return f"{owner}(?:{what})|(?:{what}){owner}"

    return {
        end: f"{side}|{spot}(?:address|addr|place|location|loc|point|site|stop)(?:name|id)?",
        f"{end}_lat": either_order(spot, "lat|latitude"),
        f"{end}_lon": either_order(spot, "lon|lng|long|longitude"),
        f"{end}_x": either_order(spot, "x"),
        f"{end}_y": either_order(spot, "y"),
        f"{end}_earliest": f"earliest{side}(?:time)?|{side}(?:earliest|from|after|windowstart)",
        f"{end}_latest": f"latest{side}(?:time)?|{side}(?:latest|until|to|by|windowend)",
        f"{end}_service": either_order(side, _STAY),
    }


_ASKED = "(?:requested|scheduled|booked)"
_WHEN = "(?:date(?:and)?)?time|window|timewindow|at"
# The usual names of each field, in lower case and with only their letters and digits.
FIELDS = {
    "name": f"(?:full)?name|{PERSON}(?:name)?",
    "first_name": f"{PERSON}?(?:first|given|fore)name",
    "last_name": f"{PERSON}?(?:last|family|sur)name",
    "id": "id|ref|reference|(?:booking|trip|request|ride|job|order)(?:id|no|nr|number|ref)?",
    "date": "(?:trip|travel|service|ride|pickup|appointment)?date",
    **_of_an_end("pickup", "start"),
    "pickup_time": f"{_ASKED}?{SIDES['pickup']}(?:{_WHEN})|{_ASKED}pickup|ready(?:time|at)?",
    **_of_an_end("delivery", "end|appointment|appt"),
    "appointment": (
        f"(?:appointment|appt)(?:{_WHEN})?|{_ASKED}?{SIDES['delivery']}(?:{_WHEN})"
        "|arriveby|due(?:time)?"
    ),
    "passengers": _COUNT.format("(?:passengers|pax|people|persons|riders|load|partysize|demand)")
    + "|passengercount",
    "companions": _COUNT.format("(?:companion|escort|attendant|carer|guest)s?"),
    "mobility": "mobility(?:aid|type|needs?|device)?|(?:space|seat)type",
    "max_ride": f"max(?:imum)?ride(?:time|duration)?{_MINUTES}|ride(?:time)?limit{_MINUTES}",
    "service": _STAY,
    # `meanings` finds these two, because their cells must fit as well.
    "return_time": "",
    "will_call": "",
    "needs": "",  # only the user can ask for free text to be read
}
DURATIONS = "max_ride", "service", "pickup_service", "delivery_service"
TIME_OF = {"pickup": "pickup_time", "delivery": "appointment"}
TIME_FIELDS = [*TIME_OF.values(), *(f"{e}_{b}" for e in ENDS for b in ("earliest", "latest"))]
_WHEELCHAIR = (
    "(?:needs?|uses?|is)?(?:wheelchair|wchair|wc|wchr|wav)s?(?:user|required|needed|space|place)?s?"
)
_NOTHING = {"", "-", "–", "—", "n/a", "na", "null", "none"}


class Column(NamedTuple):
    """A column that has no field."""

    position: int
    heading: str
    label: str  # what `--column` must call it: the heading, or `column 7` if that is not unique
    filled: list[tuple[CsvRow, str]]  # each cell that is not empty, with its row
    values: list[str]  # the same cells alone

    def refusal(self, row: CsvRow, finding: str) -> InputError:
        """Return an error that names the column, and the option that ignores it."""
        advice = f"To ignore the column, give {option(IGNORE, self.label)}"
        message = f"the column {quoted(self.heading)} {finding}. {advice}"
        return fault("bad-column", row.line, message)


class ReturnRow(CsvRow):
    """The ride back of a row with a `return_time`. `Columns` swaps its pickup and its delivery."""


def option(field: str, heading: str) -> str:
    """Return the option that gives a column this field, ready to paste into a shell."""
    return f"--column {shlex.quote(f'{field}={heading[:100]}')}"


@lru_cache(maxsize=4096)
def squeezed(name: str) -> str:
    """Return a name in the form in which names are compared.

    >>> from refdarp.formats.bookings.columns import squeezed
    >>> squeezed("Pick-up Time (hh:mm)"), squeezed("Wheelchair? (Y/N)")
    ('pickuptime', 'wheelchair')
    """
    plain = unicodedata.normalize("NFKC", name).casefold()
    plain = re.sub(r"[(\[](?:h+:mm|24 ?h|y(?:es)?/no?|deg\w*|optional)[)\]]", "", plain)
    return re.sub(r"[\W_]", "", plain)


def resource_called(name: str, resources: Sequence[str]) -> str | None:
    """Return the resource that a heading or a cell names, in the singular or the plural."""

    def stem(word: str) -> str:
        word = re.sub("^(?:no|num|number)of", "", squeezed(word))
        if re.fullmatch(_WHEELCHAIR, word):
            return "wheelchair"
        return word.removesuffix("s").replace("gurney", "stretcher")

    exact = [each for each in resources if squeezed(each) == squeezed(name)]
    return next(iter(exact or (each for each in resources if stem(each) == stem(name))), None)


def resource_field(resource: str) -> str:
    return f"load of {resource}"


def field_called(name: str, resources: Sequence[str]) -> str | None:
    if not (word := squeezed(name)):
        return None
    known = next((field for field, names in FIELDS.items() if re.fullmatch(names, word)), None)
    if known is None and unit_in(name):
        length = re.sub(r"(?:in)?(?:h|hrs?|hours?|s|secs?|seconds?)$", "", word)
        known = next((field for field in DURATIONS if re.fullmatch(FIELDS[field], length)), None)
    resource = resource_called(name, resources)
    if resource is None or known in ("name", "passengers"):
        return known
    return resource_field(resource)


class Columns:
    """A sheet whose cells are asked for by field.

    A field that may repeat has the keys `companions`, `companions#2` and so on.
    """

    def __init__(
        self,
        heading: CsvRow,
        rows: Sequence[CsvRow],
        separator: str,
        resources: Sequence[str],
        chosen: Sequence[tuple[str, str]],
    ) -> None:
        self.heading, self.rows, self._separator = heading, rows, separator
        self._index: dict[str, int] = {}
        self._refused: set[int] = set()
        self._scanned: dict[int, Column] = {}
        self._check_widths()
        for field, name in chosen:
            self._choose(field, name, resources)
        self._chosen = set(self._index)
        self._recognise(resources)
        if "name" in self:
            self.drop("first_name", "last_name")

    def _choose(self, field: str, name: str, resources: Sequence[str]) -> None:
        if not self._named(name) and self._named(field):  # given the other way round
            field, name = name, field
        found = self._named(name)
        if len(found) != 1:
            cause = f"{len(found) or 'no'} columns are called {quoted(name)}"
            names = ", ".join(quoted(self._label(k)) for k in range(len(self.heading.cells))[:40])
            raise fault("bad-column", self.heading.line, f"{cause}. The sheet has {names}")
        meant = field if field in (IGNORE, *FIELDS) else field_called(field, resources)
        if meant is None:
            fields = [*FIELDS, *resources, IGNORE]
            advice = did_you_mean(field, fields) or f"The fields are {', '.join(fields)}"
            raise InputError("bad-column", f"--column: {quoted(field)} is not a field. {advice}")
        if meant == IGNORE:
            self._refused.add(found[0])
        elif self._index.get(meant) != found[0] and not self.assign(meant, found[0]):
            raise InputError("bad-column", f"--column: two columns are given for {meant}")

    def _named(self, name: str) -> list[int]:
        cells = list(enumerate(self.heading.cells))
        exact = [k for k, cell in cells if cell == name]
        similar = [k for k, cell in cells if squeezed(cell) == squeezed(name) != ""]
        return exact or similar or [k for k, _ in cells if name == f"column {k + 1}"]

    def _label(self, k: int) -> str:
        name = self.heading.cells[k]
        return name if name and self.heading.cells.count(name) == 1 else f"column {k + 1}"

    def _recognise(self, resources: Sequence[str]) -> None:
        for column in self.unread():
            field = self._fitting_field(column, resources)
            if field is None or field in self._chosen or self.assign(field, column.position):
                continue
            if field != "id" and column.filled != self._column(self._index[field]).filled:
                labels = self._label(self._index[field]), column.label
                message = (
                    f"both {self.name_of(field)} and {quoted(column.heading)} could be the "
                    f"{field}. Choose one: {' or '.join(option(field, x) for x in labels)}"
                )
                raise fault("bad-column", self.heading.line, message)

    def _fitting_field(self, column: Column, resources: Sequence[str]) -> str | None:
        """Return the field of a usual heading, unless the cells show that it means another."""
        field, word = field_called(column.heading, resources), squeezed(column.heading)
        if field in ENDS:  # `Pickup` is where or when. Beside `From`, even 830 is a time.
            rivals = [x for x in self.heading.cells if field_called(x, resources) == field]
            is_second = rivals[1:] and column.values and all(map(is_time, column.values))
            if is_second or self._holds_times(column.position):
                return None if word in ("from", "to") else TIME_OF[field]
        if field in TIME_FIELDS and word.endswith(("from", "to", "at")):  # so is `Collect from`
            is_place = not any(is_time(x) or is_number(x) or is_will_call(x) for x in column.values)
            return None if column.values and is_place else field
        if field == "date" and any(is_time(x) and not is_day(x) for x in column.values):
            return None  # the time of day would be lost
        if field == "service":  # `Stop` numbers the stops, and `Service` may name a kind of ride
            is_text = word == "service" and any(cell[0].isalpha() for cell in column.values)
            if word == "stop" or is_text or self._holds_times(column.position):
                return None
        return field

    def _holds_times(self, k: int) -> bool:
        def shows_a_time(cell: str) -> bool:
            if re.fullmatch("[0-9]{4}", cell):
                return is_padded and is_time(cell)
            return bool(re.search(r"\d[:h]\d\d|\d ?[ap]\.?m\b", cell, re.I)) or is_will_call(cell)

        filled = self._column(k).values
        is_padded = any(re.fullmatch("0[4-9][0-5][05]", cell) for cell in filled)
        return 2 * sum(map(cache(shows_a_time), filled)) > len(filled)

    def _column(self, k: int) -> Column:
        if k not in self._scanned:
            rows = (x for x in self.rows if k < len(x.cells) and not isinstance(x, ReturnRow))
            filled = [(row, row.cells[k]) for row in rows if row.cells[k].lower() not in _NOTHING]
            values = [cell for _, cell in filled]
            self._scanned[k] = Column(k, self.heading.cells[k], self._label(k), filled, values)
        return self._scanned[k]

    def keep(self, rows: Sequence[CsvRow]) -> None:
        """Go on with only these rows."""
        if rows != self.rows:
            self.rows, self._scanned = rows, {}

    def unread(self) -> list[Column]:
        """Return the columns that have no field, and that the user has not asked to ignore."""
        settled = {*self._index.values(), *self._refused}
        return [self._column(k) for k in range(len(self.heading.cells)) if k not in settled]

    def assign(self, field: str, position: int) -> bool:
        """Give a column a field. Return False if the field is taken and may not repeat."""
        count = len(self.fields(field))
        if count and not field.startswith(("companions", "mobility", "needs", resource_field(""))):
            return False
        self._index[f"{field}#{count + 1}" if count else field] = position
        return True

    def rename(self, field: str, new_field: str) -> None:
        if not (self.is_chosen(field) or new_field in self):
            self._index[new_field] = self._index.pop(field)

    def fields(self, *fields: str) -> list[str]:
        """Return the key of each column that has one of these fields."""
        return [key for key in self._index if _without_number(key) in fields]

    def is_chosen(self, field: str) -> bool:
        """Return whether the user gave this field with `--column`."""
        return field in self._chosen

    def _check_widths(self) -> None:
        width = max(k + 1 for k, name in enumerate(self.heading.cells) if name)
        if len({len(row.cells) for row in (self.heading, *self.rows)}) == 1:
            return  # even a column with no name is then in its place
        for row in self.rows:
            if len(row.cells) < width or any(row.cells[width:]):
                message = f"the row has {len(row.cells)} cells, and there are {width} columns"
                raise fault("bad-row", row.line, message)

    def times(self, row: CsvRow) -> dict[str, str]:
        """Return the cells of a row that hold the times of its ride, by field."""
        fields = (x for x in TIME_FIELDS if x in self._index or isinstance(row, ReturnRow))
        return {field: cell for field in fields if (cell := self.value(row, field))}

    def __contains__(self, field: str) -> bool:
        return field in self._index

    def has_any(self, *fields: str) -> bool:
        return any(field in self for field in fields)

    def drop(self, *fields: str) -> None:
        """Do not read these fields after all."""
        for field in fields:
            self._index.pop(field, None)

    def heading_of(self, field: str) -> str:
        return self._label(self._index[field]) if field in self else ""

    def name_of(self, field: str) -> str:
        return quoted(self.heading_of(field))

    def unit_of(self, field: str) -> str | None:
        return unit_in(self.heading.cells[self._index[field]])

    def text(self, row: CsvRow, field: str) -> str:
        """Return a cell unchanged, or "" if the sheet has no such column."""
        k = self._index.get(_swapped(field) if isinstance(row, ReturnRow) else field)
        return row.cells[k] if k is not None and k < len(row.cells) else ""

    def value(self, row: CsvRow, field: str) -> str:
        """Like `text`, but a dash or `n/a` is an empty cell."""
        cell = self.text(row, field)
        return "" if not cell or cell.lower() in _NOTHING else cell.replace("\u2212", "-")

    def number(self, row: CsvRow, field: str, unit: str = "") -> float | None:
        """Return the number in a cell, which the pattern `unit` may follow."""
        cell = self.value(row, field)
        try:
            return number(re.sub(f"(?i) ?(?:{unit})$", "", cell), row.line) if cell else None
        except InputError:
            raise self.fault(row, field, f"{quoted(cell)} is not a number") from None

    def check_grouping(self, *fields: str) -> None:
        """Refuse numbers whose point or comma may group thousands."""
        for field in filter(self.__contains__, fields):
            texts = ((row.line, self.value(row, field)) for row in self.rows)
            cells = [CsvRow(line, [text]) for line, text in texts if "." in text or "," in text]
            check_decimal_marks(cells, "," if self._separator == ";" else ".")

    def fault(self, row: CsvRow, field: str, message: str, code: str = "bad-booking") -> InputError:
        name = self.name_of(_swapped(field) if isinstance(row, ReturnRow) else field)
        return fault(code, row.line, f"column {name}: {message}")

    def taken(self) -> Iterator[tuple[str, str]]:
        """Yield each heading that is read, and its field, from left to right."""
        for field, k in sorted(self._index.items(), key=lambda item: item[1]):
            yield self.heading.cells[k], _without_number(field)

    def ignored(self) -> Iterator[tuple[str, bool]]:
        """Yield each other column, and whether it holds times that the user may have meant."""
        for k, name in enumerate(self.heading.cells):
            in_use = name or any(any(row.cells[k : k + 1]) for row in self.rows)
            if in_use and k not in self._index.values():
                yield name or f"column {k + 1}", k not in self._refused and self._holds_times(k)


@lru_cache(maxsize=256)
def _without_number(key: str) -> str:
    return re.sub(r"#\d+$", "", key)


def _swapped(field: str) -> str:
    """Return the field that holds a value of a ride back, which starts where the ride ended."""
    if field.endswith("_service"):
        return field
    if field in TIME_FIELDS:
        return "return_time" if field == "pickup_time" else ""
    end, mark, part = field.partition("_")
    return ENDS[1 - ENDS.index(end)] + mark + part if end in ENDS else field
