"""What must hold on every input, for every backend."""

from dataclasses import replace
from functools import reduce
from itertools import combinations_with_replacement, pairwise, permutations
from operator import le

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refdarp.backends.registry import backend_names, get_backend
from refdarp.checker.explain import why_infeasible
from refdarp.checker.plan_check import check
from refdarp.harness.generators import strategies
from refdarp.model.plan import Plan
from refdarp.oracles.enumeration import cut_places, enumerate_front
from refdarp.oracles.timetable import Schedule, shortest_schedule
from refdarp.paper.evaluation import evaluate, misses_a_window
from refdarp.paper.insertion import best_insertion
from refdarp.paper.labels import Label, dominates, on_grid
from refdarp.paper.load import delimiters, load_profile
from refdarp.paper.problem import Criteria
from refdarp.paper.split import split

READINGS = st.sampled_from(["standard", "paper"])
ANY_TRIP = strategies.instances_with_trips() | strategies.instances(4).flatmap(
    lambda instance: st.tuples(st.just(instance), strategies.trips(instance))
)
ANY_LIST = strategies.instances_with_sequences() | strategies.instances().flatmap(
    lambda instance: st.tuples(st.just(instance), strategies.sequences(instance))
)
FEW = settings(max_examples=60)


@pytest.fixture(scope="module", params=backend_names())
def backend(request):
    return get_backend(request.param)


def near(value):
    return pytest.approx(value, abs=1e-5)


def rank(vehicles, criteria):
    return vehicles, *map(on_grid, criteria)


@given(ANY_TRIP)
def test_a_timetable_obeys_its_definitions_and_the_criteria_add_up(backend, drawn):
    """EVAL-1, EVAL-5, EVAL-6, EVAL-7"""
    instance, trip = drawn
    result = backend.evaluate(instance, trip)
    t, n = result.timetable, instance.n
    assert t.node == (0, *trip, 0)
    assert instance.earliest[0] <= t.B[0] <= instance.latest[0] + 1e-9
    windows = [(instance.earliest[i], instance.latest[i]) for i in trip] + [instance.return_window]
    late = long = 0
    for k, (opens, closes) in enumerate(windows, start=1):
        node = t.node[k]
        assert t.A[k] == near(t.D[k - 1] + instance.time(t.node[k - 1], node))
        assert t.B[k] == near(t.A[k] + t.W[k])
        assert t.D[k] == near(t.B[k] + instance.service[node])
        assert t.B[k] >= max(t.A[k], opens) - 1e-9
        assert t.R[k] == near(t.B[k] - t.D[t.node.index(node - n)] if node > n else 0)
        late += max(0, t.B[k] - closes)
        long += max(0, t.R[k] - instance.max_ride[node - n - 1]) if node > n else 0
    duration = t.B[-1] - t.B[0]
    over = max(0, max(t.load) - instance.capacity), max(0, duration - instance.max_duration)
    assert result.criteria == near((sum(t.R), duration, sum(t.W[:-1]), late, long, *over))


@settings(max_examples=250)
@given(ANY_TRIP)
def test_the_eight_steps_agree_with_the_exact_oracle(backend, drawn):
    """EVAL-2, EVAL-3, EVAL-4, EVAL-8"""
    result, exact = backend.evaluate(*drawn), shortest_schedule(*drawn)
    assert result.feasible == (why_infeasible(*drawn) is None)
    if isinstance(exact, Schedule):
        assert exact.duration == near(result.criteria.TD)


@FEW
@given(ANY_TRIP, READINGS)
def test_the_shortcut_drops_only_late_trips(drawn, reading):
    instance, trip = drawn
    late = evaluate(instance, trip, reading).criteria.VTW > 0
    assert late or not misses_a_window(instance, trip, reading)


@FEW
@given(ANY_LIST)
def test_the_load_delimits_exactly_the_empty_vehicle(drawn):
    """LOAD-1, LOAD-2"""
    instance, nodes = drawn
    assert delimiters(instance, nodes) == [*cut_places(instance, nodes), len(nodes)]
    for k, load in enumerate(load_profile(instance, nodes), start=1):
        aboard = [i for i in instance.requests if i in nodes[:k] and i + instance.n in nodes[k:]]
        assert load == sum(instance.load[i] for i in aboard)


