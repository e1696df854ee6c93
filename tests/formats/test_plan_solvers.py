"""The output of VROOM and of OR-Tools: of the real packages, and in its variations."""

import json
import subprocess
import sys
from dataclasses import replace
from html import escape

import pytest

from refdarp.formats.plans import parse_plan
from refdarp.formats.plans.layout import PlanLayout
from tests.formats.samples import refusal
from tests.oracles.days import ROADS, clock_day, codes, day, mixed_day, stops, verdict

KINDS = "pickup", "delivery"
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

for setups in (300, 0), (0, 300):  # in seconds, with one id for both steps
    problem = vroom.Input()
    problem.set_durations_matrix("car", [[60 * leg for leg in row] for row in legs])
    problem.add_vehicle(vroom.Vehicle(0, start=0, end=0, description="van"))
    at_half_past_eight = [vroom.TimeWindow(30600, 30600)]
    problem.add_shipment(
        vroom.ShipmentStep(1, 1, default_setup=setups[0], time_windows=at_half_past_eight),
        vroom.ShipmentStep(1, 3, default_setup=setups[1]),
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


@pytest.fixture(scope="module")
def real_vroom():
    return output_of(VROOM).splitlines()


def test_the_real_vroom(real_vroom):
    in_minutes, in_seconds, overbooked = real_vroom[:3]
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


@pytest.mark.parametrize("at_the_delivery", [False, True])
def test_the_real_vrooms_setup_starts_in_the_window_and_is_no_part_of_the_ride(
    real_vroom, at_the_delivery
):
    def checked(**limits):
        return verdict(day(**limits), real_vroom[3 + at_the_delivery], allow_unserved=True)

    result = checked(ada=(510, 510), max_ride=18)
    assert (result.violations, result.judged) == ((), ("routes", "times"))
    assert any("setup was counted as part of its stop" in note for note in result.notes)
    assert codes(checked(ada=(511, 520))) == ["stated-time"]
    assert codes(checked(max_ride=17)) == ["ride-time"]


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
        (vroom(1, 1, 2, 2), "this delivery has the id 2"),
        (vroom(7, 7), "this pickup has the id 7"),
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


@pytest.mark.parametrize(
    ("ids", "names", "how"),
    [
        ((2, 1, 1, 2), ("Ada", "Bo"), "the number of a request, counted from 1"),
        ((1.0, 0.0, 0.0, 1.0), ("Ada", "Bo"), "the number of a request, counted from 0"),
        ((77, 41, 41, 77), ("41", "77"), "the name or booking id of a request"),
    ],
)
def test_both_steps_of_a_shipment_may_have_one_id(ids, names, how):
    plan = parse_plan(vroom(*ids), day(names=names))
    assert plan.routes[0].stops == (2, 1, 3, 4) and how in plan.notes[0]


def test_descriptions_may_name_a_rider_with_two_rides():
    problem = day(names=("Ada", "Ada"), bo=(450, 460))
    routes = [
        {"steps": [{"type": x, "id": 50, "description": "Ada", "arrival": time} for x in KINDS]}
        for time in (510, 450)
    ]
    assert stops(problem, json.dumps({"routes": routes})) == [(1, 3), (2, 4)]
    assert "no times that tell" in refusal(parse_plan, json.dumps({"routes": routes[:1]}), problem)


def test_shared_ids_are_refused_if_they_may_be_numbers_or_names():
    assert "cannot be node numbers" in refusal(parse_plan, vroom(1, 1), day(names=("2", "1")))


def test_rides_that_are_too_long_are_found_with_one_id_for_both_steps():
    assert codes(verdict(day(max_ride=12), vroom(1, 2, 2, 1))) == ["ride-time", "ride-time"]


def timed_steps(*rows):
    keys = "id", "arrival", "setup", "service"
    return vroom(*(dict(zip(keys, row, strict=True), waiting_time=0) for row in rows))


def test_setup_counts_towards_the_ride_of_another_passenger():
    text = timed_steps((1, 510, 0, 0), (2, 516, 5, 0), (3, 534, 0, 0), (4, 534, 0, 0))
    assert verdict(day(max_ride=24), text).feasible
    (fault,) = verdict(day(max_ride=23), text).violations
    assert fault.code == "stated-time"
    assert "request 1 (Ada Lee) is 1 too long" in fault.message


def test_setup_is_not_counted_twice_if_the_instances_service_includes_it():
    text = timed_steps((1, 510, 5, 1), (3, 534, 0, 0))
    for service in 1, 4, 6:
        problem = replace(day(max_ride=18), service=(0, service, 0, 0, 0))
        assert verdict(problem, text, allow_unserved=True).feasible


def test_setup_cannot_make_an_infeasible_route_feasible():
    problem = replace(day(ada=(510, 510), max_ride=18), earliest=(420, 510, 420, 533, 420))
    text = timed_steps((1, 510, 5, 0), (3, 533, 0, 0))
    assert not verdict(problem, text, allow_unserved=True).routes_feasible


def test_each_unused_key_of_vroom_is_named():
    pickup = {"id": 1, "load": [1], "distance": 9, "description": "ring twice", "violations": []}
    text = vroom(pickup, {"id": 3, "description": "Ada Lee"}, summary={"cost": 1})
    assert parse_plan(text.replace('"steps"', '"geometry": "a", "steps"'), day()).passed_over == (
        "the key 'summary'",
        "the route key 'geometry'",
        "the step keys 'load', 'distance' and 'description'",
    )


def fleet(*names):
    """Return a fleet of one vehicle for each name. Only a van has a place for Ada's wheelchair."""
    car, van = mixed_day(start=0).types
    types = (replace(van if "van" in name else car, name=name, count=1) for name in names)
    return replace(mixed_day(), types=tuple(types))


def driven(*vehicles):
    """Return VROOM's routes for Ada and then for Bo, each on an id or an (id, description)."""
    routes = []
    for request, vehicle in enumerate(vehicles, start=1):
        id, description = vehicle if isinstance(vehicle, tuple) else (vehicle, "")
        (route,) = json.loads(vroom(request, request + 2, vehicle=id))["routes"]
        routes.append(route | {"description": description})
    return json.dumps({"code": 0, "routes": routes})


@pytest.mark.parametrize(
    ("names", "text", "vehicles", "feasible", "how"),
    [
        (("van", "car"), driven((1, "car")), [2], False, "by description: id 1 is vehicle 2 (car)"),
        (("car", "van"), driven((1, "van")), [2], True, "by description"),
        (("car", "van"), driven((102, "Van")), [2], True, "id 102 is vehicle 2 (van)"),
        (("car", "van"), driven((102, "Blue van 7")), [2], True, "by description"),
        (("van", "XL van"), driven((102, "xl-van (AB 12)")), [2], True, "by description"),
        (("car", "van"), driven((1, "Blue van")), [2], True, "by id, counted from 0:"),
        (("car", "van"), driven((2, "van, not car")), [2], True, "by id, counted from 1:"),
        (("car", "van"), driven((2, "Oscar")), [2], True, "by id, counted from 1:"),
        (("van", "14", "car"), driven((5, "van"), (6, "14")), [1, 2], True, "by description"),
        (("car", "van"), driven(2), [2], True, "by id, counted from 1:"),
        (("car", "van"), driven(1, 0), [2, 1], True, "by id, counted from 0:"),
        (("van", "van B", "car"), driven(1), [1], True, "from 0, the verdict is the same"),
        (("a", "van", "b", "c"), driven(1, (3, "c")), [2, 4], True, "or by id, counted from 0"),
    ],
)
def test_vrooms_vehicles_are_matched_by_description_first(names, text, vehicles, feasible, how):
    assert [route.vehicle for route in parse_plan(text, fleet(*names)).routes] == vehicles
    result = verdict(fleet(*names), text, allow_unserved=True)
    assert result.feasible == feasible and how in " ".join(result.notes)


def test_vehicle_ids_that_give_two_verdicts_need_the_option():
    problem = fleet("van", "car")
    assert "it is infeasible. Give --first-vehicle 1 or" in refusal(parse_plan, driven(1), problem)
    for first in 0, 1:
        plan = parse_plan(driven(1), problem, layout=PlanLayout(first_vehicle=first))
        assert plan.routes[0].vehicle == 2 - first


@pytest.mark.parametrize("description", ["Car 7", "the blue car", "car (AB-123)"])
def test_an_id_is_not_believed_if_the_description_mentions_another_type(description):
    problem, text = fleet("car", "van"), driven((2, description))
    assert "not the number of a 'car'" in refusal(parse_plan, text, problem)
    assert parse_plan(text, problem, layout=PlanLayout(first_vehicle=1)).routes[0].vehicle == 2


def test_vehicle_ids_that_give_two_costs_need_the_option():
    van = mixed_day().types[1]
    problem = replace(mixed_day(), types=(van, replace(van, start=0)))
    for text in driven(1), driven((1, "van")):  # both types are called van
        assert "it is feasible at a cost of 42" in refusal(parse_plan, text, problem)


def test_vehicle_ids_that_count_nothing_are_refused_unless_the_vehicles_are_alike():
    assert "(102) are not the numbers" in refusal(parse_plan, driven(102), fleet("car", "van"))
    assert verdict(fleet("van A", "van B"), driven(102, 101)).feasible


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
        "Route for vehicle 0:  0 Time(420,500) -> 1 -> 3 -> 0 Time of the route: 5min",
        r"Route for vehicle 0:\n 0 -> 1 -> 3 -> 0, distance: 4 |",
        "INFO:root:Route for vehicle 0:\nINFO:root: 0 -> 1 -> 3 -> 0\nINFO:root:Distance: 4",
        "9:15 [main] INFO Vrp - Route for Vehicle 0:\n9:15 [main] INFO Vrp - 0 -> 1 -> 3 -> 0",
    ],
)
def test_the_printouts_of_the_examples(text):
    plan = parse_plan(f"Dropped nodes: 2 4\n{text}", day())
    assert ([route.stops for route in plan.routes], plan.unserved) == ([(1, 3)], (2,))


