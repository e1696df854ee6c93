"""Which rows become rides: days, will-call rides, and the two rides of one rider."""

import pytest

from refdarp import check, read_plan
from refdarp.model.notation.conventions import conventions_of
from tests.formats.bookings.brokers import FLEET, rides
from tests.formats.samples import refusal, saved

OUT, BACK = "Ada,Elm House,Clinic", "Ada,Clinic,Elm House"


def sheet(heading, there, back):
    return f"Name,From,To,{heading}\n{OUT},{there}\n{BACK},{back}\n"


def shifts(*window):
    return FLEET | {"depot": {"at": "Garage", "window": window}}


@pytest.mark.parametrize(
    ("heading", "first", "second", "listed", "wanted"),
    [
        ("Date of Service", "03/16/2026", "03/18/2026", "2026-03-16 and 2026-03-18", "2026-03-18"),
        ("Date", "03/04/2026", "03/05/2026", "03/04/2026 and 03/05/2026", "2026-03-05"),
        ("DOS", "03/04/2026", "03/05/2026", "03/04/2026 and 03/05/2026", "03/05/2026"),
        ("Day", "Mon", "Wed", "Mon and Wed", "wednesday"),
        ("Day", "Mon", "Wed", "Mon and Wed", "2026-03-18"),
        ("Trip date", "16 Mar", "18 Mar", "16 Mar and 18 Mar", "18 Mar"),
    ],
)
def test_several_days_are_refused_until_one_is_chosen(
    convert, heading, first, second, listed, wanted
):
    days = sheet(f"{heading},Pickup time", f"{first},08:00", f"{second},09:00")
    assert f"{listed}. Choose one day, as in --date" in refusal(convert, days)
    found, _ = convert(days, date=wanted)
    assert rides(found.problem) == ["Ada 09:00 - s"]
    assert f"Bookings of other days than {wanted} are left out: 1." in found.rules


def test_the_dates_may_be_in_the_times_or_in_the_fleet_file(convert):
    days = sheet("Pickup time", "2026-03-16 08:00", "2026-03-18 09:00")
    assert "--date 2026-03-16" in refusal(convert, days)
    assert "--date" in refusal(convert, days, shifts("2026-03-16T06:00", "2026-03-16T18:00"))
    assert convert(days, shifts("2026-03-16T06:00", "2026-03-18T18:00"))[0].problem.n == 2
    assert rides(convert(days, date="2026-03-18")[0].problem) == ["Ada 09:00 - s"]
    one_day = sheet("DOS,Pickup time", "03/04/2026,08:00", ",13:00")
    dated = shifts("2026-03-04T06:00", "2026-03-04T18:00")
    assert convert(one_day, dated)[0].problem.earliest[1:3] == (480, 780)


def test_one_day_is_no_reason_to_refuse_or_to_lose_a_time(convert):
    assert convert(sheet("DOS,Pickup time", "03/04/2026,08:00", "3/4/26,13:00"))[0].problem.n == 2
    timed = sheet("Date", "2026-03-16 08:00", "2026-03-16 13:00")
    assert "--column pickup_time=Date" in refusal(convert, timed)


def test_a_night_shift_keeps_its_rides_after_midnight(convert):
    times = "2026-03-16 01:00", "2026-03-16 23:00", "2026-03-17 02:00", "2026-03-17 23:30"
    nights = "Name,From,To,Pickup time\n" + "".join(f"{OUT},{time}\n" for time in times)
    found, _ = convert(nights, shifts("22:00", "04:00"), date="2026-03-16")
    assert (found.problem.n, found.problem.earliest[1:3]) == (2, (1380, 1560))


@pytest.mark.parametrize(
    ("heading", "first", "second", "wanted", "message"),
    [
        ("Date", "2026-03-16", "2026-03-18", "2026-03-17", "The sheet has 2026-03-16 and"),
        ("Date", "03/04/2026", "04/03/2026", "2026-03-04", "--date-order"),
        ("Date", "2026-03-16", "soon", "2026-03-16", "'soon' is not a date"),
        ("Phone", "1", "2", "2026-03-16", "no column gives the date"),
    ],
)
def test_a_day_that_cannot_be_chosen(convert, heading, first, second, wanted, message):
    assert message in refusal(convert, sheet(heading, first, second), date=wanted)


