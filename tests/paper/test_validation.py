from math import inf, nan

import pytest

from refdarp.paper.validation import validate_order, validate_sequence, validate_trip
from tests.paper.builders import line, refused

ROW = (0, 0, 0)
WHOLE = "not a whole number from 1 up"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"max_ride": ()}, "the instance has no request"),
        ({"coordinates": None}, "the instance has neither coordinates nor a time matrix"),
        ({"earliest": (0, 0)}, "earliest has 2 entries and needs 3"),
        ({"latest": (0,) * 4}, "latest has 4 entries and needs 3"),
        ({"load": ()}, "load has 0 entries and needs 3"),
        ({"service": (0,)}, "service has 1 entries and needs 3"),
        ({"return_window": (0,)}, "return_window has 1 entries and needs 2"),
        ({"request_names": ("a", "b")}, "request_names has 2 entries and needs 1"),
        ({"coordinates": ((0, 0),)}, "coordinates has 1 entries and needs 3"),
        ({"coordinates": (ROW,) * 3}, "row 0 of coordinates has 3 entries and needs 2"),
        ({"time_matrix": (ROW, ROW)}, "time_matrix has 2 entries and needs 3"),
        ({"cost_matrix": (ROW, ROW, ())}, "row 2 of cost_matrix has 0 entries and needs 3"),
    ],
)
def test_an_instance_of_the_wrong_shape_is_refused(fields, message):
    """PROB-3"""
    with refused("bad-shape", message):
        line(1, 2, **fields)


@pytest.mark.parametrize(
    ("fields", "what", "node"),
    [
        ({"vehicles": inf}, "vehicles is inf", None),
        ({"max_duration": 1e9 + 1}, "the trip duration limit is 1000000001.0", None),
        ({"coordinates": ((0, 0), (0, 0), (0, -inf))}, "a coordinate of node 2 is -inf", 2),
        ({"service": (0, nan, 0)}, "the service time of node 1 is nan", 1),
        ({"windows": {0: (nan, 1)}}, "a bound of the window of node 0 is nan", 0),
        ({"load": (0, 1, nan)}, "the load of node 2 is nan", 2),
        ({"time_matrix": (ROW, (0, 0, inf), ROW)}, "the time from node 1 to node 2 is inf", None),
    ],
)
def test_a_number_out_of_range_is_refused(fields, what, node):
    """PROB-3"""
    with refused("out-of-range", f"{what}, not a number within ±1e9", node):
        line(1, 2, **fields)


@pytest.mark.parametrize(
    ("fields", "what", "node"),
    [
        ({"max_duration": -0.5}, "the trip duration limit", None),
        ({"ride": -0.5}, "the ride limit of request 1", None),
        ({"service": (0, 0, -0.5)}, "the service time of node 2", 2),
        ({"cost_matrix": (ROW, ROW, (-0.5, 0, 0))}, "the cost from node 2 to node 0", None),
    ],
)
def test_a_negative_duration_is_refused(fields, what, node):
    """PROB-3"""
    with refused("negative-value", f"{what} is negative: -0.5", node):
        line(1, 2, **fields)


@pytest.mark.parametrize(
    ("fields", "code", "message", "node"),
    [
        ({"vehicles": 0}, "bad-fleet", f"vehicles is 0, {WHOLE}", None),
        ({"capacity": 1.5}, "bad-fleet", f"capacity is 1.5, {WHOLE}", None),
        ({"groups": (0,)}, "bad-load", f"the load of pickup 1 is 0, {WHOLE}", 1),
        ({"groups": (1.5,)}, "bad-load", f"the load of pickup 1 is 1.5, {WHOLE}", 1),
        ({"load": (0, 2, -1)}, "bad-load", "the load of delivery 2 is -1; its pickup needs -2", 2),
    ],
)
def test_a_bad_count_is_refused(fields, code, message, node):
    """PROB-3"""
    with refused(code, message, node):
        line(1, 2, **fields)


@pytest.mark.parametrize("fields", [{"load": (1, 1, -1)}, {"service": (1, 0, 0)}])
def test_work_at_the_depot_is_refused(fields):
    """PROB-3"""
    with refused("bad-depot", "the depot's load and service time must both be 0", 0):
        line(1, 2, **fields)


@pytest.mark.parametrize(
    ("fields", "owner", "node"),
    [
        ({"windows": {4: (2, 1)}}, "node 4", 4),
        ({"return_window": (2, 1)}, "the return to the depot", 5),
    ],
)
def test_a_reversed_window_is_refused(fields, owner, node):
    """PROB-3"""
    with refused(
        "reversed-window", f"the window of {owner} ends at 1, before it starts at 2", node
    ):
        line(1, 2, 3, 4, **fields)


def test_values_at_the_edge_are_accepted():
    """PROB-3"""
    instance = line(-1e9, 1e9, windows={1: (-5, -5)}, ride=0, capacity=1, groups=(2,))
    assert instance.time(1, 2) == 2e9


@pytest.mark.parametrize(
    ("trip", "code", "message"),
    [
        ([], "empty-list", "the list of nodes is empty"),
        ([0, 1, 1], "unknown-node", "node 0 is unknown here: the list may hold 1 to 4"),
        ([5], "unknown-node", "node 5 is unknown here: the list may hold 1 to 4"),
        ([1, 1, 5], "repeated-node", "node 1 is repeated"),
        ([3, 1, 2], "missing-node", "node 4, the delivery of 2, is missing"),
        ([3], "missing-node", "node 1, the pickup of 3, is missing"),
        ([2, 3, 1, 4], "delivery-before-pickup", "delivery 3 comes before its pickup 1"),
    ],
)
@pytest.mark.parametrize("validate", [validate_trip, validate_sequence])
def test_a_malformed_list_is_refused_for_its_first_fault(validate, trip, code, message):
    """PROB-4, PROB-5"""
    with refused(code, message):
        validate(line(1, 2, 3, 4), trip)


def test_a_node_list_must_hold_every_request():
    """PROB-5"""
    with refused("missing-node", "node 1 is missing: the list must hold all of 1 to 4"):
        validate_sequence(line(1, 2, 3, 4), [2, 4])


@pytest.mark.parametrize(
    ("order", "code", "message"),
    [
        ([3, 1, 1], "unknown-request", "request 3 is unknown here: the list may hold 1 to 2"),
        ([1, 1, 3], "repeated-request", "request 1 is repeated"),
        ([1], "missing-request", "request 2 is missing: the list must hold all of 1 to 2"),
    ],
)
def test_an_order_must_name_each_request_once(order, code, message):
    """INS-2"""
    with refused(code, message):
        validate_order(line(1, 2, 3, 4), order)
