import pytest

from refdarp.paper.labels import Label, dominates, non_dominated, on_grid, score
from refdarp.paper.problem import Criteria


def test_a_trip_takes_a_vehicle_and_the_fathers_give_the_cuts():
    """SPLIT-2, SPLIT-6"""
    root = Label(3, Criteria())
    last = root.extend(2, Criteria(TD=1)).extend(6, Criteria(TD=2)).extend(8, Criteria(VC=1))
    assert last == Label(0, Criteria(TD=3, VC=1), position=8)
    assert (last.cuts(), root.cuts(), root.position) == ((2, 6), (), 0)
    assert "father" not in repr(last)


@pytest.mark.parametrize(("value", "steps"), [(1, 10**6), (4e-7, 0), (5e-7, 1), (25e-7, 3)])
def test_the_grid_rounds_halves_up(value, steps):
    """SPLIT-3"""
    assert on_grid(value) == steps


def test_the_score_starts_with_the_vehicles():
    """SPLIT-3"""
    assert score(Label(2, Criteria(TRT=1e-6, VTD=2e-6))) == (-2, 1, 0, 0, 0, 0, 0, 2)


@pytest.mark.parametrize("name", Criteria._fields)
def test_each_criterion_counts_and_noise_does_not(name):
    """SPLIT-4"""
    best, worse, twin = (Label(1, Criteria(**{name: value})) for value in (0, 1e-6, 1e-9))
    assert dominates(best, worse)
    assert not dominates(worse, best)
    assert not dominates(best, twin)


def test_a_spare_vehicle_makes_up_for_worse_criteria():
    """SPLIT-4, SPLIT-5"""
    short, spare, beaten = Label(1, Criteria()), Label(2, Criteria(TD=5)), Label(1, Criteria(TD=5))
    assert list(non_dominated([beaten, short, spare])) == [spare, short]


def test_of_equal_labels_the_first_is_kept():
    """SPLIT-5"""
    first, second = Label(1, Criteria(TD=1e-9)), Label(1, Criteria())
    assert list(non_dominated([first, second])) == [first]


def test_rounding_can_undo_dominance_by_one_step_of_the_grid():
    """SPLIT-3, SPLIT-5: why extending two labels keeps their dominance only under a condition."""
    better, worse = Label(2, Criteria(TD=4e-7)), Label(1, Criteria())
    arc = Criteria(TD=2e-7)
    assert dominates(better, worse)
    assert not dominates(better.extend(2, arc), worse.extend(2, arc))
