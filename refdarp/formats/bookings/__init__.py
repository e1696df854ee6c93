"""An instance from a fleet file and a booking sheet, which has one row for each booking.

Start at `reading`, which calls the other modules in this order.

| Modules                     | What they find                                                  |
|-----------------------------|-----------------------------------------------------------------|
| `workbook`, `sheet`         | the headings and the rows, in Excel or in CSV                   |
| `columns`, `meanings`       | each column's field: by a usual heading, or by words and cells  |
| `days`, `riders`            | the rides to plan: one day's, with returns, without will-calls  |
| `stops`, `windows`, `loads` | where each ride goes, when, and who travels                     |
| `doubts`                    | unread columns that seem to matter                              |

`needs` and `times` hold the words and forms that cells are written in.
"""

from refdarp.formats.bookings.options import BookingOptions
from refdarp.formats.bookings.reading import Bookings, read_bookings

__all__ = ["BookingOptions", "Bookings", "read_bookings"]
