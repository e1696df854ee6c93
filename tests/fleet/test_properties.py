"""What must hold on every mixed fleet."""

from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refdarp
from refdarp.fleet.evaluation import evaluate
from refdarp.fleet.insertion import insertion_heuristic
from refdarp.fleet.problem import as_fleet
from refdarp.fleet.split import split
from refdarp.harness.generators import strategies
from refdarp.harness.generators.fleet_strategies import fleets, fleets_with_sequences
from refdarp.oracles.enumeration import enumerate_fleet_front
from refdarp.paper.labels import on_grid
from refdarp.paper.split import LabelLimitError

READINGS = st.sampled_from(["standard", "paper"])
FEW = settings(max_examples=50)


def one_pool(instance):
    """The instance as a fleet in its own right, with each vehicle listed as a type."""
    seen = as_fleet(instance)
    types = (replace(seen.types[0], count=1, name=str(k)) for k in range(instance.vehicles))
    return replace(seen, types=tuple(types))


@FEW
@given(strategies.instances_with_sequences(5), READINGS, st.booleans())
def test_one_type_and_one_resource_give_the_papers_answers(drawn, reading, feasible_only):
    """FLEET-2, FLEET-3, FLEET-6"""
    instance, nodes = drawn
    fleet = one_pool(instance)
    expected = refdarp.evaluate(instance, nodes, reading)
    assert evaluate(fleet, fleet.types[-1], nodes, reading) == expected
    ours, papers = (
        [(each.cuts, each.criteria) for each in result.splits]
        for result in (
            split(fleet, nodes, reading, feasible_only=feasible_only),
            refdarp.split(instance, nodes, reading, feasible_only=feasible_only),
        )
    )
    assert ours == papers
    built = insertion_heuristic(fleet, None, reading)
    expected = refdarp.insertion_heuristic(instance, None, reading)
    assert (built.trips, built.unplaced) == (expected.trips, expected.unplaced)


@FEW
@given(fleets_with_sequences(), READINGS)
def test_split_equals_enumeration_over_cuts_and_assignments(drawn, reading):
    """FLEET-7, FLEET-8, FLEET-9, FLEET-10"""
    fleet, nodes = drawn
    front = enumerate_fleet_front(
        fleet, nodes, lambda *way: evaluate(fleet, *way, reading).criteria
    )

    def rank(types, criteria):
        return *(types.count(pool.type) for pool in fleet.pools), *map(on_grid, criteria)

    for feasible_only in False, True:
        splits = split(fleet, nodes, reading, feasible_only=feasible_only).splits
        wanted = {rank(t, z) for (_, t), z in front.items() if z.feasible or not feasible_only}
        assert sorted(rank(each.types, each.criteria) for each in splits) == sorted(wanted)
        for each in splits:
            assert each.criteria == pytest.approx(front[each.cuts, each.types], abs=1e-6)


@FEW
@given(fleets())
def test_the_heuristic_serves_each_request_once_in_trips_that_their_types_can_drive(fleet):
    """FLEET-11, FLEET-12"""
    built = insertion_heuristic(fleet)
    assert all(each.feasible for each in map(partial(evaluate, fleet), built.types, built.trips))
    served = [node for node in built.sequence if fleet.is_pickup(node)]
    assert sorted([*served, *built.unplaced]) == list(fleet.requests)
    for i in built.unplaced:
        assert not any(evaluate(fleet, each, (i, i + fleet.n)).feasible for each in fleet.types)


def test_split_stops_at_its_label_limit(worked):
    assert len(split(worked, [1, 4, 2, 3, 5, 6], label_limit=4).splits) == 4
    with pytest.raises(LabelLimitError, match="more than 3 labels at position 6"):
        split(worked, [1, 4, 2, 3, 5, 6], label_limit=3)
