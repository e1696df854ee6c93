"""Converts between the model's plain numbers and the user's clock times."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

from refdarp.model.notation.spelling import DAY, SECONDS_IN, Written
from refdarp.paper.errors import InputError

_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True, kw_only=True)
class Clock:
    """How moments were written. They count minutes from a midnight, or seconds from `origin`."""

    form: Literal["24-hour", "12-hour", "date", "unix"]
    day: date | None = None  # for dates: moment 0 is the midnight at which this day begins
    offset: int | None = None  # for dates with a zone: minutes east of UTC
    origin: int = 0  # for unix seconds: the timestamp of moment 0
    # A time with no day is in the 24 hours from `dawn`. None if the instance lasts longer.
    dawn: float | None = 0.0
    long_hours: bool = False  # 25:30, and not 01:30+1

    @property
    def unit(self) -> str:
        return "second" if self.form == "unix" else "minute"

    @property
    def minute(self) -> int:
        """A minute, in this clock's own unit."""
        return 60 if self.unit == "second" else 1

    def length(self, value: float, unit: str) -> float:
        """Return so many seconds, minutes or hours in this clock's own unit."""
        return value * SECONDS_IN[unit] / SECONDS_IN[self.unit]

    def show(self, moment: float, decimals: int | None = None) -> str:
        """Write a moment, with so many decimals of a second, or with None to the minute.

        >>> from refdarp.model.notation.clock import Clock
        >>> Clock(form="12-hour").show(510), Clock(form="24-hour").show(1530.5, 0)
        ('8:30 AM', '01:30:30+1')
        """
        if self.form == "unix":
            return f"{self.origin + moment:z.{decimals or 0}f}"
        first, last = -9, 10
        if self.day is not None:
            first, last = (date.min - self.day).days, (date.max - self.day).days
        if not first * DAY <= moment < last * DAY:  # no clock shows it
            return f"{moment:.2f}"
        per_second = 10 ** (decimals or 0)
        per_minute = 1 if decimals is None else 60 * per_second
        minutes, rest = divmod(round(moment * per_minute), per_minute)
        days, minutes = divmod(minutes, DAY)
        hour, minute = divmod(minutes, 60)
        tail = f":{minute:02}"
        if decimals is not None:
            tail += f":{rest // per_second:02}"
        if decimals:
            tail += f".{rest % per_second:0{decimals}}"
        if self.day is not None:
            return f"{self.day + timedelta(days)}T{hour:02}{tail}{self.zone}"
        ends_the_day = (self.form, minutes, rest) == ("24-hour", 0, 0)
        if days == 1 and (self.long_hours or ends_the_day):
            return f"{hour + 24}{tail}"
        later = f"{days:+}" if days or minutes < (self.dawn or 0) else ""
        if self.form == "12-hour":
            return f"{(hour - 1) % 12 + 1}{tail} {'AM' if hour < 12 else 'PM'}{later}"
        return f"{hour:02}{tail}{later}"

    @property
    def zone(self) -> str:
        if not self.offset:
            return "" if self.offset is None else "Z"
        hours, minutes = divmod(abs(self.offset), 60)
        return f"{'-' if self.offset < 0 else '+'}{hours:02}:{minutes:02}"

    def exactly(self, moment: float) -> str | float:
        """Write a moment for a file, with no more digits than it needs."""
        if self.form == "unix":
            return self.origin + moment
        seconds = 60 * moment
        if abs(moment - round(moment)) < 1e-11:
            return self.show(moment)
        return self.show(
            moment, next((k for k in range(9) if abs(seconds - round(seconds, k)) < 1e-9), 9)
        )

    def from_day_of(self, moment: float) -> "Clock":
        """Return the same clock of dates, counting from the midnight before a moment."""
        assert self.day is not None
        return replace(self, day=self.day + timedelta(moment // DAY))

    def moment_of(self, time: Written) -> float:
        """Return the moment that a written time means on this clock."""
        if self.form == "unix":
            if time.day is None or time.offset is None:
                raise _mixed("the instance is in unix seconds, so a time needs a date and a zone")
            minutes = (time.day - _EPOCH).days * DAY - time.offset
            return 60 * minutes - self.origin + 60 * time.minutes
        if time.day is None:
            if time.day_marked or time.minutes >= DAY:
                return time.minutes
            if self.dawn is None:
                raise _mixed("the instance lasts more than 24 hours, so a time needs its day")
            return time.minutes - DAY * ((time.minutes - self.dawn) // DAY)
        if self.day is None:
            raise _mixed("this has a date, and the instance's times have none")
        if time.offset is not None and self.offset is None:
            raise _mixed("this has a time zone, and the instance's times have none")
        shift = 0 if time.offset is None else (self.offset or 0) - time.offset
        return (time.day - self.day).days * DAY + shift + time.minutes


def _mixed(message: str) -> InputError:
    return InputError("mixed-times", message)
