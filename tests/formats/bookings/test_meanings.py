"""A column that matters is read, or the sheet is refused with the options for that column."""

import re
import shlex

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from refdarp.paper.errors import InputError
from tests.formats.bookings.brokers import FLEET, SHEETS, rides
from tests.formats.samples import refusal


def two(heading, ada, ben):
    return (
        f"Name,From,To,Pickup time,{heading}\n"
        f"Ada,Elm House,Clinic,08:00,{ada}\nBen,Mill Lane,Clinic,08:30,{ben}\n"
    )


def advised(message):
    """Return the pairs of the `--column` options that a message prints."""
    options = re.findall(r"--column ('[^']+'|[\w=]+)", message)
    return [tuple(shlex.split(each)[0].split("=")) for each in options]


@pytest.mark.parametrize("layout", SHEETS)
def test_sheets_of_brokers(convert, layout):
    sheet, expected, *needed = SHEETS[layout]
    for field, heading in (columns := needed[0] if needed else []):
        assert f"--column {field}=" in (said := refusal(convert, sheet).replace("'", ""))
        assert heading in said
    found, warnings = convert(sheet, columns=columns)
    assert (rides(found.problem), warnings) == (expected, "")


@pytest.mark.parametrize(
    ("heading", "ada", "ben", "places"),
    [
        ("Wheelchair Flag,Number of Additional Passengers", "Y,1", "N,0", "ws s"),
        ("Mode", "Wheelchair", "Ambulatory", "w s"),
        ("Mobility,Escorts,Attendants", "Power Wheelchair,1,1", "AM,0,0", "wss s"),
        ("Service", "Wheelchair", "Sedan", "w s"),
        ("Type", "W", "A", "w s"),
        ("", "gurney", "", "b s"),
        ("Wheelchair", "Manual", "no", "w s"),
        ("Wheelchair,Oversize Wheelchair", "Y,Y", "N,N", "w s"),
        ("Wheelchair,Level of service", "N,Stretcher", "Y,WC", "b w"),
        ("Adult Escorts,Child Escorts,Total Escorts,Escort Y/N", "1,2,3,Y", "0,0,0,N", "ssss s"),
        ("Escort,PCA", "yes,yes", "no,PCA", "sss ss"),
        ("Escort", "2 PCAs", "no", "sss s"),
        ("Rider Count", "3", "1", "sss s"),
        ("Race,Apt,Mobility", "W,1205,Wheelchair: no", "A,410,no WC", "s s"),
        ("Carer address,Vehicle seats", "12 Wheeler St,8", ",8", "s s"),
        ("Add'l Pass", "1", "0", "ss s"),
        ("W/chair,Mobility aid", "Y,", "N,Zimmer frame", "w s"),
        ("Zone,Wing,Source,Fuel", "A,W,Manual,Electric", "W,A,Web,Diesel", "s s"),
        ("Chair,Seats available", "3,4", "12,4", "s s"),
        ("Booking Time,Confirmed at", "14:12,17:00", "16:47,16:30", "s s"),
        ("Registration date", "2026-01-05", "2026-01-06", "s s"),
        ("Return time,AM/PM", "TBC,AM", "when ready,AM", "s s"),
        ("Trip type,Period,Weekly", "A,AM,M/W/F", "B,PM,T/Th", "s s"),
    ],
)
def test_a_clear_column_is_read(convert, heading, ada, ben, places):
    found, warnings = convert(two(heading, ada, ben))
    assert (" ".join(ride.split()[-1] for ride in rides(found.problem)), warnings) == (places, "")


