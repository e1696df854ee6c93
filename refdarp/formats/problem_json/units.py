"""The time matrix of a document, converted to the unit of the document's other times."""

from refdarp.formats.json_text import PlacedError
from refdarp.formats.problem_json.schema import OsrmTable, Roads, Setting
from refdarp.model.notation.clock import Clock
from refdarp.model.notation.spelling import SECONDS_IN


def unit_of_times(setting: Setting, clock: Clock | None) -> str | None:
    """Return "second", "minute" or "hour", or None for plain numbers with no stated unit."""
    stated = setting.time_unit and setting.time_unit.removesuffix("s")
    implied = clock.unit if clock else "minute" if setting.speed_kmh else None
    if stated and implied and stated != implied:
        cause = "the form of the times" if clock else "`speed_kmh`"
        message = (
            f"because of {cause}, durations are in {implied}s. To state the unit of the matrix "
            "alone, use `time_matrix_unit`"
        )
        raise PlacedError.at(["time_unit"], "bad-value", message)
    return stated or implied


def converted_travel_times(setting: Setting, clock: Clock | None) -> Roads | None:
    rows, given, wanted = setting.travel_times, _matrix_unit(setting), unit_of_times(setting, clock)
    if rows is None or given in (None, wanted):
        return rows
    if wanted is None:
        message = (
            f"the matrix is in {given}s, but the time windows are plain numbers with no unit. "
            'State their unit, as in "time_unit": "minutes"'
        )
        raise PlacedError.at(["time_matrix"], "bad-value", message)
    assert given is not None
    return tuple(
        tuple(time and time * SECONDS_IN[given] / SECONDS_IN[wanted] for time in row)
        for row in rows
    )


def _matrix_unit(setting: Setting) -> str | None:
    table, unit = setting.time_matrix, setting.time_matrix_unit
    if table is None and unit:
        raise PlacedError.at(["time_matrix_unit"], "bad-value", "there is no `time_matrix`")
    if not isinstance(table, OsrmTable):
        return unit and unit.removesuffix("s")
    if unit not in (None, "seconds"):
        raise PlacedError.at(["time_matrix_unit"], "bad-value", "an OSRM table is in seconds")
    if table.sources and table.destinations and table.sources != table.destinations:
        message = "its sources and destinations differ. Ask OSRM for the table between all places"
        raise PlacedError.at(["time_matrix"], "bad-shape", message)
    return "second"
