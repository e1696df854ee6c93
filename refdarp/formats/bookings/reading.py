"""A fleet file and a sheet, joined as the JSON format would join them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import msgspec

from refdarp.fleet.problem import Problem
from refdarp.formats.bookings.columns import DURATIONS, ENDS, Columns, field_called, squeezed
from refdarp.formats.bookings.loads import YES, Seating, known_resources
from refdarp.formats.bookings.options import BookingOptions
from refdarp.formats.bookings.sheet import read_sheet_text, split_sheet
from refdarp.formats.bookings.stops import Gazetteer
from refdarp.formats.bookings.windows import TIME_FIELDS, Windows
from refdarp.formats.files import naming, read_text
from refdarp.formats.json_text import (
    PlacedError,
    looks_like_json,
    parse_json,
    typed,
    whole_if_possible,
)
from refdarp.formats.notes import note, note_degrees
from refdarp.formats.problem_json.reading import check_outline, problem_from
from refdarp.formats.problem_json.schema import Setting
from refdarp.formats.problem_json.vehicles import is_mixed, kinds_of, resources_of
from refdarp.formats.table import CsvRow
from refdarp.formats.text import fault, is_number, quoted, without_comment_lines
from refdarp.model.notation.conventions import conventions_of, with_conventions
from refdarp.paper.errors import InputError
from refdarp.paper.validation import MAX_MAGNITUDE

_CANCELLED = re.compile("cancell?ed", re.IGNORECASE)
_ASKS_IF_CANCELLED = re.compile("(?:is)?cancel(?:l?ed|l?ation)?")


class Bookings(NamedTuple):
    """The instance, and an account of how the sheet was read."""

    problem: Problem
    taken: tuple[tuple[str, str], ...]  # each heading that was read, and as what
    ignored: tuple[str, ...]
    rules: tuple[str, ...]  # a sentence for each thing that was assumed


def read_bookings(
    fleet: str | Path, sheet: str | Path, options: BookingOptions | None = None
) -> Bookings:
    """Return the instance with a fleet file's vehicles and places, and a sheet's requests."""
    options = options or BookingOptions()
    fleet_text = without_comment_lines(read_text(fleet, any_code_page=True))
    with naming(fleet):
        setting, replaced = _read_setting(fleet_text)
    text = read_sheet_text(sheet, options.encoding)
    blamed = sheet
    try:
        bookings, lacking = _join(setting, text, Path(sheet).stem, options)
    except InputError as error:
        if isinstance(error, PlacedError):
            blamed, error = fleet, error.with_line(fleet_text)
        with naming(blamed):
            raise error from None
    note_degrees(sheet, bookings.problem)
    for resource, lines in lacking.items():
        where = f"line {lines[0]}" + (f" and {len(lines) - 1} more" if lines[1:] else "")
        example = f'"capacity": {{"seat": 4, "{resource}": 1}}'
        message = f"no vehicle has a {resource} place, so the rider is given a seat"
        note(sheet, f"{where}: {message}. To plan for it, give the fleet {example}")
    own = [f"The fleet file's own requests ({replaced}) are left out."] if replaced else []
    return bookings._replace(rules=(*bookings.rules, *own))


def _read_setting(text: str) -> tuple[Setting, int]:
    """Return the fleet file, and the number of requests that it had."""
    if not looks_like_json(text):
        message = (
            "a fleet file is JSON: an instance with no `requests`. The sheet follows --bookings"
        )
        raise InputError("bad-value", message)
    try:
        data = parse_json(text, whole_if_possible)
        check_outline(data, needs_requests=False)
        assert isinstance(data, dict)
        requests = data.pop("requests", None)
        setting = typed(data, Setting)
        # Show its faults now, before the sheet is blamed for them.
        stop = {"at": msgspec.to_builtins(kinds_of(setting)[0].start[0])}
        load = {resources_of(kinds_of(setting))[0]: 1}
        problem_from({**data, "requests": [{"load": load, "pickup": stop, "delivery": stop}]}, "")
        return setting, len(requests) if isinstance(requests, list) else 0
    except PlacedError as error:
        raise error.with_line(text) from None


def _join(
    setting: Setting, text: str, name: str, options: BookingOptions
) -> tuple[Bookings, dict[str, list[int]]]:
    """A fault of the fleet file is raised as a `PlacedError`, and one of the sheet by its line."""
    kinds = kinds_of(setting)
    resources = resources_of(kinds)
    columns = _columns(text, known_resources(resources), options)
    gazetteer, seating = Gazetteer(setting, columns), Seating(columns, resources)
    _check_times_are_read(columns)
    windows = Windows(columns, kinds, options)
    columns.check_grouping(*DURATIONS)

    def duration(row: CsvRow, *fields: str) -> float | None:
        for field in fields:
            if (value := columns.number(row, field, unit=r"min(?:ute)?s?\.?")) is not None:
                unit = columns.unit_of(field) if is_number(columns.value(row, field)) else None
                length = windows.clock.length(value, unit or "minute") if windows.clock else value
                if not 0 <= length <= MAX_MAGNITUDE:
                    raise columns.fault(row, field, f"{value:g} is no length of time")
                return length
        return None

    def request(row: CsvRow) -> dict[str, object]:
        stops = {}
        for end in ENDS:
            stay = duration(row, f"{end}_service", "service")
            stay = options.service * windows.minute if stay is None else stay
            stops[end] = {"at": msgspec.to_builtins(gazetteer.at(row, end)), "service": stay}
        load = seating.load(row)
        names = [field for field in ("name", "first_name", "last_name") if field in columns]
        return {
            "name": " ".join(filter(None, (columns.text(row, x) for x in names or ["id"]))) or None,
            "id": columns.value(row, "id") if names else None,
            "load": load if is_mixed(setting) else sum(load.values()),
            "max_ride": duration(row, "max_ride"),
            **stops,
        }

    requests = [request(row) for row in columns.rows]
    pickups, deliveries = zip(*map(windows.of, range(len(requests))), strict=True)
    members = msgspec.to_builtins(msgspec.structs.replace(setting, places=gazetteer.places))
    try:
        problem = problem_from({**members, "name": name, "requests": requests}, name)
    except PlacedError as error:
        if error.place[:1] != ["requests"]:
            raise
        raise fault(error.code, columns.rows[int(error.place[1])].line, error.message) from None
    earliest, latest = zip(*pickups, *deliveries, strict=True)
    problem = replace(
        problem, earliest=(problem.earliest[0], *earliest), latest=(problem.latest[0], *latest)
    )
    problem = with_conventions(problem, replace(conventions_of(problem), clock=windows.clock))
    rules = (
        *windows.rules(),
        *seating.rules(),
        *_units_read(columns, windows),
        *_other_rules(setting, columns, options, gazetteer.read_pairs, windows.unit),
    )
    ignored = tuple(heading for heading, _ in columns.ignored())
    return Bookings(problem, tuple(columns.taken()), ignored, rules), seating.lacking


def _columns(text: str, resources: list[str], options: BookingOptions) -> Columns:
    chosen = {squeezed(word) for pair in options.columns for word in pair}

    def is_known(heading: str) -> bool:
        return squeezed(heading) in chosen or field_called(heading, resources) is not None

    return Columns(*split_sheet(text, is_known), resources, options.columns)


def _check_times_are_read(columns: Columns) -> None:
    unread = [heading for heading, holds_times in columns.ignored() if holds_times]
    if unread and not columns.has_any(*TIME_FIELDS):
        message = (
            f"the column {quoted(unread[0])} holds times, but its name does not say of what. Give "
            "--column pickup_time=HEADING, appointment=HEADING or ignore=HEADING"
        )
        raise fault("bad-column", columns.heading.line, message)


def _units_read(columns: Columns, windows: Windows) -> Iterator[str]:
    for field in DURATIONS:
        if field in columns and (unit := columns.unit_of(field)) not in (None, "minute"):
            how = f"in {unit}s" if windows.clock else "as it stands, as the times have no unit"
            yield f"{columns.name_of(field)} is read {how}."


def _other_rules(
    setting: Setting, columns: Columns, options: BookingOptions, read_pairs: bool, unit: str
) -> Iterator[str]:
    if read_pairs:
        yield "Two numbers in a cell for a place are read as latitude, longitude."
    stays = [(row, f"{end}_service") for row in columns.rows for end in ENDS]
    if not all(columns.value(*stay) or columns.value(stay[0], "service") for stay in stays):
        which = " that the sheet gives no time for" if columns.has_any(*DURATIONS[1:]) else ""
        yield f"A stop{which} takes {options.service:g} {unit} (--service {options.service:g})."
    has_default = setting.max_ride is not None or setting.max_ride_factor is not None
    if not has_default and not all(columns.value(row, "max_ride") for row in columns.rows):
        which = "Some rides have" if "max_ride" in columns else "Rides have"
        yield f"{which} no limit, as the fleet file has no max_ride or max_ride_factor."
    if row := next((row for row in columns.rows if _is_cancelled(columns.heading, row)), None):
        yield f"Every row is a booking, also line {row.line}, which says that it is cancelled."
    for heading, holds_times in columns.ignored():
        if holds_times:
            yield f"The ignored column {quoted(heading)} holds times. If they matter, use --column."


def _is_cancelled(heading: CsvRow, row: CsvRow) -> bool:
    return any(
        _CANCELLED.fullmatch(cell)
        or (_ASKS_IF_CANCELLED.fullmatch(squeezed(name)) and cell.casefold() in {*YES, "1"})
        for name, cell in zip(heading.cells, row.cells, strict=False)
    )