@pytest.mark.parametrize(
    ("heading", "ada", "ben", "read_as"),
    [
        ("Notes", "Ring twice; uses a wheelchair", "Side door", "Ada 08:00 - w"),
        ("Notes", "travels with 2 escorts", "Side door", "Ada 08:00 - sss"),
        ("Needs", "non-ambulatory", "deaf", "Ada 08:00 - w"),
        ("Lift?", "Y", "N", "Ada 08:00 - w"),
        ("Children", "2", "0", "Ada 08:00 - sss"),
        ("Qty", "2", "1", "Ada 08:00 - ss"),
        ("Going home", "13:00", "", "Ada 08:00 - s"),
        ("Be there by", "09:00", "09:30", None),
        ("Appt Tm", "9.00", "9.30", None),
        ("Level of service", "1", "2", None),
        ("Mode", "AMB", "X2", None),
        ("Class", "W", "W", "Ada 08:00 - w"),
        ("Wheelchair Flag", "Required", "Not required", None),
        ("Escort Flag", "Needed", "No", None),
        ("Rider Count", "two", "1", None),
        ("Can walk", "no", "yes", None),
        ("Escort name", "Jo Bloggs & Al", "none", "Ada 08:00 - sss"),
        ("Travelling with", "wife", "", "Ada 08:00 - ss"),
        ("Notes", "travels with her husband", "lives with daughter", "Ada 08:00 - ss"),
        ("Notes", "Husband is pushing her wheelchair", "", "Ada 08:00 - w"),
        ("Notes", "STR", "", "Ada 08:00 - b"),
        ("Booking Date", "2026-03-16", "2026-03-17", None),
        ("Booking Time", "09:00", "09:30", None),
        ("When", "2026-03-16", "2026-03-18", None),
        ("Preferred date", "2026-03-16", "2026-03-18", None),
        ("Authorized service date", "2026-03-16", "2026-03-18", None),
        ("Time at center", "09:00", "09:30", None),
        ("Tag", "Mon", "Wed", None),
        ("", "needs her stretcher", "", "Ada 08:00 - b"),
    ],
)
def test_an_unclear_column_stops_with_options_that_work(convert, heading, ada, ben, read_as):
    sheet = two(heading, ada, ben)
    read, *_, ignore = advised(refusal(convert, sheet))
    assert ignore == ("ignore", heading or "column 5") and read[1] == ignore[1]
    assert rides(convert(sheet, columns=[ignore])[0].problem) == ["Ada 08:00 - s", "Ben 08:30 - s"]
    if read_as:
        assert rides(convert(sheet, columns=[read])[0].problem)[0] == read_as


@pytest.mark.parametrize(
    ("heading", "ada", "ben", "warning"),
    [
        ("Mobility,Notes", "AMB,may bring a wheelchair", "AMB,", "mentions a wheelchair"),
        ("Escorts,Notes", "0,comes with escort", "0,", "mentions a companion"),
        ("Wheelchair,Mode", "Y,Ambulatory", "N,Ambulatory", "calls the rider ambulatory"),
        ("Trip type", "Round trip", "One way", "suggests a round trip"),
        ("Notes", "husband is in a wheelchair", "", "--column needs=Notes"),
    ],
)
def test_columns_that_disagree_get_a_warning(convert, heading, ada, ben, warning):
    warnings = convert(two(heading, ada, ben))[1]
    assert "line 2" in warnings and warning in warnings


@pytest.mark.parametrize(
    ("heading", "ada", "ben"),
    [
        ("Booking Date", "2026-03-02", "2026-03-09"),
        ("Request Date", "03/02/2026 14:12", "03/03/2026 09:31"),
        ("Date Requested", "2026-03-02", "2026-03-03"),
    ],
)
def test_the_days_on_which_bookings_were_made_only_get_a_warning(convert, heading, ada, ben):
    found, warnings = convert(two(heading, ada, ben))
    assert found.problem.n == 2 and advised(warnings) == [("date", heading)]


@pytest.mark.parametrize(("name", "places"), [("Ada (wheelchair)", "w"), ("Ada +1", "ss")])
def test_a_need_after_a_name_is_not_lost(convert, name, places):
    sheet = two("Phone", "1", "2").replace("Ada", name).replace("Ben", "Ben Gurney (Jr)")
    *read, keep = advised(refusal(convert, sheet))
    assert rides(convert(sheet, columns=read)[0].problem)[0] == f"{name} 08:00 - {places}"
    assert rides(convert(sheet, columns=[keep])[0].problem)[0] == f"{name} 08:00 - s"


