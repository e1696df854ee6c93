"""The meaning of a column whose heading is not a usual name, from its words and its cells.

A column is read only if the words and every cell agree on its meaning. `doubts` examines the rest.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import product

from refdarp.formats.bookings.columns import (
    ENDS,
    PERSON,
    SIDES,
    Column,
    Columns,
    resource_called,
    resource_field,
    squeezed,
)
from refdarp.formats.bookings.needs import (
    AID_DETAILS,
    AID_WORDS,
    COMPANION,
    NO_AID,
    ON_FOOT,
    aid_in,
    companions_in,
    count_in,
    has_word,
)
from refdarp.formats.bookings.times import (
    is_day,
    is_no_return,
    is_open_return,
    is_time,
    is_will_call,
)
from refdarp.formats.problem_json.vehicles import SEAT

KindOf = Callable[[str], str | None]

# Words that only say that a column counts something, or answers yes or no.
COUNTING = (
    "number|num|no|nr|of|count|cnt|qty|quantity|total|flag|flg|ind|indicator|req|reqd|requires?"
    "|required|requested|needs?|needed|has|with|is|uses?|users?|y|n|yes|travell?ing|riding"
)
PEOPLE = "passengers|riders|pax|people|persons|travell?ers|occupants|personen"
_RIDER = "recipient|student|pupil|consumer|participant|resident|serviceuser"
EXTRA = (
    "(?:additional|addl|add l|addtl|add|extra|other|accompanying) ?"
    f"(?:{PEOPLE}|passenger|rider|person|pass|psgrs?|seats)"
)
_PLANNED = "requested|req|scheduled|sched|sch|planned|promised|confirmed|agreed|assigned|preferred"
_AT = "time|tm|at|date|and|hhmm|military|local"
_OPENS, _CLOSES = "earliest|early|notbefore|open|opens|start", "latest|late|nolaterthan|closes?|end"
_TRIP = "trip|travel|service|svc|ride|pickup|pu|appointment|appt|transport|journey|visit|scheduled"
_PLACE = "street|address|addr|line|1|facility|location|name|full|at"
_MINUTES = "time|duration|in|mins?|minutes|secs?|seconds"
_ABOUT_TIME = r"time|deadline|earliest|latest|\b(?:tm|return|ready)\b|^(?:appt|appointment)$"
_ABOUT_NUMBERS = (
    r"id$|no$|num|code|ref|room|apt|suite|unit|ext|zip|pin|account|auth|weight|lbs|fare|cost|amount"
    r"|mile|km|dist|route|run|vehicle|van|bus|driver|member|client|phone|addr|house|zone"
)
_ABOUT_MOBILITY = r"\b(?:mobility|los|levelofservice|level of service|service level|space)"
_MAY_BE_MOBILITY = r"mode|vehicle|equip|\baids?\b|device|type|class|categ|code|need|service|transp"
FREE_TEXT = "note|comment|remark|instruction|info|memo|description|detail|directions"
_ELSEWHERE = (
    r"\b(?:name|addr\w*|street|city|zip|postcode|facility|e ?mail|driver|doctor|physician|provider"
    r"|vendor|company|payer|payor|insurance|funding|by|initials|race|ethnic\w*)\b"
)
# Under these headings, `W` is west and `Manual` is no wheelchair.
OTHER_CODES = (
    r"\b(?:zone|wing|ward|room|floor|gate|building|state|sex|gender|fuel|source"
    r"|(?:booking|entry|payment|contact) method)\b"
)


def _is(heading: str, core: str, around: str) -> bool:
    """Return whether a heading has a word of `core`, and otherwise only words of `around`."""
    pattern = f"(?:{around})*(?:{core})(?:{core}|{around})*"
    return len(heading) <= 60 and re.fullmatch(pattern, squeezed(heading)) is not None


def read_clear_columns(
    columns: Columns, resources: Sequence[str], places: Collection[str], kind_of: KindOf
) -> None:
    """Give a field to each unread column whose meaning is clear."""
    # Of two columns for one field, the first wins. A date says more than a weekday does.
    for column in sorted(columns.unread(), key=lambda each: has_word(r"\bday\b", each.heading)):
        field = _load_field(column, resources) or _time_field(column) or _other_field(column)
        if field:
            columns.assign(field, column.position)
    # The meaning of these columns depends on which others there are.
    for column in sorted(columns.unread(), key=lambda each: has_word("vehicle", each.heading)):
        if field := _remaining_field(column, columns, places):
            columns.assign(field, column.position)
        elif has_word("vehicle", column.heading) and tells_mobility(columns, resources):
            continue  # an ambulatory rider may be assigned to a wheelchair van
        elif _states_mobility(column, kind_of):
            columns.assign("mobility", column.position)
    if "delivery_service" in columns and has_word("load|board", columns.heading_of("service")):
        columns.rename("service", "pickup_service")


def _load_field(column: Column, resources: Sequence[str]) -> str | None:
    heading = column.heading
    others = (cell for cell in column.values if count_in(cell) is None)
    if _is(heading, f"(?:{COMPANION})s?|{EXTRA}", f"{COUNTING}|adult|child|personal|care|or"):
        return "companions" if all(map(companions_in, others)) else None
    if any(others):
        return None
    for resource in resources:
        stem = re.escape(squeezed(resource).removesuffix("s"))
        if stem not in ("", SEAT) and _is(heading, f"{stem}s?", COUNTING):
            return resource_field(resource)
    for aid, names in AID_WORDS.items():
        if _is(heading, f"(?:{names})s?", f"{COUNTING}|{AID_DETAILS}|{PERSON}s?|pax"):
            return resource_field(resource_called(aid, resources) or aid)
    return None


def time_field_called(heading: str) -> str | None:
    """Return the field that a heading names, given that its column holds times."""
    around, pickup = f"{_PLANNED}|{_AT}", SIDES["pickup"]
    if _is(heading, "return|rtn|ret", f"{around}|{pickup}|trip|ride|leg|home"):
        return "return_time"
    if squeezed(heading) in ("from", "to"):
        return None
    for end, (bound, words) in product(ENDS, [("earliest", _OPENS), ("latest", _CLOSES)]):
        side = SIDES[end]
        if _is(heading, words, f"{side}|{_AT}|window") and re.search(side, squeezed(heading)):
            return f"{end}_{bound}"
    if _is(heading, f"{pickup}|ready", f"{around}|window|est|estimated|suggested"):
        return "pickup_time"
    arrival = f"{SIDES['delivery']}|appointment|appt|apttime|arrive"
    return "appointment" if _is(heading, arrival, f"{around}|window|start|by|must") else None


def _time_field(column: Column) -> str | None:
    heading, cells = column.heading, column.values
    if _is(heading, "willcall", f"{COUNTING}|trip|ride|pickup"):
        return "will_call" if all(count_in(x) in (0, 1) or is_will_call(x) for x in cells) else None
    if not cells:
        return None
    if _is(heading, "date|dt|day|dos|weekday", f"{_TRIP}|of|week") and all(map(is_day, cells)):
        return "date"
    field = time_field_called(heading)
    if field == "return_time":
        cells = [cell for cell in cells if not (is_no_return(cell) or is_open_return(cell))]
    return field if field and all(is_time(cell) or is_will_call(cell) for cell in cells) else None


def _other_field(column: Column) -> str | None:
    heading = column.heading
    if _is(heading, "id|number|num|no|ref", "trip|booking|confirmation|conf|reservation|leg|ride"):
        return None if squeezed(heading) in ("no", "num", "number") else "id"
    if not any(cell[0].isdecimal() for cell in column.values) or holds_clock_times(column):
        return None
    if _is(heading, "(?:unload|alight|deboard|disembark)(?:ing)?", _MINUTES):
        return "delivery_service"
    if _is(heading, "load|board|loading|boarding", _MINUTES):
        return "pickup_service"
    is_limit = _is(heading, "max|maximum|limit", f"{_MINUTES}|ride|travel|trip|onboard|invehicle")
    is_of_ride = has_word("ride|travel|board|vehicle|trip time", heading)
    return "max_ride" if is_limit and is_of_ride else None


def _remaining_field(column: Column, columns: Columns, places: Collection[str]) -> str | None:
    heading, cells = column.heading, column.values
    owner = f"{PERSON}s?|{_RIDER}|pt|pax|full"
    for field, core in ("first_name", "firstname|first"), ("last_name", "lastname|last"):
        if _is(heading, core, owner) and not columns.has_any("name", field):
            return field
    is_name = _is(heading, f"name|{_RIDER}", owner) and all(count_in(x) is None for x in cells)
    if is_name and not columns.has_any("name", "first_name", "last_name"):
        return "name"
    for end in ENDS:
        lacking = not columns.has_any(end, f"{end}_lat", f"{end}_x")
        if lacking and _is(heading, SIDES[end], _PLACE) and cells and set(cells) <= set(places):
            return end
    if not cells or not all(cell.isdecimal() for cell in cells) or "passengers" in columns:
        return None
    if _is(heading, "ambulatory|ambulant|amb", f"{COUNTING}|{PEOPLE}|seats"):
        return None if resource_field(SEAT) in columns else resource_field(SEAT)
    size = f"{PEOPLE}|(?:passenger|rider|head)(?:count|cnt|qty)|(?:party|group)size|inparty"
    # Beside a column of companions, it is not clear whether the number includes them.
    return "passengers" if _is(heading, size, COUNTING) and "companions" not in columns else None


def holds_clock_times(column: Column, expects_digits: bool = False) -> bool:
    """Return whether the cells are times of day. For numbers such as 830, that takes two signs.

    One sign is `expects_digits`: no other time of the sheet has a colon.
    """
    times = [cell for cell in column.values if len(cell) < 60 and is_time(cell)]
    is_hinted = has_word(_ABOUT_TIME, column.heading)
    if all(cell.isdecimal() for cell in times):
        are_round = all(cell.endswith(("0", "5")) and int(cell) >= 400 for cell in times)
        are_padded = any(cell.startswith("0") for cell in times)
        signs = [is_hinted, are_round, are_padded, expects_digits].count(True)
        if signs < 2 or (has_word(_ABOUT_NUMBERS, column.heading) and not is_hinted):
            return False
    return 2 * len(times) > (0 if is_hinted else len(column.values))


def tells_mobility(columns: Columns, resources: Sequence[str]) -> bool:
    aids = (resource_called(aid, resources) or aid for aid in AID_WORDS)
    return columns.has_any("mobility", *map(resource_field, aids))


def is_about_others(column: Column) -> bool:
    """Return whether a column holds names or addresses, in which `Gurney` or `WC` mean nothing."""
    if has_word(rf"{FREE_TEXT}|{_ABOUT_MOBILITY}|\bmode\b", column.heading):
        return False
    is_a_kind = re.compile("wheel ?chair|stretcher|ambulatory", re.IGNORECASE).fullmatch
    return has_word(_ELSEWHERE, column.heading) and not any(map(is_a_kind, column.values))


def is_about_mobility(column: Column, kind_of: KindOf) -> bool:
    """Return whether a column seems to give each rider's kind of mobility, maybe in other codes."""
    if has_word(f"{FREE_TEXT}|{OTHER_CODES}", column.heading) or is_about_others(column):
        return False
    if has_word(_ABOUT_MOBILITY, column.heading):
        return True
    stated = _kinds_in(column, kind_of)
    if has_word(_MAY_BE_MOBILITY, column.heading):
        return any(kind != ON_FOOT or len(cell) > 2 for cell, kind in stated.items())
    return 2 * len(stated) >= len(set(column.values)) and _is_beyond_chance(stated)


def _states_mobility(column: Column, kind_of: KindOf) -> bool:
    if any(kind_of(cell) is None for cell in column.values) or is_about_others(column):
        return False
    if aid_in(column.heading) and has_word("type|kind|size", column.heading):
        return bool(column.values)
    stated = _kinds_in(column, kind_of)
    if has_word(rf"{_ABOUT_MOBILITY}|\bmode\b|^aw$", column.heading):
        return bool(stated)
    has_a_word = any(aid_in(cell) for cell in stated)
    return _is_beyond_chance(stated) and (has_a_word or has_word(_MAY_BE_MOBILITY, column.heading))


def _kinds_in(column: Column, kind_of: KindOf) -> dict[str, str]:
    return {x: kind for x in set(column.values) if (kind := kind_of(x)) and kind != NO_AID}


def _is_beyond_chance(stated: Mapping[str, str]) -> bool:
    """`AM` alone may be the morning, and `W` a Wednesday. Both together are kinds of mobility."""
    is_word = any(aid_in(cell) or has_word(r"^(?:amb|str$)", cell) for cell in stated)
    return is_word or (ON_FOOT in stated.values() and len(set(stated.values())) > 1)
