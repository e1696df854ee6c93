import pickle
from dataclasses import FrozenInstanceError, asdict

import pytest

from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import evaluate
from refdarp.paper.insertion import insertion_heuristic
from refdarp.paper.labels import Label
from refdarp.paper.problem import Criteria, Instance, excess, routing_cost, total
from refdarp.paper.split import split
from tests.paper.builders import line

TIMES = ((0, 1, 2), (3, 0, 4), (5, 6, 0))
COSTS = ((0, 10, 20), (30, 0, 40), (50, 60, 0))


def test_nodes_are_numbered_depot_pickups_deliveries():
    """PROB-1"""
    instance = line(1, 2, 3, 4, ride=(7, 8))
    assert (instance.n, list(instance.requests)) == (2, [1, 2])
    assert [node for node in range(5) if instance.is_pickup(node)] == [1, 2]
    assert [node for node in range(5) if instance.is_delivery(node)] == [3, 4]
    assert [instance.ride_limit(request) for request in (1, 2)] == [7, 8]
    assert (instance.name, instance.request_names) == ("", ())


def test_time_and_cost_are_the_unrounded_distance():
    """PROB-2"""
    instance = line(0, 0, coordinates=((1, 2), (4, 6), (2, 3)))
    assert instance.time(0, 1) == instance.cost(1, 0) == 5
    assert instance.time(0, 2) == 2**0.5


def test_matrices_are_read_by_row_and_come_before_coordinates():
    """PROB-2"""
    assert line(9, 9, time_matrix=TIMES).cost(1, 2) == 4
    instance = line(9, 9, time_matrix=TIMES, cost_matrix=COSTS, coordinates=None)
    assert (instance.time(1, 2), instance.time(2, 1), instance.cost(1, 2)) == (4, 6, 40)


@pytest.mark.parametrize(
    ("value", "limit", "expected"),
    [(7, 5, 2), (5, 5, 0), (4, 5, 0), (1e-6, 0, 0), (1.1e-6, 0, 1.1e-6), (0.1 + 0.2, 0.3, 0)],
)
def test_a_limit_is_broken_only_beyond_the_tolerance(value, limit, expected):
    """PROB-6"""
    assert excess(value, limit) == expected


def test_sums_run_from_left_to_right_uncompensated():
    """PROB-6"""
    assert total([1e16, 1.0, -1e16]) == 0
    assert total([1e16, -1e16, 1.0]) == 1


def test_cost_includes_both_depot_legs():
    """PROB-7"""
    assert routing_cost(line(0, 0, cost_matrix=COSTS), [1, 2]) == 10 + 40 + 50


def test_criteria_add_up():
    assert Criteria() == (0,) * 7
    assert Criteria(*range(7)).plus(Criteria(*range(7))) == Criteria(0, 2, 4, 6, 8, 10, 12)
    assert Criteria(100, 200, 400, 1, 2, 4, 8).violation == 15


@pytest.mark.parametrize("name", Criteria._fields)
def test_only_violations_make_criteria_infeasible(name):
    """EVAL-8"""
    assert Criteria(**{name: 0.5}).feasible is not name.startswith("V")


def test_data_and_results_cannot_be_changed():
    instance = line(1, 2)
    result, splits = evaluate(instance, [1, 2]), split(instance, [1, 2])
    built, label = insertion_heuristic(instance), Label(1, Criteria())
    for each in instance, result, result.timetable, splits, *splits.splits, built, label:
        with pytest.raises(FrozenInstanceError):
            each.anything = 0


def test_an_instance_takes_keywords_only():
    with pytest.raises(TypeError, match="takes 1 positional argument"):
        Instance(1, 1)


def test_an_error_survives_the_way_from_another_process():
    error = pickle.loads(pickle.dumps(InputError("bad-load", "why", 3)))
    assert (error.code, str(error), error.node) == ("bad-load", "why", 3)


def test_coordinates_may_be_left_out():
    fields = asdict(line(1, 2, time_matrix=TIMES))
    del fields["coordinates"]
    assert Instance(**fields).coordinates is None
