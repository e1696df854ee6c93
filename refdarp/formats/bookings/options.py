"""What the user may say about a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass

from refdarp.model.notation.spelling import DateOrder

PICKUP_WINDOW = 0.0, 15.0
APPOINTMENT_WINDOW = 30.0, 0.0


@dataclass(frozen=True, kw_only=True)
class BookingOptions:
    """Lengths of time are minutes, or the instance's own unit if its times are plain numbers."""

    columns: Sequence[tuple[str, str]] = ()  # a field, a resource or "ignore", and its heading
    pickup_window: tuple[float, float] | None = None  # so long before and after a pickup time
    appointment_window: tuple[float, float] | None = None  # likewise, around an appointment
    service: float = 0.0  # at each stop for which the sheet gives none
    date_order: DateOrder | None = None
    encoding: str | None = None  # if the sheet is not Unicode