def test_a_column_of_am_and_pm_is_not_lost(convert):
    assert "line 3: the column 'AM/PM' says PM" in refusal(convert, two("AM/PM", "AM", "PM"))


def test_numbers_under_a_second_heading_for_the_pickup_are_times(convert):
    sheet = "Name,From,Going to,PU\nAda,Elm House,Clinic,830\nBen,Mill Lane,Clinic,1300\n"
    assert rides(convert(sheet)[0].problem) == ["Ada 08:30 - s", "Ben 13:00 - s"]


def test_other_codes_are_mapped(convert):
    sheet = two("Space type", "X2", "Folding WC")
    codes = [("x2", "stretcher"), ("Folding WC", "seat")]
    assert "--mobility X2=KIND" in refusal(convert, sheet, columns=[("mobility", "Space type")])
    assert rides(convert(sheet, mobility=codes)[0].problem) == ["Ada 08:00 - b", "Ben 08:30 - s"]
    assert "'sofa' is not one of" in refusal(convert, sheet, mobility=[("X2", "sofa")])
    assert "no column" in refusal(convert, two("Phone", "1", "2"), mobility=codes)


@pytest.mark.parametrize(
    ("heading", "cells", "service"),
    [
        ("Loading Time,Unloading Time", "5,4", (5, 4)),
        ("Unload (sec),Load time", "90,5", (5, 1.5)),
        ("Loading Time", "5", (5, 5)),
        ("Stop", "3", (0, 0)),
    ],
)
def test_loading_and_unloading(convert, heading, cells, service):
    assert convert(two(heading, cells, cells))[0].problem.service[1::2] == service


def test_one_bad_cell_does_not_make_a_column_disappear(convert):
    assert "'about 5' is not a number" in refusal(convert, two("Load time", "about 5", "2"))


def test_numbers_that_may_be_times_are_not_dropped(convert):
    sheet = "time_ms\torigin\tdest\n194000\t1\t3\n617000\t2\t3\n"
    fleet = {key: FLEET[key] for key in ("vehicle_types", "time_matrix")}
    fleet["depot"] = {"at": 0, "window": [0, 7200]}
    read, *_ = advised(refusal(convert, sheet, fleet))
    assert read == ("pickup_time", "time_ms")
    assert "state `time_unit`" in convert(sheet, fleet, columns=[read])[1]
    found, warnings = convert(sheet, fleet | {"time_unit": "seconds"}, columns=[read])
    assert (found.problem.earliest[1:3], warnings) == ((194, 617), "")


