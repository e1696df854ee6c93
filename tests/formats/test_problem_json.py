"""Fleets, clock times, degrees and missing roads. Each form must also survive being written."""

import json
import pickle
import warnings
from dataclasses import replace
from datetime import UTC, datetime, time

import jsonschema
import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refdarp import build_instance, check, read_plan, solve, write_instance, write_solution
from refdarp.formats.instance_json import format_instance_json, instance_from, problem_from
from refdarp.formats.instances import format_instance, read_problem
from refdarp.formats.notes import InputNote
from refdarp.formats.problem_json import schema
from refdarp.model.notation import notation_of
from tests.formats.samples import refusal, saved

VALIDATOR = jsonschema.Draft202012Validator(json.loads(schema.instance_schema()))
ROADS = [[0, 12, 16], [13, 0, 21], [15, 22, 0]]
PARIS, ORLY, CRETEIL = (
    {"lat": a, "lon": b} for a, b in ((48.85, 2.35), (48.73, 2.37), (48.79, 2.45))
)


def day(depot=(0, 1440), window=None, at=(0, 1, 2), **more):
    pickup = {"at": at[1], "window": window and list(window)}
    return {
        "vehicles": 1,
        "capacity": 3,
        "depot": {"at": at[0], "window": list(depot)},
        "requests": [{"pickup": pickup, "delivery": {"at": at[2]}}],
        **({"time_matrix": ROADS} if at == (0, 1, 2) else {}),
        **more,
    }


def fleet(van=(), load=None, **more):
    return {
        "depot": {"at": "Yard", "window": ["07:00", "15:00"]},
        "places": {"Yard": [0, 0], "Ward": [4, 3]},
        "vehicle_types": [
            {"name": "car", "count": 2, "capacity": 3},
            {"capacity": {"seat": 1, "stretcher": 1}, "start": [9, 9], "end": "Ward"} | dict(van),
        ],
        "upgrades": {"seat": ["stretcher"]},
        "requests": [
            {"load": 2, "pickup": {"at": [1, 2]}, "delivery": {"at": "Ward"}},
            {
                "load": load or {"stretcher": 1},
                "pickup": {"at": "Ward"},
                "delivery": {"at": [8, 0]},
            },
        ],
        **more,
    }


def read(document):
    """Read a document, and hold it and its written form against the schema and each other."""
    problem = problem_from(document, "day")
    written = json.loads(format_instance_json(problem))
    assert problem_from(written, "other") == problem == pickle.loads(pickle.dumps(problem))
    for each in document, written:
        VALIDATOR.validate(each)
    return problem


TIMES = [
    ((0, 1440), ("09:10", "09:25"), (550, 565), "09:10"),
    (("7:00", "18:00"), ("9:10:30", "9h25"), (550.5, 565), "09:10:30"),
    (("07:00", "18:00"), ("11:50 AM", "12:05 p.m."), (710, 725), "11:50 AM"),
    (("12 AM", "11 PM"), ("12:30am", "1am"), (30, 60), "12:30 AM"),
    (("21:00", "03:00"), ("00:40", "00:55"), (1480, 1495), "00:40+1"),
    (("21:00", "03:00"), ("23:50", "00:10"), (1430, 1450), "23:50"),
    (("21:00", "03:00"), ("20:45", "21:30"), (1245, 1290), "20:45"),
    (("21:00", "03:00"), ("05:00+0", "22:00"), (300, 1320), "05:00+0"),
    (("9 PM", "3 AM"), ("12:40 AM", "1:00 AM"), (1480, 1500), "12:40 AM+1"),
    (("21:00", "27:00"), ("24:40", "25:00"), (1480, 1500), "24:40"),
    (
        ("2027-01-31T21:00", "2027-02-01T03:00"),
        ("2027-02-01 00:40", "2027-02-01 00:55:00"),
        (1480, 1495),
        "2027-02-01T00:40",
    ),
    (  # the clocks go forward in this night
        ("2027-03-28T00:00+01:00", "2027-03-28T08:00+02:00"),
        ("2027-03-28T03:10+02:00", "2027-03-28T01:30:00.000Z"),
        (130, 150),
        "2027-03-28T02:10+01:00",
    ),
    (
        ("2027-01-31T00:00", "2099-12-31T00:00"),
        ("2027-01-31T09:00",) * 2,
        (540, 540),
        "2027-01-31T09:00",
    ),
    ((1800000000, 1800030000), (1800003600, 1800004000), (3600, 4000), "1800003600"),
]


