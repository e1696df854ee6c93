"""What the user may say about a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass

from refdarp.model.notation.spelling import DateOrder

PICKUP_WINDOW = 0.0, 15.0
APPOINTMENT_WINDOW = 30.0, 0.0


@dataclass(frozen=True, kw_only=True)
class BookingOptions:
    """The options of `refdarp convert --bookings`.

    Durations are in minutes. If the times are plain numbers, durations are in the same unit.

    Parameters
    ----------
    columns
        Pairs of a field (or a resource, or `"ignore"`) and the heading of its column.
    pickup_window, appointment_window
        How far the time window reaches before and after a pickup time, and an appointment.
    service
        The service time at each stop for which the sheet gives none.
    date_order
        `"dmy"` or `"mdy"`, for dates such as 02/03/2026.
    encoding
        The code page of a CSV file that is not Unicode.
    date
        The day to take from a sheet of several days, such as `"2026-03-16"`.
    mobility
        Pairs of a code in the sheet and its meaning: `"seat"` or another resource.
    worksheet
        The name of the worksheet in an Excel workbook.
    """

    columns: Sequence[tuple[str, str]] = ()
    pickup_window: tuple[float, float] | None = None
    appointment_window: tuple[float, float] | None = None
    service: float = 0.0
    date_order: DateOrder | None = None
    encoding: str | None = None
    date: str | None = None
    mobility: Sequence[tuple[str, str]] = ()
    worksheet: str | None = None
