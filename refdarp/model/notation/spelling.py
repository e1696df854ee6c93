"""Parses a time of day or a date as people write it."""

import re
from datetime import date
from typing import Literal, NamedTuple, TypeAlias

from refdarp.paper.errors import InputError

DateOrder: TypeAlias = Literal["dmy", "mdy"]
DAY = 1440
SECONDS_IN = {"millisecond": 0.001, "second": 1, "minute": 60, "hour": 3600}
_UNITS = {
    "millisecond": "ms|millis(?:econds?)?",
    "second": "s|secs?|seconds?",
    "minute": "mins?|minutes?",
    "hour": "h|hrs?|hours?",
}

_TIME = re.compile(
    r"(?:(?P<date>.{6,40}?)(?:t|,? (?:at )?))??"
    r"(?P<hour>\d{1,2})"
    r"(?:(?:[:h]|\.(?=\d\d ?[ap]))(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?)?"
    r"(?: ?(?P<half>[ap])\.? ?(?:m\.?)?)?"
    r"(?: ?(?P<zone>z|(?:utc|gmt)?[-+]\d\d(?::?[0-5]\d)?|utc|gmt)| ?\(?(?P<days>[-+]\d)d?\)?)?",
    re.ASCII,
)
_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip


class Written(NamedTuple):
    """What a written time states."""

    minutes: float  # after midnight; 1440 or more if it names a later day, as 25:30 or 01:30+1 do
    rounding: float  # half of its last place, in minutes
    twelve_hour: bool = False
    day: date | None = None
    offset: int | None = None  # minutes east of UTC
    day_marked: bool = False  # by +1 and the like


def parse_time(text: str, order: DateOrder | None = None) -> Written:
    """Parse a time, with its date if it has one.

    >>> from refdarp.model.notation.spelling import parse_time
    >>> parse_time("8:30 PM").minutes, parse_time("01:30+1").minutes
    (1230.0, 1530.0)
    >>> parse_time("2026-03-02T08:30:00+01:00")[3:5]
    (datetime.date(2026, 3, 2), 60)
    """
    match = _TIME.fullmatch(" ".join(text[:100].lower().split()))
    if not match or not (match["minute"] or match["half"]):
        raise _bad(text, "is not a time such as 08:30, 8:30 AM or 2026-03-02T08:30")
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    seconds = (match["second"] or "0").replace(",", ".")
    late = 24 if match["date"] or match["days"] else 47
    if (
        minute > 59
        or float(seconds) >= 60
        or not (1 <= hour <= 12 if match["half"] else hour <= late)
    ):
        raise _bad(text, "is not on the clock")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if match["zone"] and not match["date"]:
        raise _bad(text, "is not a single time. A time zone needs a date, and a range two values")
    if match["days"] and match["date"]:
        raise _bad(text, "has an offset that is not written as +01:00")
    last_place = 10.0 ** -len(seconds.partition(".")[2]) / 60 if match["second"] else 1
    return Written(
        minutes=DAY * int(match["days"] or 0) + 60 * hour + minute + float(seconds) / 60,
        rounding=last_place / 2,
        twelve_hour=bool(match["half"]),
        day=parse_date(match["date"], order) if match["date"] else None,
        offset=_offset(match["zone"], text) if match["zone"] else None,
        day_marked=bool(match["days"]),
    )


def unit_in(heading: str) -> str | None:
    """Return the unit of time that a heading ends with.

    >>> from refdarp.model.notation.spelling import unit_in
    >>> unit_in("Max ride (h)"), unit_in("dwell_secs"), unit_in("Minute(s)"), unit_in("Ride")
    ('hour', 'second', 'minute', None)
    """
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:200]).lower()
    words = re.findall("[a-z]+", re.sub(r"\b(min|minute|hr|hour)\(s\)", r"\1", text))
    last = "".join(words[-1:])
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, last)), None)


def _offset(zone: str, text: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    if int(digits[:2]) > 14:
        raise _bad(text, "has an offset of more than 14 hours")
    return (60 * int(digits[:2]) + int(digits[2:])) * (-1 if "-" in zone else 1)


def parse_date(text: str, order: DateOrder | None = None) -> date:
    """Read a date. Without an `order`, one that could be read in two ways is refused.

    >>> from refdarp.model.notation.spelling import parse_date
    >>> {parse_date(each) for each in ("2026-03-25", "25/03/2026", "Wed, March 25th, 2026")}
    {datetime.date(2026, 3, 25)}
    """
    readings = date_readings(text)
    if order is not None and order in readings:
        return readings[order]
    if order is not None and readings:
        raise _bad(text, f"is not a date in the order {order}")
    if len(set(readings.values())) > 1:
        first, second = readings.values()
        message = f"{text[:40]!r} is an ambiguous date: write {first} or {second}"
        raise InputError("ambiguous-date", message)
    if not readings:
        raise _bad(text, "is not a date such as 2026-03-02")
    return next(iter(readings.values()))


def date_readings(text: str) -> dict[DateOrder, date]:
    """Return the date that the text means in each order of day and month that fits it."""
    plain = re.sub(
        r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b", "", text.lower()
    )
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", plain)
    parts = re.findall(r"[^\s,./-]+", plain)
    named = [k for k, part in enumerate(parts) if _month(part)]
    if len(parts) != 3 or not all(re.fullmatch("[0-9]{1,4}", p) or _month(p) for p in parts):
        return {}
    a, b, c = (_month(part) or int(part) for part in parts)
    year = c + 2000 if len(parts[2]) == 2 else c
    dmy, mdy = (year, b, a), (year, a, b)
    if len(parts[0]) == 4 and 0 not in named:
        dmy = mdy = a, b, c
    elif named == [0]:
        dmy = mdy
    elif named == [1] or "." in plain:  # where dates have points, the day comes first
        mdy = dmy
    candidates: dict[DateOrder, date | None] = {"dmy": _date(*dmy), "mdy": _date(*mdy)}
    return {order: day for order, day in candidates.items() if day}


def _month(word: str) -> int:
    return next((k for k, name in enumerate(_MONTHS, 1) if word[2:] and name.startswith(word)), 0)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if 1800 <= year <= 9000 else None
    except ValueError:
        return None


def _bad(text: str, cause: str) -> InputError:
    return InputError("bad-time", f"{text[:40]!r} {cause}")
