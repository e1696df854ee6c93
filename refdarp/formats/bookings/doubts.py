"""No column that matters is ignored in silence.

Once the bookings are read, each unread column is compared with them. If a cell suggests something
that its booking lacks, the sheet is refused, with the options that read or ignore the column. If a
column that was read has answered the same question, or if the cell probably means something else,
the user only gets a warning.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from refdarp.formats.bookings.columns import TIME_FIELDS, Column, Columns, option, resource_field
from refdarp.formats.bookings.loads import Seating
from refdarp.formats.bookings.meanings import (
    EXTRA,
    FREE_TEXT,
    OTHER_CODES,
    PEOPLE,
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
    has_word,
    is_negative,
    words_of,
)
from refdarp.formats.bookings.times import dates_in, is_day, is_no_return, is_will_call
from refdarp.formats.table import CsvRow
from refdarp.formats.text import is_number, quoted

# Words in a heading that show that its dates, times or counts are not those of the ride.
_RECORDS = (
    r"birth|born|creat|\bent(?:er|ry)|added|modif|updat|chang|receiv|logged|submit|print|export"
    r"|import|cancel|assign|dispatch|remind|notif|called|\bsign|regist|confirmation"
    r"|\b(?:sent|dob|bd|b day|bday|call|last)\b"
    r"|^booked$|(?:booked|confirmed) ?(?:on|at)|(?:date|time|when) ?(?:booked|ordered|confirmed)"
)
# In most offices these say when the booking was made. In some, they say when the ride is.
_BOOKING = r"\b(?:booking|request|reservation)\b|(?:date|time|when) ?requested"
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
_NOT_A_COUNT = "elig|allow|author|approv|permit|contact|vehicle|available|capacity|household"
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
_NAMES_COMPANIONS = (
    "escort|attendant|pca|companion|chaperon|additional pass|accompanied by"
    r"|^(?:travel|rid)\w+ with$"
)
_OF_A_RELATIVE = r"^(?:his |her )?(?:husband|wife|spouse|partner) (?:is|uses)\b(?!.* h(?:is|er) )"
_MORNING = re.compile(r"(?:0?\d|1[01]):?\d\d")
_STARTS_WITH_A_COUNT = re.compile(r"\W*(?:\w+ )?(?:\d\d?|one|two|three|four|yes)\b", re.IGNORECASE)


class _Doubt(NamedTuple):
    row: CsvRow
    meaning: str  # what the cell may mean, to follow "which"
    fields: tuple[str, ...]  # the fields that could read the column
    is_unlikely: bool = False  # then a warning is enough


def check_times_and_dates(columns: Columns, has_dates: bool) -> Iterator[str]:
    """Refuse an unread column that seems to say when the rides are. Yield the warnings."""
    for column in columns.unread():
        _check_afternoons(column, columns)
        yield from _settle(column, [*_dates(column, has_dates), *_times(column, columns)])


def check_needs(columns: Columns, seating: Seating) -> Iterator[str]:
    """Refuse an unread column that seems to say who travels, and how. Yield the warnings."""
    _check_names(columns, seating)
    for column in columns.unread():
        if not has_word(_NOT_A_NEED, column.heading) or has_word(FREE_TEXT, column.heading):
            doubts = [*_aids(column, columns, seating), *_counts(column, columns, seating)]
            yield from _settle(column, doubts)


def _settle(column: Column, doubts: list[_Doubt]) -> Iterator[str]:
    """Refuse the sheet, or yield one warning if every doubt is unlikely."""
    if not doubts:
        return
    doubt = min(doubts, key=lambda each: each.is_unlikely)
    cell = quoted(doubt.row.cells[column.position])
    finding = f"holds {cell}, which {doubt.meaning}"
    read = " or ".join(option(field, column.label) for field in doubt.fields)
    if not doubt.is_unlikely:
        raise column.refusal(doubt.row, f"{finding}. To read the column, give {read}")
    more = f" (and {len(doubts) - 1} more lines like it)" if doubts[1:] else ""
    where = f"line {doubt.row.line}: the column {quoted(column.heading)}"
    yield f"{where} {finding}{more}. To read this ignored column, give {read}"


def _check_afternoons(column: Column, columns: Columns) -> None:
    """Refuse `2:30` beside a `PM` in a column of its own."""
    for row, cell in column.filled if has_word("^am (?:or )?pm$", column.heading) else ():
        times = [*columns.times(row).values()]
        if cell.upper() == "PM" and times and all(map(_MORNING.fullmatch, times)):
            finding = f"says PM, but {quoted(times[0])} is read as a time in the morning"
            raise column.refusal(row, f"{finding}. Write PM in the cell of the time")


def _check_names(columns: Columns, seating: Seating) -> None:
    """Refuse a need that is written after a name, as in `Ada (wheelchair)` or `Ben +1`."""
    for row in () if columns.is_chosen("name") else columns.rows:
        if found := re.search(r"[(\[+].*| - .*", name := columns.text(row, "name")):
            party, remark = seating.party(row), found[0]
            if (aid_in(remark) and not party.aids) or companions_in(remark) >= party.people:
                keep, read = (option(x, columns.heading_of("name")) for x in ("name", "needs"))
                message = (
                    f"{quoted(name)} mentions a need that the booking does not have. To read "
                    f"such needs, give {keep} {read}. To ignore them, give only {keep}"
                )
                raise columns.fault(row, "name", message, "bad-column")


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
        # A diary of rides has nearly every working day. Bookings are made on scattered days.
        orders = [sorted(each[k] for each in dates.values() if each) for k in (0, -1)]
        has_gaps = all(any((b - a).days > 4 for a, b in pairwise(order)) for order in orders)
        is_record = has_word(_BOOKING, column.heading) and (
            has_gaps or has_word("requested", column.heading) or _are_stamps(column)
        )
        first = days[0][1]
        for row, cell in days:
            if (dates[cell] or cell.lower()) != (dates[first] or first.lower()):
                meaning = f"may be another day of travel than {quoted(first)}"
                yield _Doubt(row, meaning, ("date",), is_record)


def _are_stamps(column: Column) -> bool:
    """Return whether most cells hold times such as 14:12, which a clock gave and nobody planned."""
    odd = [cell for cell in column.values if re.search(r"\d:\d[1-46-9]", cell)]
    return 2 * len(odd) >= len(column.values)


def _times(column: Column, columns: Columns) -> Iterator[_Doubt]:
    heading = column.heading
    fields: tuple[str, ...] = "pickup_time", "appointment"
    if not column.values or all(map(is_day, column.values)):
        return
    same = time_field_called(heading)
    is_named = same is not None and has_word(r"time|\btm\b", heading)
    has_colons = any(":" in x for row, _ in column.filled for x in columns.times(row).values())
    seems_timed = is_named or holds_clock_times(column, expects_digits=not has_colons)
    if not columns.has_any(*TIME_FIELDS):
        numbers = all(map(is_number, column.values)) and not has_word(_LENGTHS, heading)
        named = has_word(r"time|earliest|latest|ready|deadline|window|\b(?:tw|ts)\b", heading)
        if seems_timed or (numbers and named and not has_word(_RECORDS, heading)):
            yield _Doubt(column.filled[0][0], "may be the time of the ride", fields)
    elif seems_timed and not has_word(_OTHER_TIMES, heading):
        if has_word(_BOOKING, heading) and _are_stamps(column):
            return
        if has_word(r"return|back|home|\b(?:end|finish)", heading):
            fields = ("return_time", *fields)
        for row, cell in column.filled:
            read = columns.times(row)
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
    is_numbered = any((count_in(cell) or 0) > 2 for cell in column.values)  # a dialysis chair
    asked = named or (WHEELCHAIR if has_word(_LIFT, heading) and not is_numbered else None)
    aid_of = aid_in if has_word(OTHER_CODES, heading) else seating.aid_in
    for row, cell in column.filled if is_text or asked else ():
        party, count, kind = seating.party(row), count_in(cell), seating.kind_of(cell)
        mentioned = aid_of(cell)
        if has_codes and kind not in (ON_FOOT, NO_AID) and count != 0:
            yield _Doubt(row, "may be a kind of mobility", ("mobility",))
        elif mentioned and mentioned not in party.aids:
            clauses = [clause for clause in re.split("[,;.]", cell) if aid_in(clause)]
            of_others = bool(clauses) and all(has_word(_OF_A_RELATIVE, x) for x in clauses)
            is_unlikely = of_others or mentioned in party.denied
            yield _Doubt(row, f"mentions a {mentioned}", ("needs",), is_unlikely)
        elif party.aids:
            continue
        elif asks_if_walks and count == 0:
            yield _Doubt(row, "suggests a wheelchair", ("mobility",), WHEELCHAIR in party.denied)
        elif asked and (count or (named and kind != ON_FOOT and not is_negative(cell))):
            field = "mobility" if count is None else asked
            yield _Doubt(row, f"suggests a {asked}", (field,), asked in party.denied)


def _counts(column: Column, columns: Columns, seating: Seating) -> Iterator[_Doubt]:
    heading, is_text = column.heading, not is_about_others(column)
    if has_word(_NOT_A_COUNT, heading):
        return
    joins, counts = has_word(_JOINS, heading), has_word(_COUNTS, heading)
    names_them = has_word(_NAMES_COMPANIONS, heading)
    # `Escort name` repeats what a column `Escorts` says. `Attendant name` does not.
    nouns = re.findall(f"{COMPANION}|additional", words_of(heading))
    read = [columns.heading_of(field) for field in columns.fields("companions")]
    is_repeat = any(has_word(noun, each) for noun in nouns for each in read)
    cargo = [name for name in seating.cargo if has_word(re.escape(name.lower()), heading)]
    for row, cell in column.filled if is_text or joins or names_them else ():
        party, count = seating.party(row), count_in(cell)
        others = party.people - 1
        if joins and count is not None:
            if count > (others if is_repeat else 0):
                yield _Doubt(row, "may be a number of companions", ("companions",))
        elif names_them and not others and not is_negative(cell):
            yield _Doubt(row, "suggests a companion", ("companions",), is_repeat)
        elif (joins or counts) and is_text and count is None and _STARTS_WITH_A_COUNT.match(cell):
            yield _Doubt(row, "may be a number of people", ("companions", "passengers"))
        elif companions_in(cell) > others:
            yield _Doubt(row, "mentions a companion", ("needs",), party.counts_companions)
        elif counts and count and count not in (1, party.people, party.people - len(party.aids)):
            yield _Doubt(row, "may be a number of riders", ("passengers", "companions"))
        elif count and cargo and resource_field(cargo[0]) not in columns:
            yield _Doubt(row, f"may be a load of {quoted(cargo[0])}", (cargo[0],))