# One day, and the ways to write each of its columns. Some headings are unknown on purpose.
DAY = ["Ada 08:00 09:00 wss", "Ben 08:30 - s", "Cy 13:05 14:00 bs"]
YES_NO = [("Y", "N"), ("yes", "no"), ("1", "0"), ("TRUE", "FALSE"), ("x", "")]
CLOCKS = [
    [("08:00", "08:30", "13:05"), ("09:00", "", "14:00")],
    [("0800", "0830", "1305"), ("0900", "", "1400")],
    [("800", "830", "1305"), ("900", "-", "1400")],
    [("8:00 AM", "8:30 AM", "1:05 PM"), ("9:00 AM", "n/a", "2:00 PM")],
]
HEADINGS = {
    "name": "Name, Client, Member Name, Pt Name, Rider",
    "from": "From, Origin, PU Address, Pickup Street, Starting point",
    "to": "To, Destination, Drop-off Location, DO Street, Going to",
    "pickup": "Pickup time, PU Time, Sched PU Tm, Requested Pickup, Time, Collect at, Uhrzeit",
    "appointment": "Appointment, Appt Time, Appt Tm, Must Arrive By, Deadline, Be there at",
    "kind": "Mobility, LOS, Space Type, Mode, Vehicle Type, Service, Category, Needs, Art, Notes",
    "wheelchair": "Wheelchair, WC Flag, W/C, Needs Wheelchair Van, Lift Required, Chair user",
    "stretcher": "Stretcher, Gurney, Stretcher Ind, Travels on stretcher",
    "escorts": "Escorts, # of Escorts, Additional Passengers, Guests, Accompanied by, Children",
    "attendants": "Attendant, PCA, PCA Required, Carer Count, Aide, Brings own carer",
    "date": "Date, Date of Service, DOS, Trip Day, When",
}
KINDS = [
    ("Wheelchair", "WC", "W/C", "WCHR", "Power Wheelchair", "Manual wheel chair", "Lift van"),
    ("Ambulatory", "AMB", "AM", "Walker", "Sedan", ""),
    ("Stretcher", "STR", "Gurney", "Stretcher van"),
]
HARMLESS = {
    "DOB": ("03/04/1941", "11/30/1958", "07/07/1935"),
    "Phone": ("555-0101", "+1 555 0102", "5550103"),
    "Room": ("410", "815", "1200"),
    "Miles": ("4.2", "7", "12"),
    "Booked on": ("2026-02-01", "2026-02-03", "2026-02-09"),
    "Home address": ("12 Wheeler St", "4 Gurney Road", "1 Chair Lane"),
    "Comments": ("Ring twice", "No wheelchair", "Call at 12:45"),
}
SPELLINGS = [str, str.upper, str.lower, lambda x: x.replace(" ", "_"), lambda x: x.replace(" ", "")]


@st.composite
def spellings_of_one_day(draw):
    def one_of(choices):
        return draw(st.sampled_from(choices))

    (pickups, appointments), (yes, no) = one_of(CLOCKS), one_of(YES_NO)
    cells = {
        "name": ("Ada", "Ben", "Cy"),
        "from": ("Elm House", "12 Wheeler St", "Clinic"),
        "to": ("Clinic", "Clinic", "4 Gurney Road"),
        "pickup": pickups,
        "appointment": appointments,
        "escorts": ("1", one_of(["0", ""]), "1"),
        "attendants": (yes, no, no),
        "date": [one_of(["2026-03-04", "03/04/2026", "4 Mar 2026"])] * 3,
    }
    if draw(st.booleans()):
        cells["kind"] = tuple(map(one_of, KINDS))
    else:
        cells |= {"wheelchair": (yes, no, no), "stretcher": (no, no, yes)}
    # Most columns get their first heading, or else nearly every sheet would be refused.
    varied = draw(st.sets(st.sampled_from(sorted(cells)), min_size=1, max_size=4))
    names = {key: HEADINGS[key].split(", ")[: None if key in varied else 1] for key in cells}
    columns = [(one_of(names[key]), *cells[key]) for key in cells]
    columns += [(key, *HARMLESS[key]) for key in HARMLESS if draw(st.booleans())]
    spell, separator = one_of(SPELLINGS), one_of(",;\t")
    headings, *rows = zip(*draw(st.permutations(columns)), strict=True)
    doubtful = [
        spell(column[0]) for key, column in zip(cells, columns, strict=False) if key in varied
    ]
    return "\n".join(map(separator.join, [map(spell, headings), *rows])), doubtful


@settings(max_examples=150)
@given(spellings_of_one_day())
def test_every_spelling_gives_the_same_day_or_names_the_column(convert, drawn):
    sheet, doubtful = drawn
    try:
        problem = convert(sheet)[0].problem
    except InputError as error:
        event("refused")
        is_named = any(repr(heading) in str(error) for heading in doubtful)
        assert is_named and "--column" in str(error)
    else:
        event("read")
        assert rides(problem) == DAY
        assert [problem.place[1:], problem.service[1:]] == [(1, 4, 3, 3, 3, 5), (0,) * 6]