@pytest.mark.parametrize(("depot", "window", "moments", "shown"), TIMES)
def test_times_are_read_and_shown_in_their_form(depot, window, moments, shown):
    instance = read(day(depot, window))
    assert (instance.earliest[1], instance.latest[1]) == moments
    notation = notation_of(instance)
    assert notation.brief_moment(moments[0]) == shown
    assert notation.read_moment(shown)[0] == moments[0]
    assert solve(instance).cost == 12 + 21 + 15


@pytest.mark.parametrize(
    ("depot", "window", "message"),
    [
        (("07:00", "18:00"), ("09:10", 565), "565 is a plain number, but '09:10' is a clock time"),
        (("07:00", "18:00"), ("2027-02-01T09:00",) * 2, "is a date with no time zone, but '07:00'"),
        ((0, 1440), (1800003600, 1800004000), "is in unix seconds, but 0 is a plain number"),
        ((0, 86400), ("09:10", "09:25"), "86400 would be minutes after midnight"),
        (("2027-02-01T07:00Z", "2027-02-01T18:00"), None, "with no time zone, but"),
        (("07:00", "18:00"), ("1:45 PM", "2:00"), "'2:00' has no AM or PM"),
        (("01/02/2027 07:00",) * 2, None, "ambiguous date: write 2027-02-01 or 2027-01-02"),
        (("2027-02-30T07:00",) * 2, None, "is not a date"),
        ((1.8e12, 1.9e12), None, "milliseconds"),
        (("07:00", "18:00"), ("09:25", "09:10"), "ends at '09:10', before it starts at '09:25'"),
        (("07:00", "18:00"), ("09:61", "10:00"), "not on the clock"),
        (("07:00", "18:00"), ("830", "900"), "'830' is not a time"),
    ],
)
def test_doubtful_times_are_refused_by_name(depot, window, message):
    assert message in refusal(problem_from, day(depot, window), "")


def test_a_time_that_two_shifts_share_needs_its_day():
    document = fleet(van={"shift": ["22:00", "08:00"]})
    document["requests"][0]["pickup"]["window"] = ["07:20", "07:30"]
    assert "either day" in refusal(problem_from, document, "")
    document["requests"][0]["pickup"]["window"] = ["07:20+0", "07:30+0"]
    assert read(document).earliest[1] == 440


@settings(max_examples=60)
@given(st.sampled_from(TIMES), st.integers(-86400, 3 * 86400))
def test_any_second_is_shown_so_that_it_reads_back(form, second):
    notation = notation_of(problem_from(day(*form[:2]), ""))
    moment, rounding = notation.read_moment(notation.moment(second / 60))
    assert abs(moment - second / 60) <= min(rounding, 0.006)


def test_degrees_give_great_circle_times():
    quarter = [{"lat": 0, "lon": 179.5}, {"lat": 0, "lon": -179.5}, {"lat": 90, "lon": 0}]
    minutes = read(day(at=quarter, speed_kmh=60))
    assert (minutes.time(0, 1), minutes.time(1, 2)) == pytest.approx((111.195, 10007.56), abs=0.01)
    seconds = read(day((1.8e9, 1.9e9), at=quarter, speed_kmh=60))
    assert seconds.time(0, 1) == pytest.approx(60 * minutes.time(0, 1))