MESSAGES = [
    "Objective : 81",
    "Route for Vehicle 0:",
    "0 Time(420,500) -> 1 Time(510,525) Load(1) -> 3 Time(528,540) -> 0 Time(542,600)",
    "Time of the route: 542min",
    "Route for Vehicle 1:",
    "0 -> 2 -> 4 -> 0",
    "Total time of all routes: 581min",
]


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"Dec 20, 2026 12:29:35 AM Vrp printSolution\nINFO: {x}\n" for x in MESSAGES),
        "".join(f"déc. 20, 2026 1:29:35 PM Vrp main\nINFOS: {x}\n" for x in MESSAGES),
        "".join(f"INFO: {x} [Tue Mar 22 13:11:31 PDT 2011]\n" for x in MESSAGES),
        "".join(
            f"<record>\n <level>INFO</level>\n <message>{escape(x)}</message>\n</record>\n"
            for x in MESSAGES
        ),
        " | ".join(MESSAGES),
        " ".join(MESSAGES),
        "".join(MESSAGES),
    ],
)
def test_javas_log_and_a_printout_on_one_line(text):
    result = verdict(day(), text)
    assert (result.violations, result.cost, result.judged) == ((), 81, ("routes", "times"))
    fields = "'Load', 'Objective', 'Time of the route' and 'Total time of all routes'"
    assert result.passed_over == (f"the fields {fields}",)
    assert codes(verdict(day(ada=(480, 509)), text)) == ["stated-time"]


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ("0 -> 1 -> 3 ->", "the route is truncated"),
        ("0 -> 1 -> 3 -> 0 Time(5", "expected a stop"),
        ("1 -> 2 -> 4 -> 1", "these are not node numbers"),
        ("0 -> 0\nRoute for vehicle 0:\n0 -> 0", "line 4: a second route for vehicle 0"),
    ],
)
def test_a_printout_that_is_no_plan_is_refused(route, message):
    assert message in refusal(parse_plan, f"Route for vehicle 0:\n{route}", day())


def test_timestamps_are_refused_for_an_instance_with_no_date():
    text = vroom({"id": 1, "arrival": 1_772_440_200}, {"id": 3, "arrival": 1_772_441_280})
    assert "unix timestamps" in refusal(parse_plan, text, clock_day())
