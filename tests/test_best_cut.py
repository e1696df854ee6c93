from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given

from refdarp.backends.reference import ReferenceBackend
from refdarp.best_cut import best_cut
from refdarp.experiments.generator import generate
from refdarp.harness.strategies import instances_with_sequences
from refdarp.paper.evaluation import evaluate
from refdarp.paper.insertion import insertion_heuristic
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria
from refdarp.paper.split import Decomposition
from refdarp.solution import total_criteria


def rank(instance, trips):
    z = total_criteria([evaluate(instance, trip) for trip in trips])
    return round(z.violation, 6), round(z.TD, 6)


def assert_best(instance, sequence):
    inner = delimiters(instance, sequence)[:-1]
    every = (cuts for k in range(instance.vehicles) for cuts in combinations(inner, k))
    best = min(rank(instance, Decomposition(cuts, Criteria()).trips(sequence)) for cuts in every)
    cut = best_cut(instance, sequence, ReferenceBackend())
    assert cut.proven and len(cut.trips) <= instance.vehicles
    assert [node for trip in cut.trips for node in trip] == list(sequence)
    assert rank(instance, cut.trips) == pytest.approx(best, abs=1e-5)


@given(instances_with_sequences(max_requests=6))
def test_no_cut_is_better(case):
    assert_best(*case)


@pytest.mark.parametrize("vehicles", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_no_cut_of_the_heuristic_is_better(seed, vehicles):
    instance = generate(22, seed, vehicles)
    assert_best(instance, insertion_heuristic(instance).sequence)


def test_past_the_work_limit_the_cut_fits_the_fleet_but_is_not_proven():
    instance = generate(60, vehicles=3)
    sequence = insertion_heuristic(instance).sequence
    cut = best_cut(instance, sequence, ReferenceBackend(), work_limit=0)
    assert not cut.proven and len(cut.trips) == 3
    assert sum(cut.trips, ()) == sequence
    roomy = replace(instance, vehicles=20)
    assert best_cut(roomy, sequence, ReferenceBackend(), work_limit=0).proven
