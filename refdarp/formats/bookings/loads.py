"""Who travels on a booking, and which places they take."""

import re
from collections.abc import Iterator, Sequence

from refdarp.formats.bookings.columns import Columns, resource_called, resource_field, squeezed
from refdarp.formats.problem_json.vehicles import SEAT
from refdarp.formats.table import CsvRow
from refdarp.formats.text import fault, quoted

# A rider in one of these takes no seat. Any other resource, such as luggage, comes on top.
INSTEAD_OF_A_SEAT = "wheelchair", "stretcher"
YES = {"yes", "y", "true", "x", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "nein", "non", "falsch", "faux"}
_ON_FOOT = "ambula(?:tory|nt)|amb|walk(?:s|er|ing)?|seated|standard|cane|no"


def known_resources(resources: Sequence[str]) -> list[str]:
    """Return the fleet's resources, and those that a sheet may ask for although it lacks them."""
    usual = SEAT, *INSTEAD_OF_A_SEAT
    lacking = [name for name in usual if not resource_called(name, resources)]
    return [*resources, *lacking]


class Seating:
    """Reads each booking's load, in the fleet's resources."""

    def __init__(self, columns: Columns, resources: Sequence[str]) -> None:
        self._columns, self._resources = columns, resources
        self._known = known_resources(resources)
        self._lying = [resource_called(name, self._known) or name for name in INSTEAD_OF_A_SEAT]
        others = [name for name in resources if name not in self._lying]
        people = [name for name in others if re.search("seat|passenger|ambula", squeezed(name))]
        candidates = [resource_called(SEAT, others), *(people if len(people) == 1 else ())]
        self._seat = next(filter(None, candidates), others[0] if len(others) == 1 else None)
        self.lacking: dict[str, list[int]] = {}  # the lines that ask for what no vehicle has
        columns.check_grouping("passengers", "companions", *map(resource_field, self._known))

    def load(self, row: CsvRow) -> dict[str, int]:
        stated = {name: self._count(row, resource_field(name)) for name in self._known}
        load = {name: amount for name, amount in stated.items() if amount}
        people = self._count(row, "passengers")
        if aid := self._aid(row):
            load.setdefault(aid, 1)
        unseated = sum(load.get(name, 0) for name in self._lying)
        if people is not None and people < max(unseated, 1):
            message = (
                f"{people} is too few: it counts all who are booked, wheelchair users too. "
                f"If it counts only seats, say --column {self._seat or SEAT}=HEADING"
            )
            raise self._columns.fault(row, "passengers", message)
        seats = [stated.get(name) for name in {self._seat or SEAT, SEAT}]
        if any(amount is not None for amount in seats):
            seated = 0
            if people is not None and people != unseated + sum(filter(None, seats)):
                raise self._columns.fault(row, "passengers", "it is not the sum of their places")
        else:
            seated = max((people or 1) - unseated, 0)
        seated += self._count(row, "companions") or 0
        for name in [name for name in load if name not in self._resources]:
            seated += load.pop(name)
            if name != SEAT:
                self.lacking.setdefault(name, []).append(row.line)
        if seated:
            if self._seat is None:
                message = (
                    f"the booking needs a seat, and no resource of the fleet is called {SEAT!r}"
                )
                raise fault("bad-resource", row.line, message)
            load[self._seat] = load.get(self._seat, 0) + seated
        if not load:
            raise fault("bad-booking", row.line, "the booking takes no place at all")
        return load

    def _aid(self, row: CsvRow) -> str | None:
        cell = self._columns.value(row, "mobility")
        resource = resource_called(cell, self._known)
        if (
            not cell
            or resource in (SEAT, self._seat or SEAT)
            or re.fullmatch(_ON_FOOT, squeezed(cell))
        ):
            return None
        if resource is None:
            message = f"{quoted(cell)} is not ambulatory, nor one of {', '.join(self._known)}"
            raise self._columns.fault(row, "mobility", message)
        return resource

    def _count(self, row: CsvRow, field: str) -> int | None:
        cell = self._columns.value(row, field)
        if field != "passengers" and cell.casefold() in YES | _NO:
            return int(cell.casefold() in YES)
        if not cell:
            return None
        if not re.fullmatch(r"\+?[0-9]{1,9}(?:[.,]0+)?", cell):
            kinds = "a count" if field == "passengers" else "yes, no or a count"
            raise self._columns.fault(row, field, f"{quoted(cell)} is not {kinds}")
        return int(re.split("[.,]", cell)[0])

    def rules(self) -> Iterator[str]:
        columns, seat = self._columns, self._seat or SEAT
        place = "a seat" if resource_called(SEAT, [seat]) else f"a place of {quoted(seat)}"
        lying = [
            name
            for name in self._lying
            if name in self._resources and columns.has_any("mobility", resource_field(name))
        ]
        if columns.has_any(resource_field(seat), resource_field(SEAT)):
            yield "Each column of a resource counts the places that the booking takes in it."
        else:
            who = "Each passenger" if "passengers" in columns else "A booking is one rider, who"
            instead = f", or else a {' or '.join(lying)} place" if lying else ""
            yield f"{who} takes {place}{instead}."
        if "companions" in columns:
            yield f"Each companion takes {place} more."
        for name in self._resources:
            if name != seat and not columns.has_any("mobility", resource_field(name)):
                yield f"No column is read for {quoted(name)}, so no booking needs it."
