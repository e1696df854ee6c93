"""An instance from a fleet file and a sheet of bookings, a row a booking.

Start at `reading`. `sheet` finds the rows and `columns` their meaning. `stops`, `windows` and
`loads` read where, when and who. Each tells the user what it assumed.
"""

from refdarp.formats.bookings.options import BookingOptions
from refdarp.formats.bookings.reading import Bookings, read_bookings

__all__ = ["BookingOptions", "Bookings", "read_bookings"]
