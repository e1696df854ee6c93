"""FLEET-1, FLEET-2, FLEET-3, FLEET-5"""

import pickle
from dataclasses import replace
from math import nan

import pytest

import refdarp
from refdarp.backends.registry import backend_names
from refdarp.fleet.problem import FleetInstance, as_fleet


def test_vehicles_are_numbered_through_the_types_and_pooled(worked):
    ambulance, car = worked.types
    spare = replace(ambulance, name="", count=10**9)
    fleet = replace(worked, types=(ambulance, car, spare))
    names = ["vehicle 1 (ambulance)", "vehicle 2 (car)", "vehicle 3 (car)", "vehicle 4"]
    assert [fleet.vehicle_name(k) for k in (1, 2, 3, 4)] == names
    assert fleet.type_of(fleet.vehicles) is spare
    assert [pool.type.count for pool in fleet.pools] == [10**9 + 1, 2]
    assert fleet.assign([spare, car, ambulance, car, car]) == (1, 2, 4, 3, fleet.vehicles + 1)


@pytest.mark.parametrize("vehicle", [0, -1, 4])
def test_an_unknown_vehicle_is_refused(worked, vehicle):
    with pytest.raises(refdarp.InputError, match="the fleet has 1 to 3"):
        worked.type_of(vehicle)


def test_the_matrices_of_a_view_say_what_its_methods_do(worked):
    costs = tuple(tuple(10 * a + b for b in range(5)) for a in range(5))
    fleet = replace(worked, cost_matrix=costs)
    view = fleet.seen_by(fleet.types[0])
    assert (view.time(0, 1), view.time(1, 0), view.cost(0, 1), view.cost(1, 0)) == (10, 7, 41, 13)
    for table, leg in (view.time_matrix, view.time), (view.cost_matrix, view.cost):
        assert list(table) == [tuple(leg(i, j) for j in range(7)) for i in range(7)]
    assert view.time_matrix[2] is view.time_matrix[3]  # one place


@pytest.mark.parametrize("name", backend_names())
def test_a_backend_can_take_a_view(worked, name):
    view = worked.seen_by(worked.types[0])
    assert refdarp.get_backend(name).evaluate(view, [2, 5]).cost == 7 + 4 + 0


def test_equal_vehicles_can_be_given_other_types():
    instance = refdarp.load_instance("example")
    fleet = as_fleet(instance)
    short = replace(fleet.types[0], max_duration=7)
    assert replace(fleet, types=(short,)).seen_by(short).max_duration == 7
    later = replace(fleet, earliest=(0, 5, *fleet.earliest[2:]))
    assert later.seen_by(later.types[0]).earliest[1] == 5
    with pytest.raises(refdarp.InputError, match="the places are 0 to 10"):
        replace(fleet, types=(replace(short, end=11),))


def test_a_fleet_is_its_own_fleet_and_survives_pickling(worked):
    worked.seen_by(worked.types[0])
    assert as_fleet(worked) is worked
    assert pickle.loads(pickle.dumps(worked)) == worked


@pytest.mark.parametrize("name", [None, *backend_names()])
def test_what_takes_equal_vehicles_refuses_a_mixed_fleet(worked, name):
    subject = refdarp.get_backend(name) if name else refdarp
    nodes = [1, 4, 2, 3, 5, 6]
    for reading in "standard", "paper":
        for call in (
            lambda r=reading: subject.evaluate(worked, nodes, r),
            lambda r=reading: subject.split(worked, nodes, r),
            lambda r=reading: subject.split(worked, nodes, r, feasible_only=True),
            lambda r=reading: subject.insertion_heuristic(worked, None, r),
        ):
            with pytest.raises(refdarp.InputError, match="has a mixed fleet") as refusal:
                call()
            assert pickle.loads(pickle.dumps(refusal.value)).code == "mixed-fleet"
    assert not issubclass(FleetInstance, refdarp.Instance)


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"count": 1.5}, "bad-fleet", r"count of vehicle type 2 \(car\) is 1.5"),
        ({"capacity": (2, 0.5)}, "bad-fleet", "in 'stretcher' is 0.5"),
        ({"capacity": (0, 0)}, "bad-fleet", "0 in every resource"),
        ({"end": 5}, "unknown-place", "the end of vehicle type 2 .* 0 to 4"),
        ({"shift": (0, nan)}, "out-of-range", "shift of vehicle type 2"),
        ({"shift": (0,)}, "bad-shape", "shift of vehicle type 2"),
    ],
)
def test_a_faulty_type_is_named(worked, changes, code, words):
    with pytest.raises(refdarp.InputError, match=words) as refusal:
        replace(worked, types=(worked.types[0], replace(worked.types[1], **changes)))
    assert refusal.value.code == code
