"""Which column of a sheet holds what."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from refdarp.formats.json_text import did_you_mean
from refdarp.formats.table import CsvRow, check_decimal_marks
from refdarp.formats.text import fault, number, quoted
from refdarp.model.notation.spelling import unit_in
from refdarp.paper.errors import InputError

ENDS = "pickup", "delivery"
IGNORE = "ignore"

_SIDES = {
    "pickup": "(?:pickup|pick|pu|origin|orig|from|collection|collect|departure)",
    "delivery": "(?:dropoff|drop|do|delivery|destination|dest|to|setdown|arrival)",
}
_MINUTES = "(?:in)?(?:min|mins|minutes)?"
_STAY = f"(?:service|dwell|stop|boarding|loading)(?:time|duration)?{_MINUTES}"
_PERSON = "(?:passenger|client|customer|rider|patient|member)"
_COUNT = "(?:no|nr|num|number)?(?:of)?{}(?:count)?"


def _of_an_end(end: str, spot: str) -> dict[str, str]:
    side, spot = _SIDES[end], f"(?:{_SIDES[end]}|{spot})"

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
    "name": f"(?:full)?name|{_PERSON}(?:name)?",
    "first_name": f"{_PERSON}?(?:first|given|fore)name",
    "last_name": f"{_PERSON}?(?:last|family|sur)name",
    "id": "id|ref|reference|(?:booking|trip|request|ride|job|order)(?:id|no|nr|number|ref)?",
    "date": "(?:trip|travel|service|ride|pickup|appointment)?date",
    **_of_an_end("pickup", "start"),
    "pickup_time": f"{_ASKED}?{_SIDES['pickup']}(?:{_WHEN})|{_ASKED}pickup|ready(?:time|at)?",
    **_of_an_end("delivery", "end|appointment|appt"),
    "appointment": (
        f"(?:appointment|appt)(?:{_WHEN})?|{_ASKED}?{_SIDES['delivery']}(?:{_WHEN})"
        "|arriveby|due(?:time)?"
    ),
    "passengers": _COUNT.format("(?:passengers|pax|people|persons|riders|load|partysize|demand)")
    + "|passengercount",
    "companions": _COUNT.format("(?:companion|escort|attendant|carer|guest)s?"),
    "mobility": "mobility(?:aid|type|needs?|device)?|(?:space|seat)type",
    "max_ride": f"max(?:imum)?ride(?:time|duration)?{_MINUTES}|ride(?:time)?limit{_MINUTES}",
    "service": _STAY,
}
DURATIONS = "max_ride", "service", "pickup_service", "delivery_service"
TIME_OF = {"pickup": "pickup_time", "delivery": "appointment"}
_WHEELCHAIR = (
    "(?:needs?|uses?|is)?(?:wheelchair|wc|wchr|wav)s?(?:user|required|needed|space|place)?s?"
)
_NOTHING = {"", "-", "–", "—", "n/a", "na", "null", "none"}


def squeezed(name: str) -> str:
    """Return a name in the form in which names are compared.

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
        return "wheelchair" if re.fullmatch(_WHEELCHAIR, word) else word.removesuffix("s")

    exact = [each for each in resources if squeezed(each) == squeezed(name)]
    return next(iter(exact or (each for each in resources if stem(each) == stem(name))), None)


def resource_field(resource: str) -> str:
    return f"load of {resource}"


def field_called(name: str, resources: Sequence[str]) -> str | None:
    word = squeezed(name)
    known = next((field for field, names in FIELDS.items() if re.fullmatch(names, word)), None)
    if known is None and unit_in(name):
        length = re.sub(r"(?:in)?(?:h|hrs?|hours?|s|secs?|seconds?)$", "", word)
        known = next((field for field in DURATIONS if re.fullmatch(FIELDS[field], length)), None)
    resource = resource_called(name, resources)
    if resource is None or known in ("name", "passengers"):
        return known
    return resource_field(resource)


