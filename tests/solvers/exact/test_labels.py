"""Labels never rule out a feasible trip, however many are aboard."""

from itertools import pairwise

from refdarp.checker.trips import is_feasible
from refdarp.fleet.problem import as_fleet
from refdarp.model.notation import notation_of
from refdarp.solvers.exact.day import START, Day
from refdarp.solvers.exact.deadline import Deadline
from refdarp.solvers.exact.labels import can_deliver, departure, extend
from tests.solvers.exact.instances import along, from_legs, planted


def survives(instance, stops):
    fleet = as_fleet(instance)
    day = Day(fleet, fleet.pools[0], notation_of(instance), Deadline())
    label = departure(day)
    for i, j in pairwise([START, *stops]):
        label = extend(day, label, j, day.gap[i][j])
        if label is None or not can_deliver(day, label):
            return False
    return True


def test_a_trip_that_meets_its_limits_exactly_survives():
    for seed in range(200):
        instance, trip = planted(seed)
        assert survives(instance, (*trip, 2 * instance.n + 1)), seed


def test_the_least_urgent_passenger_may_have_to_alight_first():
    trip = (1, 2, 3, 4, 5, 10, 6, 7, 8, 9)
    windows = dict.fromkeys([6, 7, 8, 9], (0, 50))
    instance = from_legs(5, along(*trip), elsewhere=1, windows=windows, max_ride=(99,) * 4 + (1,))
    assert is_feasible(instance, trip)
    assert survives(instance, trip)


def test_passengers_who_cannot_both_be_delivered_do_not_board_together():
    instance = from_legs(2, {(3, 4): 9, (4, 3): 9}, elsewhere=1, windows={3: (9, 9), 4: (9, 9)})
    assert survives(instance, [1])
    assert not survives(instance, [1, 2])