@pytest.mark.parametrize(
    ("heading", "there", "back"),
    [
        ("Pickup time,Appointment", ",14:00", "Will Call,"),
        ("Pickup time,Appointment", ",14:00", "W/C,14:00"),
        ("Appointment,Will call?", "14:00,Y", ",Y"),
        ("Pickup time,Appointment,Trip type", ",14:00,Scheduled", "16:00,,Will-call"),
        ("Appointment,Notes", "14:00,Return will call", ",will call when ready"),
    ],
)
def test_a_will_call_ride_is_left_out_and_listed(convert, heading, there, back):
    found, warnings = convert(sheet(heading, there, back))
    assert (rides(found.problem), warnings) == (["Ada - 14:00 s"], "")
    assert found.rules[-1].endswith("left out: line 3 (Ada, Clinic to Elm House).")


def test_a_will_call_mark_beside_a_time_is_not_guessed(convert):
    marked = f"Name,From,To,Pickup time,Will call\n{OUT},08:00,N\nBen,Clinic,Mill Lane,13:00,Y\n"
    assert "--column 'will_call=Will call'" in refusal(convert, marked)
    assert convert(marked, columns=[("will_call", "Will call")])[0].problem.n == 1
    assert convert(marked, columns=[("ignore", "Will call")])[0].problem.n == 2
    assert "every booking" in refusal(convert, sheet("Pickup time", "will call", "will call"))


def test_a_return_time_adds_a_ride_unless_the_return_has_a_row(convert):
    problem = convert(f"Name,From,To,Appt,Return pickup\n{OUT},09:00,13:00\n")[0].problem
    assert (rides(problem), problem.place[1:]) == (["Ada - 09:00 s", "Ada 13:00 - s"], (1, 3, 3, 1))
    assert convert(sheet("Pickup time,Return time", "08:00,13:00", "13:00,"))[0].problem.n == 2
    elsewhere = f"Name,From,To,Appt,Return time,Return to\n{OUT},09:00,13:00,Mill Lane\n"
    assert "'Return to' may give the return another place" in refusal(convert, elsewhere)


@pytest.mark.parametrize(
    ("heading", "there", "back", "warning"),
    [
        ("Pickup time,Appointment", ",14:00", ",", "either order"),
        ("Pickup time", "08:00", "08:45", "either order"),
        ("Pickup time,Wheelchair", "08:00,yes", "13:00,", "only one of them has a wheelchair"),
    ],
)
def test_two_rides_of_one_rider_that_conflict_are_named(convert, heading, there, back, warning):
    said = convert(sheet(heading, there, back))[1]
    assert "line 2 (Ada, Elm House to Clinic) and line 3 (Ada, Clinic to Elm House)" in said
    assert warning in said


def test_the_legs_of_one_trip_are_one_rider(convert):
    legs = "Trip ID,From,To,Appt\n71A,Elm House,Clinic,14:00\n71B,Clinic,Elm House,\n"
    assert "either order" in convert(legs)[1]
    assert convert(legs.replace("71B", "72A"))[1] == ""


def test_a_time_outside_the_shifts_is_pointed_out(convert):
    assert "line 3: the time is outside" in convert(sheet("Pickup time", "08:00", "23:59"))[1]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("0830", "900", (510, 540)),
        ("1000", "1030", (600, 630)),
        ("830", "1330", (510, 810)),
        ("830am", "1:30 PM", (510, 810)),
        ("510", "600", None),
        ("830", "900", None),
        ("0830", "0875", None),
    ],
)
def test_times_without_a_colon(convert, first, second, expected):
    written = sheet("Pickup time", first, second)
    if expected:
        assert convert(written)[0].problem.earliest[1:3] == expected
    else:
        assert "column 'Pickup time'" in refusal(convert, written)


@pytest.mark.parametrize("riders", [("Booking", "T1A", "T1B"), ("Name", "Ada", "Ada")])
def test_a_manifest_may_use_the_id_or_the_name(convert, tmp_path, riders):
    found, warnings = convert(sheet("Booking ID,Pickup time", "T1A,08:00", "T1B,13:00"))
    day = found.problem
    assert (day.request_names, warnings) == (("Ada", "Ada"), "")
    assert conventions_of(day).request_ids == ("T1A", "T1B")
    manifest = (
        "Vehicle,{0},Stop,Time\nvan,{1},pickup,08:00\nvan,{1},drop-off,08:12\n"
        "van,{2},pickup,13:00\nvan,{2},drop-off,13:12\n"
    )
    result = check(day, read_plan(saved(tmp_path, manifest.format(*riders)), day))
    assert (result.feasible, result.cost) == (True, 9 + 12 + 12 + 9)
