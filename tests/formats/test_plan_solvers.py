"""The output of VROOM and of OR-Tools: of the real packages, and in its variations."""

import json
import subprocess
import sys

import pytest

from refdarp.formats.plans import parse_plan
from tests.formats.samples import refusal
from tests.oracles.days import ROADS, clock_day, codes, day, mixed_day, stops, verdict

PLACES = [0, 1, 3, 2, 2]
LEGS = [[ROADS[a][b] for b in PLACES] for a in PLACES]

VROOM = """
import json, sys, vroom
legs = json.loads(sys.argv[1])
for unit, bo_closes in (1, 600), (60, 600), (1, 421):
    problem = vroom.Input()
    problem.set_durations_matrix("car", [[unit * leg for leg in row] for row in legs])
    def window(opens, closes):
        return vroom.TimeWindow(unit * opens, unit * closes)
    rest = vroom.Break(1, time_windows=[window(420, 1080)], service=unit)
    shift = window(420, 1080)
    van = vroom.Vehicle(7, start=0, end=0, capacity=[4], time_window=shift, breaks=[rest])
    problem.add_vehicle(van)
    for i, pickup in (1, window(510, 525)), (2, window(420, bo_closes)):
        problem.add_shipment(
            vroom.ShipmentStep(i, i, time_windows=[pickup]),
            vroom.ShipmentStep(i + 2, i + 2, time_windows=[window(420, 1080)]),
            amount=vroom.Amount([1]),
        )
    print(json.dumps(problem.solve(exploration_level=1, nb_threads=1).to_dict()))
"""

ORTOOLS = """
import json, sys
from ortools.constraint_solver import pywrapcp
legs = json.loads(sys.argv[1])
for unit in 1, 100:
    nodes = pywrapcp.RoutingIndexManager(5, 2, 0)
    model = pywrapcp.RoutingModel(nodes)
    transit = model.RegisterTransitMatrix([[unit * leg for leg in row] for row in legs])
    model.SetArcCostEvaluatorOfAllVehicles(transit)
    model.AddDimension(transit, unit * 1080, unit * 1080, False, "time")
    clock = model.GetDimensionOrDie("time").CumulVar
    clock(nodes.NodeToIndex(1)).SetRange(unit * 510, unit * 525)
    for v in 0, 1:
        clock(model.Start(v)).SetMin(unit * 420)
    for i in 1, 2:
        pickup, delivery = nodes.NodeToIndex(i), nodes.NodeToIndex(i + 2)
        model.AddPickupAndDelivery(pickup, delivery)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(delivery))
        model.solver().Add(clock(delivery) <= clock(pickup) + unit * 30)
    found = model.SolveWithParameters(pywrapcp.DefaultRoutingSearchParameters())
    print(f"Objective: {found.ObjectiveValue()}")
    for v in 0, 1:
        route = [model.Start(v)]
        while not model.IsEnd(route[-1]):
            route.append(found.Value(model.NextVar(route[-1])))
        print(f"Route for vehicle {v}:")
        print(" -> ".join(
            f"{nodes.IndexToNode(k)} Time({found.Min(clock(k))},{found.Max(clock(k))})"
            for k in route
        ))
        print(f"Time of the route: {found.Min(clock(route[-1]))}min\\n")
    print("====")
"""