class Columns:
    """A sheet whose cells are asked for by field."""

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
        for field, name in chosen:
            self._choose(field, name, resources)
        self._recognise(resources)
        if "name" in self:
            self.drop("first_name", "last_name")
        self._check_widths()

    def _choose(self, field: str, name: str, resources: Sequence[str]) -> None:
        if not self._named(name) and self._named(field):  # given the other way round
            field, name = name, field
        found = self._named(name)
        if len(found) != 1:
            cause = f"{len(found) or 'no'} columns are called {quoted(name)}"
            names = ", ".join(map(quoted, filter(None, self.heading.cells[:40])))
            raise fault("bad-column", self.heading.line, f"{cause}. The sheet has {names}")
        meant = field if field in (IGNORE, *FIELDS) else field_called(field, resources)
        if meant is None:
            fields = [*FIELDS, *resources, IGNORE]
            advice = did_you_mean(field, fields) or f"The fields are {', '.join(fields)}"
            raise InputError("bad-column", f"--column: {quoted(field)} is no field. {advice}")
        if meant == IGNORE:
            self._refused.add(found[0])
        elif self._index.setdefault(meant, found[0]) != found[0]:
            raise InputError("bad-column", f"--column: two columns are given for {meant}")

    def _named(self, name: str) -> list[int]:
        cells = list(enumerate(self.heading.cells))
        exact = [k for k, cell in cells if cell == name]
        return exact or [k for k, cell in cells if squeezed(cell) == squeezed(name) != ""]

    def _recognise(self, resources: Sequence[str]) -> None:
        settled, taken = set(self._index), {*self._index.values(), *self._refused}
        for k, name in enumerate(self.heading.cells):
            field = None if k in taken else field_called(name, resources)
            if field in ENDS and self._holds_times(k):  # `Pickup` may be where or when
                field = None if squeezed(name) in ("from", "to") else TIME_OF[field]
            if field is None or field in settled:
                continue
            if self._index.setdefault(field, k) != k and field != "id":
                first = self.name_of(field)
                message = (
                    f"both {first} and {quoted(name)} could be the {field}: "
                    f"choose one with --column {field.removeprefix(resource_field(''))}=HEADING"
                )
                raise fault("bad-column", self.heading.line, message)

    def _holds_times(self, k: int) -> bool:
        cells = [row.cells[k] for row in self.rows if k < len(row.cells)]
        filled = [cell for cell in cells if cell.lower() not in _NOTHING]
        times = sum(bool(re.search(r"\d[:h]\d\d|\d ?[ap]\.?m\b", cell, re.I)) for cell in filled)
        return 2 * times > len(filled)

    def _check_widths(self) -> None:
        width = max(k + 1 for k, name in enumerate(self.heading.cells) if name)
        if len({len(row.cells) for row in (self.heading, *self.rows)}) == 1:
            return  # even a column with no name is then in its place
        for row in self.rows:
            if len(row.cells) < width or any(row.cells[width:]):
                message = f"the row has {len(row.cells)} cells, and there are {width} columns"
                raise fault("bad-row", row.line, message)

    def __contains__(self, field: str) -> bool:
        return field in self._index

    def has_any(self, *fields: str) -> bool:
        return any(field in self for field in fields)

    def drop(self, *fields: str) -> None:
        """Leave these fields' columns to be named as ignored."""
        for field in fields:
            self._index.pop(field, None)

    def name_of(self, field: str) -> str:
        return quoted(self.heading.cells[self._index[field]])

    def unit_of(self, field: str) -> str | None:
        return unit_in(self.heading.cells[self._index[field]])

    def text(self, row: CsvRow, field: str) -> str:
        """Return a cell as it stands, or "" if the sheet has no such column."""
        return row.cells[self._index[field]] if field in self else ""

    def value(self, row: CsvRow, field: str) -> str:
        """Like `text`, but a dash or `n/a` is an empty cell."""
        cell = self.text(row, field)
        return "" if cell.lower() in _NOTHING else cell.replace("\u2212", "-")

    def number(self, row: CsvRow, field: str, unit: str = "") -> float | None:
        """Return the number in a cell, which the pattern `unit` may follow."""
        cell = self.value(row, field)
        try:
            return number(re.sub(f"(?i) ?(?:{unit})$", "", cell), row.line) if cell else None
        except InputError:
            raise self.fault(row, field, f"{quoted(cell)} is not a number") from None

    def check_grouping(self, *fields: str) -> None:
        """Refuse numbers whose point or comma may group thousands."""
        for field in fields:
            cells = [CsvRow(row.line, [self.value(row, field)]) for row in self.rows]
            check_decimal_marks(cells, "," if self._separator == ";" else ".")

    def fault(self, row: CsvRow, field: str, message: str, code: str = "bad-booking") -> InputError:
        return fault(code, row.line, f"column {self.name_of(field)}: {message}")

    def taken(self) -> Iterator[tuple[str, str]]:
        """Yield each heading that is read, and its field, from left to right."""
        for field, k in sorted(self._index.items(), key=lambda item: item[1]):
            yield self.heading.cells[k], field

    def ignored(self) -> Iterator[tuple[str, bool]]:
        """Yield each other column, and whether it holds times that the user may have meant."""
        for k, name in enumerate(self.heading.cells):
            in_use = name or any(any(row.cells[k : k + 1]) for row in self.rows)
            if in_use and k not in self._index.values():
                yield name or f"column {k + 1}", k not in self._refused and self._holds_times(k)
