"""When a booking's stops may be made: from the times in its row to a window for each."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from itertools import groupby

from refdarp.formats.bookings.columns import ENDS, TIME_OF, Columns
from refdarp.formats.bookings.options import APPOINTMENT_WINDOW, PICKUP_WINDOW, BookingOptions
from refdarp.formats.json_text import PlacedError
from refdarp.formats.problem_json.times import Span, Time, Timeline, check_one_form, dawn_of
from refdarp.formats.problem_json.vehicles import Kind
from refdarp.formats.table import CsvRow
from refdarp.formats.text import is_number, number
from refdarp.model.notation.clock import Clock
from refdarp.model.notation.spelling import DAY, DateOrder, parse_date, parse_time
from refdarp.paper.errors import InputError

TIME_FIELDS = [*TIME_OF.values(), *(f"{e}_{b}" for e in ENDS for b in ("earliest", "latest"))]
_RANGE = re.compile(r"([^-/]*[:hm][^-/]*?) ?(?:-|–|—| to ) ?([^-/]*[:hm][^-/]*)", re.IGNORECASE)
_NO_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-01)[T ]")  # how exports date a bare time
_ORDERS: dict[DateOrder, str] = {"dmy": "day, month, year", "mdy": "month, day, year"}


class Windows:
    """Reads all the times of a sheet at once, as they must agree in form."""

    def __init__(self, columns: Columns, kinds: Sequence[Kind], options: BookingOptions) -> None:
        self._columns, self._options = columns, options
        self._remarks: list[str] = []
        self._rules_used: set[str] = set()
        self._untimed = 0
        timeline = Timeline(kinds)
        self._day, self.clock = timeline.day, timeline.clock
        columns.check_grouping(*TIME_FIELDS)
        cells = [(k, *each) for k, row in enumerate(columns.rows) for each in self._cells(row)]
        self._order = options.date_order or self._shown_order([text for *_, text in cells])
        times = [self._time(k, field, text) for k, field, _, text in cells]
        try:
            check_one_form(times)
            dated = self._with_dates(times)
            moments = self._moments(dated, kinds) if times else []
        except PlacedError as error:
            if not isinstance(k := error.place[0], int):
                raise
            cause = error.message.partition(": ")[2]
            raise columns.fault(columns.rows[k], str(error.place[1]), cause, error.code) from None
        self._stated: list[dict[str, tuple[float, Time]]] = [{} for _ in columns.rows]
        for (k, _, role, _), time, moment in zip(cells, times, moments, strict=True):
            self._stated[k][role] = moment, time
        if timeline.clock is None and self.clock is not None:
            self._remarks.append("The fleet file's times are read as minutes after midnight.")
        self.minute = self.clock.minute if self.clock else 1
        self.unit = "minutes" if self.clock else "units of time"

    def _cells(self, row: CsvRow) -> Iterator[tuple[str, str, str]]:
        """Yield the field, the role and the text of each time. A range has two bounds' roles."""
        for end in ENDS:
            bounds = [f"{end}_earliest", f"{end}_latest"]
            given = [(f, f, text) for f in bounds if (text := self._columns.value(row, f))]
            field = TIME_OF[end]
            text = self._columns.value(row, field)
            if both := _RANGE.fullmatch(text):
                if given:
                    raise self._columns.fault(row, field, "another column gives this window too")
                given = [(field, *each) for each in zip(bounds, both.groups(), strict=True)]
            elif text:
                given.append((field, field, text))
            yield from given

    def _shown_order(self, texts: Sequence[str]) -> DateOrder | None:
        """Return the order of day and month, if only one fits every date."""
        dates = {self._columns.value(row, "date") for row in self._columns.rows}

        def fitting(order: DateOrder) -> int:
            count = 0
            for parse, written in (parse_time, set(texts)), (parse_date, dates):
                for text in written:
                    with suppress(InputError):
                        count += bool(parse(text, order))
            return count

        fits = {order: fitting(order) for order in _ORDERS}
        if len(set(fits.values())) == 1:
            return None
        order = max(fits, key=fits.__getitem__)
        self._remarks.append(f"Dates are read as {_ORDERS[order]}, as some fit no other order.")
        return order

    def _time(self, k: int, field: str, text: str) -> Time:
        row = self._columns.rows[k]
        if is_number(text) and not re.match("0[0-9]", text):  # 0830 is no number of minutes
            return Time(number(text, row.line), [k, field])
        text = _NO_DAY.sub("", text)
        with self._in_cell(k, field):
            return Time(text, [k, field], parse_time(text, self._order))

    @contextmanager
    def _in_cell(self, k: int, field: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            advice = ", or give --date-order dmy or mdy" if error.code == "ambiguous-date" else ""
            row = self._columns.rows[k]
            raise self._columns.fault(row, field, f"{error}{advice}", error.code) from None

    def _with_dates(self, times: list[Time]) -> list[Time]:
        """Join the column of dates to the times, if it or the fleet tells days apart."""
        columns, first = self._columns, times[0].written if times else None
        if "date" not in columns or (first and first.day):
            columns.drop("date")
            return times
        days: list[date] = []
        for k, row in enumerate(columns.rows):
            with self._in_cell(k, "date"):
                text = re.sub(r"[T ]0?0:00(?::00)?$", "", columns.text(row, "date"))
                days.append(parse_date(text, self._order))
        if len(set(days)) == 1 and not (first and self._fleet_has_days):
            self._remarks.append(f"Every booking is on {days[0]}. The instance keeps no date.")
            return times
        timed = {time.place[0] for time in times if time.written}
        for k, row in enumerate(columns.rows):
            if k not in timed and len(set(days)) > 1:
                message = "the dates differ, and this booking has no clock time: give one day's"
                raise columns.fault(row, "date", f"{message} bookings at a time", "mixed-times")
        return [
            time._replace(written=time.written._replace(day=days[int(time.place[0])]))
            for time in times
            if time.written
        ]

    @property
    def _fleet_has_days(self) -> bool:
        return self.clock is not None and self.clock.form in ("date", "unix")

    def _moments(self, times: Sequence[Time], kinds: Sequence[Kind]) -> list[float]:
        first = times[0].written
        if first is None or not (first.day or self._fleet_has_days):
            points = [((time.raw, time.raw), time.place) for time in times]
            timeline = Timeline(kinds, points)
            self.clock = timeline.clock
            return [timeline.window(point)[0] for point in points]
        if self._fleet_has_days:
            assert self.clock is not None
            if first.day is None or (first.offset is None and self.clock.offset is not None):
                what = "time zone" if first.day else "date"
                self._remarks.append(f"The times take their {what} from the fleet file.")
            return [self._moment(self.clock, time) for time in times]
        Timeline(kinds, [(("0:00", "0:00"), times[0].place)])  # plain numbers must be minutes
        clock = Clock(form="date", day=first.day, offset=first.offset)
        for time in times:
            if time.written and time.written.offset != first.offset:
                message = (
                    f"{time} is in another time zone than {times[0]}, so that of the fleet file's "
                    "shifts is not known. Give the shifts a date and a zone"
                )
                raise PlacedError.at(time.place, "mixed-times", message)
        dawn = dawn_of(Clock(form="24-hour"), self._day) or 0
        # A row's date is that of its first time. The others may have passed midnight.
        starts = [next(row) for _, row in groupby(times, lambda time: time.place[0])]
        clock = clock.from_day_of(min(self._moment(clock, time) for time in starts) - dawn)
        self.clock = replace(clock, dawn=dawn_of(clock, self._day))
        for time in starts:
            if self._moment(clock, time) > max(dawn + DAY, self._day[1]):
                message = (
                    f"this booking is on a later day than {clock.day}, and the fleet file's shifts "
                    "are of one day. Give one day's bookings, or give the shifts dates"
                )
                raise PlacedError.at(time.place, "mixed-times", message)
        zone = f", in the sheet's time zone, UTC{clock.zone.strip('Z')}" if clock.zone else ""
        self._remarks.append(f"The fleet file's shifts are put on {clock.day}{zone}.")
        return [self._moment(clock, time) for time in times]

    def _moment(self, clock: Clock, time: Time) -> float:
        assert time.written is not None
        try:
            return clock.moment_of(time.written)
        except InputError as error:
            raise PlacedError.at(time.place, error.code, f"{time}: {error}") from None

    def of(self, k: int) -> tuple[Span, Span]:
        """Return the windows of the pickup and the delivery of the booking in row k."""
        stated = self._in_order(k)
        if not stated:
            self._untimed += 1
        timed = any(role.startswith("pickup") for role in stated)

        def window(end: str, rule: tuple[float, float]) -> Span:
            opens, closes = stated.get(f"{end}_earliest"), stated.get(f"{end}_latest")
            if (time := stated.get(TIME_OF[end])) is not None and None in (opens, closes):
                deadline = end == "delivery" and timed
                self._rules_used.add("deadline" if deadline else end)
                if opens is None and not deadline:
                    opens = time - rule[0] * self.minute
                closes = time + rule[1] * self.minute if closes is None else closes
            if closes is None:
                closes = self._day[1] if opens is None else max(self._day[1], opens)
            return min(self._day[0], closes) if opens is None else opens, closes

        return window("pickup", self._rule("pickup")), window("delivery", self._rule("delivery"))

    def _in_order(self, k: int) -> dict[str, float]:
        """Return a row's moments by role. A time that cannot come earlier has passed midnight."""
        stated = self._stated[k]
        moments = {role: moment for role, (moment, _) in stated.items()}
        lower = ["pickup_earliest", "pickup_time"]
        for role, bounds in {
            "pickup_time": lower[:1],
            "pickup_latest": lower,
            "delivery_earliest": [],
            "appointment": [*lower, "delivery_earliest"],
            "delivery_latest": [*lower, "delivery_earliest"],
        }.items():
            for before in (each for each in bounds if each in stated and role in stated):
                time, gap = stated[role][1], moments[role] - moments[before]
                if gap < -DAY * self.minute / 2 and time.is_bare:
                    moments[role] += DAY * self.minute
                elif gap < 0:
                    message = f"{time} is before the {before}, {stated[before][1]}"
                    row, field = self._columns.rows[k], str(time.place[1])
                    raise self._columns.fault(row, field, message, "reversed-window")
        return moments

    def _rule(self, end: str) -> tuple[float, float]:
        if end == "pickup":
            return self._options.pickup_window or PICKUP_WINDOW
        return self._options.appointment_window or APPOINTMENT_WINDOW

    def rules(self) -> Iterator[str]:
        """Yield what was assumed, once every row has been read."""
        yield from self._remarks
        unit = self.unit
        for end, subject, option in (
            ("pickup", "A pickup time", "--pickup-window"),
            ("delivery", "An appointment", "--appointment-window"),
        ):
            before, after = self._rule(end)
            if end in self._rules_used:
                yield (
                    f"{subject} opens a window from {before:g} {unit} before it to {after:g} "
                    f"after ({option} {before:g},{after:g})."
                )
        if "deadline" in self._rules_used:
            after = self._rule("delivery")[1]
            grace = f", with {after:g} {unit} of grace" if after else ""
            yield f"Where the pickup has a time too, the appointment is only a deadline{grace}."
        if self._untimed:
            count = len(self._columns.rows)
            yield f"No time is given for {self._untimed} of {count} bookings: any will do."
