"""FLEET-4"""

from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refdarp.fleet.problem import Overflow
from refdarp.fleet.seating import CapacityConstraint, broken_rows, capacity_rows


@st.composite
def seatings(draw):
    size = draw(st.integers(1, 5))
    upgrades = st.frozensets(st.integers(0, size - 1), max_size=2)
    amounts = st.tuples(*[st.integers(0, 3)] * size)
    return [draw(upgrades) | {r} for r in range(size)], draw(amounts), draw(amounts)


def most_seated(may_take, aboard, capacity):
    network = nx.DiGraph()
    for r, places in enumerate(may_take):
        network.add_edge("door", ("load", r), capacity=aboard[r])
        network.add_edges_from((("load", r), ("room", place)) for place in places)
        network.add_edge(("room", r), "seated", capacity=capacity[r])
    return nx.maximum_flow_value(network, "door", "seated")


@pytest.mark.schedule
@given(seatings())
def test_any_upgrade_relation_agrees_with_a_maximum_flow(drawn):
    may_take, aboard, capacity = drawn
    standing = sum(aboard) - most_seated(*drawn)
    assert all(row.over(aboard, capacity) <= 0 for row in capacity_rows(may_take)) == (not standing)
    overs = [row.over(aboard, capacity) for row in broken_rows(*drawn)]
    assert sum(overs) == standing
    assert all(over > 0 for over in overs)
    for row in *capacity_rows(may_take), *broken_rows(*drawn):  # names only those who compete
        assert nx.is_connected(
            nx.Graph((r, f"room {k}") for r in row.resources for k in may_take[r])
        )


def test_the_benchmarks_have_the_four_published_conditions():
    rows = capacity_rows([frozenset(each) for each in ({0, 1, 2}, {1, 2}, {2}, {3})])
    assert set(rows) == {CapacityConstraint(each, each) for each in [(0, 1, 2), (1, 2), (2,), (3,)]}


def test_upgrades_are_not_chained(worked):
    fleet = replace(
        worked,
        resources=("a", "b", "c"),
        upgrades=(("a", "b"), ("b", "c")),
        loads=((1, 0, 0),) * 3,
        types=(replace(worked.types[0], capacity=(0, 1, 1)),),
    )
    assert fleet.overflows(fleet.types[0], (1, 1, 0)) == []
    assert fleet.overflows(fleet.types[0], (2, 0, 0)) == [Overflow(("a",), ("a", "b"), 2, 1)]


def test_an_overflow_names_only_those_who_compete(worked):
    ambulance, car = worked.types
    both = ("seat", "stretcher")
    assert worked.overflows(ambulance, (3, 1)) == []
    assert worked.overflows(ambulance, (3, 2)) == [Overflow(both, both, 5, 4)]
    assert worked.overflows(car, (1, 1)) == [Overflow(("stretcher",), ("stretcher",), 1, 0)]