def test_degrees_beside_a_matrix_only_shape_the_map():
    instance = read(day(coordinates=[PARIS, ORLY, CRETEIL]))
    assert instance.time(1, 2) == 21 and instance.coordinates[0] == (2.35, 48.85)
    assert notation_of(instance).aspect == pytest.approx(1.518, abs=0.001)


def test_times_changed_in_python_are_not_written_as_a_speed():
    instance = replace(read(day(at=[PARIS, ORLY, CRETEIL], speed_kmh=30)), time_matrix=ROADS)
    assert json.loads(format_instance_json(instance))["time_matrix"] == ROADS


def test_many_points_on_the_globe_are_measured_on_demand():
    points = [{"lat": 48 + k / 1000, "lon": 2} for k in range(1100)]
    instance = build_instance(
        vehicles=1, capacity=1, depot=PARIS, depot_window=(0, 999), speed_kmh=60,
        pickups=points[:550], deliveries=points[550:],
    )  # fmt: skip
    assert not isinstance(instance.time_matrix[1], tuple)
    assert (
        instance.time(1, 1001)
        == list(instance.time_matrix[1])[1001]
        == pytest.approx(111.195, 1e-5)
    )
    assert "time_matrix" not in format_instance_json(instance)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (day(at=[PARIS, ORLY, CRETEIL]), "need `speed_kmh`"),
        (day(at=[PARIS, ORLY, [1, 2]], speed_kmh=30), "some places are [x, y]"),
        (day(speed_kmh=30), "a speed is used only with"),
        (day(at=[PARIS, ORLY, {"lat": 95, "lon": 0}]), "at.lat"),
        (day(at=[PARIS, ORLY, {"lat": 5, "lng": 0}]), "Did you mean 'lon'?"),
        (day(at=["yard", [0, 0], [1, 1]], places={"Yard": [0, 0]}), "Did you mean 'Yard'?"),
        (fleet(load={"strecher": 1}), "Did you mean 'stretcher'?"),
        (fleet(load={"seat": 0}), "requests[1].load: the amount is 0 in every resource"),
        (fleet(upgrades={"seat": ["bed"]}), "upgrades.seat: no vehicle's"),
        (fleet(van={"capacity": {"bench": 1, "stretcher": 1}}), "no resource is called 'seat'"),
        (fleet(van={"shif": [0, 1]}), "Did you mean 'shift'?"),
        (fleet(vehicles=3), "its own `count`"),
        (fleet(depot=None), "vehicle_types[0]: missing the key `start`"),
    ],
)
def test_faults_of_places_and_fleets_are_named(document, message):
    assert message in refusal(problem_from, document, "")


def test_degrees_as_x_and_y_get_a_warning(tmp_path):
    pairs = [[each["lat"], each["lon"]] for each in (PARIS, ORLY, CRETEIL)]
    with pytest.warns(InputNote, match="look like degrees"):
        read_problem(saved(tmp_path, json.dumps(day(at=pairs))))
    with warnings.catch_warnings(action="error"):
        for points in [[0.1, 0.9], [0.7, 0.2], [0.4, 0.4]], [[50, 50], [51, 50], [50, 52]]:
            read_problem(saved(tmp_path, json.dumps(day(at=points))))


@pytest.mark.parametrize("key", ["time_matrix", "cost_matrix"])
def test_a_null_is_no_road(key):
    holed = [[0, 12, 16], [13, None, 21], [15, None, 0]]
    instance = read(day(**{key: holed}))
    notation = notation_of(instance)
    assert [(i, j) for i in range(3) for j in range(3) if notation.no_road(instance, i, j)] == [
        (2, 1)
    ]
    assert instance.time(2, 1) > 1440 and solve(instance).cost == 12 + 21 + 15


def test_a_factor_sets_no_limit_where_there_is_no_direct_road():
    instance = read(day(max_ride_factor=2, time_matrix=[[0, 1, 1], [1, 0, None], [1, 1, 0]]))
    assert instance.max_ride == (1440,)


