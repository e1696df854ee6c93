"""No column that matters is ignored in silence.

Once the bookings are read, each unread column is compared with them. If a cell suggests something
that its booking lacks, the sheet is refused, with the options that read or ignore the column. If a
column that was read has answered the same question, the user only gets a warning.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from refdarp.formats.bookings.columns import TIME_FIELDS, Column, Columns, option, resource_field
from refdarp.formats.bookings.loads import Seating
from refdarp.formats.bookings.meanings import (
    EXTRA,
    FREE_TEXT,
    PEOPLE,
    has_word,
    holds_clock_times,
    is_about_mobility,
    is_about_others,
    tells_mobility,
    time_field_called,
)
from refdarp.formats.bookings.needs import (
    AID_WORDS,
    COMPANION,
    NO_AID,
    ON_FOOT,
    WHEELCHAIR,
    aid_in,
    companions_in,
    count_in,
    words_of,
)
from refdarp.formats.bookings.times import dates_in, is_day, is_no_return, is_will_call
from refdarp.formats.table import CsvRow
from refdarp.formats.text import fault, is_number, quoted

# Words in a heading that show that its dates, times or counts are not those of the ride.
_RECORDS = (
    r"birth|born|creat|\bent(?:er|ry)|added|modif|updat|chang|receiv|logged|submit|print|export"
    r"|import|cancel|assign|dispatch|remind|notif|called|\bsign"
    r"|\b(?:sent|dob|bd|b day|bday|call|last)\b"
    r"|^booked$|booked ?(?:on|at)|(?:date|time|when) ?(?:booked|requested|ordered|confirmed)"
)
_OTHER_DATES = (
    f"{_RECORDS}|d o b|geburt|naissance|nacimiento|auth|expir|elig|effective|valid|enrol|since"
    r"|stamp|order|renew|review|approv|issue|invoic|bill|paid|pay|admi|\brefer|standing|recur|next|\bexp\b"
)
_LENGTHS = r"duration|length|travel|driv|wait|total|elapsed|direct|\b(?:est|estimated|zone)\b"
_OTHER_TIMES = (
    f"{_RECORDS}|{_LENGTHS}|actual|stamp|hours|opening|closing|shift|\\b(?:eta|act|opens|closes)\\b"
    "|(?:appt|appointment|treatment) (?:end|finish)"
)
_NOT_A_NEED = r"signature|phone|mail|\b(?:max|maximum|fare|rate|cost|fee|charge|age|id|tel)\b"
_NOT_A_COUNT = "elig|allow|author|approv|permit|contact|vehicle"
_LIFT = r"\b(?:lift|ramp|hoist|accessible|nonamb)|chair|mobility|fauteuil|silla|rolli"
_WALKS = r"\b(?:ambulatory|ambulant|amb|walks?)\b"
_JOINS = (
    rf"{COMPANION}|accompan|begleit|\b(?:children|kids|infants)\b|child (?:count|rid|pass)|plus one"
    rf"|\b{EXTRA}|^(?:additional|addl|extras?)$"
)
_COUNTS = (
    rf"{PEOPLE}|adults|\b(?:party|group size|head ?count)\b|(?:passenger|rider) (?:count|cnt|qty)"
    r"|(?<!car )(?<!child )(?<!booster )\bseats\b|^(?:qty|quantity|count|pass|psgrs?)$"
    "|(?:number|no) travel|how many"
)
_STARTS_WITH_A_COUNT = re.compile(r"\W*(?:\w+ )?(?:\d\d?|one|two|three|four|yes)\b", re.IGNORECASE)


class _Doubt(NamedTuple):
    row: CsvRow
    meaning: str  # what the cell may mean, to follow "which"
    fields: tuple[str, ...]  # the fields that could read the column
    is_answered: bool = False  # whether a column that was read says otherwise


def check_times_and_dates(columns: Columns, has_dates: bool) -> None:
    """Refuse an unread column that seems to say when the rides are."""
    for column in columns.unread():
        for doubt in (*_dates(column, has_dates), *_times(column, columns)):
            raise _refusal(column, doubt)


def check_needs(columns: Columns, seating: Seating) -> Iterator[str]:
    """Refuse an unread column that seems to say who travels, and how. Yield the warnings."""
    for column in columns.unread():
        if has_word(_NOT_A_NEED, column.heading) and not has_word(FREE_TEXT, column.heading):
            continue
        doubts = [*_aids(column, columns, seating), *_counts(column, columns, seating)]
        for doubt in doubts:
            if not doubt.is_answered:
                raise _refusal(column, doubt)
        if doubts:
            more = f" (and {len(doubts) - 1} more lines like it)" if doubts[1:] else ""
            yield (
                f"line {doubts[0].row.line}: {_finding(column, doubts[0])}{more}. The columns "
                "that were read say otherwise, and refdarp followed them"
            )


def _finding(column: Column, doubt: _Doubt) -> str:
    cell = quoted(doubt.row.cells[column.position])
    return f"the column {quoted(column.heading)} holds {cell}, which {doubt.meaning}"


def _refusal(column: Column, doubt: _Doubt) -> Exception:
    read = " or ".join(option(field, column.label) for field in doubt.fields)
    advice = f"To read the column, give {read}. To ignore it, give {option('ignore', column.label)}"
    return fault("bad-column", doubt.row.line, f"{_finding(column, doubt)}. {advice}")


def _dates(column: Column, has_dates: bool) -> Iterator[_Doubt]:
    is_of_ride = has_word(r"(?<!last )(?:service|trip|travel) date|date of serv", column.heading)
    if has_dates or (has_word(_OTHER_DATES, column.heading) and not is_of_ride):
        return
    dates = {cell: [*dates_in(cell).values()] for cell in set(column.values)}
    years = [each[0].year for each in dates.values() if each]
    if max(years, default=0) - min(years, default=0) > 1:
        return  # no sheet covers years, so these are dates of birth or the like
    numbered = has_word(r"\b(?:date|dt|day|dos)\b", column.heading)
    days = [(row, cell) for row, cell in column.filled if numbered or dates[cell] or is_day(cell)]
    if 2 * len(days) > len(column.values):
        first = days[0][1]
        for row, cell in days:
            if (dates[cell] or cell.lower()) != (dates[first] or first.lower()):
                yield _Doubt(row, f"may be another day of travel than {quoted(first)}", ("date",))


def _times(column: Column, columns: Columns) -> Iterator[_Doubt]:
    heading = column.heading
    fields: tuple[str, ...] = "pickup_time", "appointment"
    if not column.values or all(map(is_day, column.values)):
        return
    same = time_field_called(heading)
    is_named = same is not None and has_word(r"time|\btm\b", heading)
    has_colons = any(":" in columns.value(row, x) for row, _ in column.filled for x in TIME_FIELDS)
    seems_timed = is_named or holds_clock_times(column, expects_digits=not has_colons)
    if not columns.has_any(*TIME_FIELDS):
        numbers = all(map(is_number, column.values)) and not has_word(_LENGTHS, heading)
        named = has_word(r"time|earliest|latest|ready|deadline|window|\b(?:tw|ts)\b", heading)
        if seems_timed or (numbers and named and not has_word(_RECORDS, heading)):
            yield _Doubt(column.filled[0][0], "may be the time of the ride", fields)
    elif seems_timed and not has_word(_OTHER_TIMES, heading):
        if has_word(r"return|back|home|\b(?:end|finish)", heading):
            fields = ("return_time", *fields)
        for row, cell in column.filled:
            read = {field: columns.value(row, field) for field in TIME_FIELDS}
            is_time = not (is_no_return(cell) or is_will_call(cell))
            if is_time and cell not in read.values() and not read.get(same or ""):
                yield _Doubt(row, "may be a time that the ride must keep", fields)


def _aids(column: Column, columns: Columns, seating: Seating) -> Iterator[_Doubt]:
    heading, is_told = column.heading, tells_mobility(columns, seating.known)
    if is_told and has_word("vehicle", heading):
        return  # an ambulatory rider may be assigned to a wheelchair van
    has_codes = not is_told and is_about_mobility(column, seating.kind_of)
    is_text, asks_if_walks = not is_about_others(column), has_word(_WALKS, heading)
    named = aid_in(heading) or next((aid for aid in AID_WORDS if aid in heading.lower()), None)
    asked = named or (WHEELCHAIR if has_word(_LIFT, heading) else None)
    for row, cell in column.filled if is_text or asked else ():
        party, count, kind = seating.party(row), count_in(cell), seating.kind_of(cell)
        mentioned = kind if kind in AID_WORDS and len(cell) > 2 else aid_in(cell)
        if has_codes and kind not in (ON_FOOT, NO_AID) and count != 0:
            yield _Doubt(row, "may be a kind of mobility", ("mobility",))
        elif mentioned and mentioned not in party.aids:
            yield _Doubt(row, f"mentions a {mentioned}", ("needs",), mentioned in party.denied)
        elif party.aids:
            continue
        elif asks_if_walks and count == 0:
            yield _Doubt(row, "suggests a wheelchair", ("mobility",), WHEELCHAIR in party.denied)
        elif asked and (count or (named and kind != ON_FOOT and not _is_negative(cell))):
            field = "mobility" if count is None else asked
            yield _Doubt(row, f"suggests a {asked}", (field,), asked in party.denied)


def _counts(column: Column, columns: Columns, seating: Seating) -> Iterator[_Doubt]:
    heading, is_text = column.heading, not is_about_others(column)
    if has_word(_NOT_A_COUNT, heading):
        return
    joins, counts = has_word(_JOINS, heading), has_word(_COUNTS, heading)
    names_them = has_word("escort|attendant|pca|companion|chaperon|additional pass", heading)
    # `Escort name` repeats what a column `Escorts` says. `Attendant name` does not.
    nouns = re.findall(f"{COMPANION}|additional", words_of(heading))
    read = [columns.heading_of(field) for field in columns.fields("companions")]
    is_repeat = any(has_word(noun, each) for noun in nouns for each in read)
    cargo = [name for name in seating.cargo if has_word(re.escape(name.lower()), heading)]
    for row, cell in column.filled if is_text or joins else ():
        party, count = seating.party(row), count_in(cell)
        others = party.people - 1
        if joins and count is not None:
            if count > (others if is_repeat else 0):
                yield _Doubt(row, "may be a number of companions", ("companions",))
        elif names_them and not others and not _is_negative(cell):
            yield _Doubt(row, "suggests a companion", ("companions",), is_repeat)
        elif (joins or counts) and is_text and count is None and _STARTS_WITH_A_COUNT.match(cell):
            yield _Doubt(row, "may be a number of people", ("companions", "passengers"))
        elif companions_in(cell) > others:
            yield _Doubt(row, "mentions a companion", ("needs",), party.counts_companions)
        elif counts and count and count not in (1, party.people, party.people - len(party.aids)):
            yield _Doubt(row, "may be a number of riders", ("passengers", "companions"))
        elif count and cargo and resource_field(cargo[0]) not in columns:
            yield _Doubt(row, f"may be a load of {quoted(cargo[0])}", (cargo[0],))


def _is_negative(cell: str) -> bool:
    return count_in(cell) == 0 or has_word(r"^(?:no|not|none|nil)\b", cell)