# Steps smaller than the grid, which would chain up under a comparison within a tolerance.
VALUES = st.sampled_from([0.0, 4e-7, 8e-7, 12e-7, 1.0])
LABELS = st.builds(Label, st.integers(0, 1), st.tuples(VALUES, VALUES).map(lambda z: Criteria(*z)))


@FEW
@given(st.lists(LABELS, min_size=3, max_size=6))
def test_dominance_is_a_strict_partial_order(labels):
    """SPLIT-3, SPLIT-4"""
    for a, b, c in permutations(labels, 3):
        assert not dominates(a, a)
        assert not (dominates(a, b) and dominates(b, a))
        assert dominates(a, c) or not (dominates(a, b) and dominates(b, c))


@given(ANY_LIST, READINGS)
def test_split_finds_exactly_the_enumerated_front(backend, drawn, reading):
    """SPLIT-1, SPLIT-2, SPLIT-5, SPLIT-6, SPLIT-7"""
    instance, nodes = drawn
    front = enumerate_front(instance, nodes, lambda t: evaluate(instance, t, reading).criteria)
    for feasible_only in False, True:
        splits = backend.split(instance, nodes, reading, feasible_only=feasible_only)
        wanted = {rank(len(c) + 1, z) for c, z in front.items() if z.feasible or not feasible_only}
        assert sorted(rank(each.vehicles, each.criteria) for each in splits) == sorted(wanted)
        for each in splits:
            assert each.criteria == near(front[each.cuts])


@FEW
@given(ANY_LIST)
def test_each_chain_of_fathers_rebuilds_its_label(drawn):
    """SPLIT-2, SPLIT-6"""
    instance, nodes = drawn
    for position, labels in split(instance, nodes).graph.nodes(data="labels"):
        for label in labels if position else ():
            ends = (0, *label.cuts(), position)
            trips = [nodes[i:j] for i, j in pairwise(ends)]
            weights = (evaluate(instance, trip).criteria for trip in trips)
            rebuilt = reduce(Criteria.plus, weights)
            assert label == Label(instance.vehicles - len(trips), rebuilt, position)


@FEW
@given(strategies.instances(), st.data())
def test_the_heuristic_serves_each_request_once_in_feasible_trips(backend, instance, data):
    """INS-3, INS-5, INS-6"""
    built = backend.insertion_heuristic(instance, data.draw(strategies.orders(instance)))
    found = check(instance, Plan.of(built.trips)).violations
    assert [(each.code, each.node) for each in found if each.code != "fleet"] == [
        ("unserved", request) for request in sorted(built.unplaced)
    ]
    assert all(why_infeasible(instance, (i, i + instance.n)) for i in built.unplaced)


@FEW
@given(strategies.instances())
def test_split_matches_or_dominates_a_heuristic_that_fits_the_fleet(backend, instance):
    trips = backend.insertion_heuristic(instance).covering_trips(instance)
    instance = replace(instance, vehicles=max(instance.vehicles, len(trips)))
    own = rank(len(trips), reduce(Criteria.plus, backend.evaluate_batch(instance, trips)))
    splits = backend.split(instance, [node for trip in trips for node in trip])
    assert any(all(map(le, rank(each.vehicles, each.criteria), own)) for each in splits)


def with_every_candidate_evaluated(instance, trip, request, reading):
    """INS-3 and INS-4 to the letter."""
    places = combinations_with_replacement(range(len(trip) + 1), 2)
    candidates = [
        (*trip[:p1], request, *trip[p1:p2], request + instance.n, *trip[p2:]) for p1, p2 in places
    ]
    feasible = [e for each in candidates if (e := evaluate(instance, each, reading)).feasible]
    least = min((each.criteria.TD for each in feasible), default=0)
    return next((e.nodes for e in reversed(feasible) if e.criteria.TD - least <= 1e-9), None)


@given(strategies.instances_with_trips(), READINGS)
def test_the_shortcuts_change_no_answer(case, reading):
    instance, stops = case
    for request in filter(instance.is_pickup, stops):
        trip = tuple(node for node in stops if node not in (request, request + instance.n))
        expected = with_every_candidate_evaluated(instance, trip, request, reading)
        assert best_insertion(instance, trip, request, reading) == expected