def test_a_type_takes_what_it_leaves_out_from_the_depot():
    mixed = read(fleet(van={"shift": ["12:00", "20:00"]}))
    car, van = mixed.types
    assert (mixed.resources, mixed.loads) == (("seat", "stretcher"), ((2, 0), (0, 1)))
    assert (car.capacity, car.shift, car.end, car.max_duration) == (
        (3, 0),
        (420, 900),
        car.start,
        480,
    )
    assert notation_of(mixed).place_name(van.end) == "Ward" and van.return_window == (720, 1200)
    assert (mixed.earliest[1], mixed.latest[1]) == (420, 1200)
    assert not mixed.overflows(van, (2, 0))


def test_named_resources_make_equal_vehicles_a_fleet():
    document = day(capacity={"seat": 2, "wheelchair": 1}, places={"A": 1, "B": 1})
    document["requests"][0]["delivery"]["at"] = "B"
    mixed = read(document)
    assert [notation_of(mixed).place_name(place) for place in mixed.place[1:]] == ["A", "B"]
    assert mixed.time(1, 2) == 0 and "problem_from" in refusal(instance_from, document, "")


FORMS = [
    *(day(*form[:2]) for form in TIMES),
    day(("07:00", "18:00"), ("09:10", "09:25"), at=[PARIS, ORLY, CRETEIL], speed_kmh=33),
    day(time_matrix=[[0, 12, None], [None, 0, 21], [15, None, 0]]),
    fleet(),
]


@pytest.mark.parametrize("document", FORMS)
def test_a_plan_for_the_converted_form_reads_back_and_passes(tmp_path, document):
    original = read(document)
    write_instance(original, tmp_path / "day.json")
    copy = read_problem(tmp_path / "day.json")
    solution = solve(copy)
    for name in "plan.csv", "plan.json", "plan.res", "plan.sol":
        write_solution(copy, solution, tmp_path / name)
        assert check(original, read_plan(tmp_path / name, original)).feasible


def test_classic_text_does_not_drop_the_clock():
    instance = read(day(("07:00", "18:00"), at=[[0, 0], [1, 1], [2, 2]]))
    assert "clock times" in refusal(format_instance, instance)


def test_python_times_and_vehicle_types_are_built_like_json():
    stops = {"pickups": [1], "deliveries": [2], "time_matrix": ROADS, "name": "day"}
    equal = {"vehicles": 1, "capacity": 3, "depot": 0, **stops}
    timed = build_instance(**equal, depot_window=(0, 1440), pickup_windows=[(time(9, 10), "09:25")])
    assert timed == read(day(*TIMES[0][:2]))
    hours = np.array(["2027-02-01T07:00", "2027-02-01T18:00"], "datetime64[ns]")
    assert build_instance(**equal, depot_window=hours).latest[0] == 1080
    zoned = [datetime(2027, 2, 1, hour, tzinfo=UTC) for hour in (7, 18)]
    assert notation_of(build_instance(**equal, depot_window=zoned)).moment(420).endswith("07:00Z")
    van = {"capacity": {"seat": 2, "cot": 1}, "start": 0, "shift": (0, 99)}
    assert build_instance(vehicle_types=[van], loads={"cot": 1}, **stops).loads == ((0, 1),)


def test_the_types_build_a_document():
    request = schema.Request(pickup=schema.Stop(at=1), delivery=schema.Stop(at=2))
    depot = schema.Depot(at=0, window=(0, 1440))
    document = schema.InstanceDocument(
        vehicles=1, capacity=3, depot=depot, requests=[request], time_matrix=ROADS
    )
    assert read(json.loads(msgspec.json.encode(document))) == read(day())


def test_few_places_stay_few_when_written():
    document = day()
    document["requests"] = [{"pickup": {"at": k % 3}, "delivery": {"at": 2}} for k in range(300)]
    instance = read(document)
    assert len({id(row) for row in instance.time_matrix}) == 3
    assert json.loads(format_instance_json(instance))["time_matrix"] == ROADS
    assert len(format_instance_json(instance)) < 3 * len(json.dumps(document))
