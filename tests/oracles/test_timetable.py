import pytest
from hypothesis import given

from refdarp.harness.generators.strategies import instances_with_trips
from refdarp.oracles.differences import Conflict, System
from refdarp.oracles.timetable import Schedule, shortest_schedule
from tests.paper.builders import line

SLACK = 1.001e-6


@given(instances_with_trips())
def test_the_answer_proves_itself(drawn):
    instance, trip = drawn
    answer = shortest_schedule(instance, trip)
    if isinstance(answer, Conflict):
        cycle = answer.constraints
        assert System(cycle).conflict
        assert not any(System(cycle[:k] + cycle[k + 1 :]).conflict for k in range(len(cycle)))
        return
    nodes, B = (0, *trip, 0), answer.B
    for k, node in enumerate(nodes[:-1]):
        assert instance.earliest[node] - SLACK <= B[k] <= instance.latest[node] + SLACK
        assert B[k + 1] >= B[k] + instance.service[node] + instance.time(node, nodes[k + 1]) - SLACK
        if instance.is_pickup(node):
            ride = B[nodes.index(node + instance.n)] - B[k] - instance.service[node]
            assert ride <= instance.ride_limit(node) + SLACK
    assert instance.return_window[0] - SLACK <= B[-1] <= instance.return_window[1] + SLACK
    assert answer.duration <= instance.max_duration + SLACK


def test_the_departure_is_as_late_as_helps():
    instance = line(2, 5, windows={1: (20, 21), 2: (50, 99)})
    assert shortest_schedule(instance, [1, 2]) == Schedule((19, 21, 50, 55))


@pytest.mark.parametrize(("short", "answer"), [(0, Schedule), (9e-7, Schedule), (2e-6, Conflict)])
def test_each_limit_has_the_tolerance_and_no_more(short, answer):
    for limit in (
        {"ride": 3 - short},
        {"max_duration": 10 - short},
        {"windows": {2: (0, 5 - short)}},
        {"return_window": (0, 10 - short)},
    ):
        assert isinstance(shortest_schedule(line(2, 5, **limit), [1, 2]), answer)