def output_of(program):
    command = [sys.executable, "-c", program, json.dumps(LEGS)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_real_vroom():
    in_minutes, in_seconds, overbooked = output_of(VROOM).splitlines()
    for text in in_minutes, in_seconds:
        result = verdict(clock_day(), text)
        assert (result.violations, result.judged, result.cost) == ((), ("routes", "times"), 43)
        assert any("divided by 60" in note for note in result.notes) == (text is in_seconds)
        (fault,) = verdict(clock_day(max_ride=18), text).violations
        assert fault.message.startswith("The ride of request 1 (Ada Lee) is 1 minute too long")
        assert codes(verdict(clock_day(ada=("08:00", "08:29")), text)) == ["stated-time"]
    assert "as the plan says" in str(*verdict(day(), overbooked).violations)
    result = verdict(day(), overbooked, allow_unserved=True)
    assert (result.feasible, result.unserved) == (True, (2,))


def test_the_real_ortools():
    in_minutes, in_hundredths, _ = output_of(ORTOOLS).split("====")
    for text in in_minutes, in_hundredths:
        result = verdict(day(), text)
        assert (result.violations, result.judged, result.cost) == ((), ("routes", "times"), 43)
        assert codes(verdict(day(ada=(480, 509)), text)) == ["stated-time"]


def vroom(*steps, vehicle=1, **keys):
    kinds = ["pickup"] * (len(steps) // 2) + ["delivery"] * (len(steps) // 2)
    steps = [
        {"type": kind} | (step if isinstance(step, dict) else {"id": step})
        for kind, step in zip(kinds, steps, strict=True)
    ]
    return json.dumps({"code": 0, "routes": [{"vehicle": vehicle, "steps": steps}], **keys})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (vroom(1, 2, 1, 2), "this delivery has the id 1"),
        (vroom(1, 3, 2, 4), "this pickup has the id 3"),
        (vroom(1001, 2001), "this pickup has the id 1001"),
        (vroom(1, 3, unassigned=[{"id": 9}]), "this job has the id 9"),
        (vroom({"id": 1, "description": "Bo"}, 3), "this step of 'Bo' has the id 1"),
    ],
)
def test_ids_that_cannot_be_nodes_are_refused(text, cause):
    assert f"cannot be node numbers, as {cause}" in refusal(parse_plan, text, day())


def test_descriptions_stand_in_for_such_ids():
    text = vroom(*({"id": 50, "description": name} for name in ("Bo", "Ada Lee", "Ada Lee", "Bo")))
    assert stops(day(), text) == [(2, 1, 3, 4)]
    assert "descriptions were read as names" in parse_plan(text, day()).notes[0]


def test_vrooms_error_is_passed_on():
    text = '{"code": 2, "error": "Invalid shipment."}'
    assert "gives the error 'Invalid shipment.'" in refusal(parse_plan, text, day())


def test_timestamps_meet_an_instance_with_dates():
    dated = day(("2026-03-02T07:00Z", "2026-03-02T18:00Z"), ("2026-03-02T08:30Z",) * 2)
    midnight = 1_772_409_600
    times = {1: 510, 2: 516, 3: 529, 4: 529}
    for late, expected in (0, []), (60, ["stated-time"]):
        steps = [
            {"id": node, "arrival": midnight + 60 * time + late, "waiting_time": 0}
            for node, time in times.items()
        ]
        assert codes(verdict(dated, vroom(*steps))) == expected


def test_each_solver_names_its_vehicles():
    assert verdict(mixed_day(), vroom(1, 2, 3, 4, vehicle=3)).feasible
    assert verdict(mixed_day(), "Route for vehicle 2:\n 7 -> 1 -> 2 -> 3 -> 4 -> 0\n").feasible


@pytest.mark.parametrize(
    "text",
    [
        "Objective: 43\nRoute for vehicle 0:\n 0 ->  1 ->  3 -> 0\nDistance of the route: 42m\n",
        "[log] 5\nRoute for vehicle 0:\n 0 Load(0) ->  1 Load(1) ->  3 Load(0) ->  0 Load(0)\n",
        "I0000 00:00 vrp.cc:9] Route for Vehicle 0:\nI0000 00:00 vrp.cc:9] 0 -> 1 -> 3 -> 0",
        "Route for vehicle 0: 0 Time(420, 500) Slack(0, 9) -> 1 Time(510) ->\n3 TW:[0,9] -> 0",
    ],
)
def test_the_printouts_of_the_examples(text):
    plan = parse_plan(f"Dropped nodes: 2 4\n{text}", day())
    assert ([route.stops for route in plan.routes], plan.unserved) == ([(1, 3)], (2,))


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ("0 -> 1 -> 3 ->", "the route is truncated"),
        ("1 -> 2 -> 4 -> 1", "these are not node numbers"),
        ("0 -> 0\nRoute for vehicle 0:\n0 -> 0", "line 4: a second route for vehicle 0"),
    ],
)
def test_a_printout_that_is_no_plan_is_refused(route, message):
    assert message in refusal(parse_plan, f"Route for vehicle 0:\n{route}", day())


def test_timestamps_are_refused_for_an_instance_with_no_date():
    text = vroom({"id": 1, "arrival": 1_772_440_200}, {"id": 3, "arrival": 1_772_441_280})
    assert "unix timestamps" in refusal(parse_plan, text, clock_day())
