import json
import warnings

import pytest

from refdarp.formats.bookings import BookingOptions, read_bookings
from tests.formats.bookings.brokers import FLEET
from tests.formats.samples import saved


@pytest.fixture(scope="module")
def convert(tmp_path_factory):
    """Return a function from a sheet to its bookings, and all the warnings as one text."""
    folder = tmp_path_factory.mktemp("sheets")

    def run(sheet, fleet=FLEET, **options):
        paths = saved(folder, json.dumps(fleet), "fleet.json"), saved(folder, sheet, "day.csv")
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = read_bookings(*paths, BookingOptions(**options))
        return found, "\n".join(str(each.message) for each in caught)

    return run
