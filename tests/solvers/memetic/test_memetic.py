import signal
from dataclasses import replace
from functools import cache
from itertools import count, permutations, product
from math import inf, nan
from random import Random
from sys import getrefcount
from threading import Barrier, active_count
from time import sleep

import pytest

from refdarp.checker.plan_check import check
from refdarp.experiments.benchmarks import load_instance
from refdarp.experiments.generator import generate
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import evaluate
from refdarp.solvers.memetic.improvement import improve
from refdarp.solvers.memetic.memetic import MAX_REQUESTS, memetic_search
from refdarp.solvers.memetic.network import build_network
from refdarp.solvers.memetic.tuning import TUNING
from refdarp.solvers.solving import solve
from tests.solvers.memetic.instances import road_instance


def assert_serves_all_within_the_fleet(instance, solution):
    nodes = sorted(node for trip in solution.trips for node in trip.nodes)
    assert nodes == list(range(1, 2 * instance.n + 1))
    assert solution.vehicles <= instance.vehicles
    plan = Plan.of(trip.nodes for trip in solution.trips)
    assert check(instance, plan).feasible == solution.feasible


def least_cost(instance):
    @cache
    def alone(requests):
        orders = permutations([*requests, *(r + instance.n for r in requests)])
        trips = [o for o in orders if all(o.index(r) < o.index(r + instance.n) for r in requests)]
        evaluations = (evaluate(instance, trip) for trip in trips)
        return min((each.cost for each in evaluations if each.feasible), default=inf)

    fleet = range(instance.vehicles)
    return min(
        sum(alone(tuple(r for r in instance.requests if who[r - 1] == v)) for v in set(who))
        for who in product(fleet, repeat=instance.n)
    )


@pytest.mark.parametrize("seed", range(10))
def test_it_finds_the_optimum_of_a_tiny_road_instance(seed):
    instance = road_instance(seed, n=3)
    solution = memetic_search(instance, iterations=3000)
    assert (solution.cost if solution.feasible else inf) == least_cost(instance)


@pytest.mark.parametrize("objective", ["cost", "service"])
def test_plans_on_road_matrices_are_sound(objective):
    verdicts = set()
    for seed in range(12):
        instance = road_instance(seed, n=10, vehicles=1 + seed % 4)
        solution = memetic_search(instance, objective=objective, iterations=1500, seed=seed)
        assert_serves_all_within_the_fleet(instance, solution)
        verdicts.add(solution.feasible)
    assert verdicts == {True, False}


def test_threads_repeat_whichever_thread_is_slow(monkeypatch):
    def search(slow=None, threads=3):
        calls = count()

        def delayed(*arguments):
            if next(calls) % threads == slow:
                sleep(0.01)
            return improve(*arguments)

        monkeypatch.setattr("refdarp.solvers.memetic.evolution.improve", delayed)
        brief = TUNING._replace(founder_life=2, child_life=1, patience=3)
        return memetic_search(generate(80), iterations=2501, tuning=brief, threads=threads)

    first = search(slow=0)
    assert first == search(slow=2)
    assert first.iterations == 2501 and first.trips != search(threads=2).trips


def test_the_threads_run_at_the_same_time(monkeypatch):
    both = Barrier(2, timeout=60)

    def together(*arguments):
        both.wait()
        return improve(*arguments)

    monkeypatch.setattr("refdarp.solvers.memetic.evolution.improve", together)
    assert solve(generate(24), "memetic", iterations=200, threads=2).feasible


def test_more_threads_than_iterations():
    assert memetic_search(generate(3), iterations=2, threads=8).iterations == 2


def test_an_error_in_the_caller_stops_the_threads():
    before = active_count()
    with pytest.raises(ZeroDivisionError):
        memetic_search(generate(24), seconds=600, threads=2, progress=lambda *_: 1 / 0)
    assert active_count() == before


def test_only_the_search_takes_threads():
    with pytest.raises(InputError, match="threads applies to memetic only"):
        solve(generate(2), threads=2)


def test_the_kernels_keep_no_reference_to_an_array():
    network = build_network(generate(4), "cost")
    before = getrefcount(network.cost)
    improve(network, (), 2, (1.0, 1.0), [(0.0, 1)] * 9, TUNING, Random(0))
    after = getrefcount(network.cost)
    assert after == before


def test_a_seed_with_an_iteration_limit_repeats():
    instance = generate(40)
    first, again, other = (memetic_search(instance, iterations=250, seed=s) for s in (1, 1, 2))
    assert first == again != other
    assert (first.iterations, first.interrupted, first.front) == (250, False, ())


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize(("name", "optimum"), [("a2-16", 294.25), ("b3-24", 394.51)])
def test_it_reaches_a_proven_optimum(name, optimum):
    solution = memetic_search(load_instance(name), iterations=30_000)
    assert solution.feasible
    assert solution.cost == pytest.approx(optimum, abs=0.01)


@pytest.mark.usefixtures("data")
def test_it_fits_a_fleet_that_the_heuristic_exceeds():
    assert memetic_search(load_instance("pr09"), iterations=10_000).feasible


def test_the_service_front_is_non_dominated_and_beats_the_heuristic():
    instance = generate(16, vehicles=4)
    solution = memetic_search(instance, objective="service", iterations=20_000)

    def covers(a, b):
        return all(x <= y + 1e-9 for x, y in zip(a.criteria[:3], b.criteria[:3], strict=True))

    assert len(solution.front) > 1
    assert all(plan.feasible for plan in solution.front)
    assert not any(covers(a, b) for a, b in permutations(solution.front, 2))
    assert solution.trips in [plan.trips for plan in solution.front]
    heuristic = solve(instance, "insertion")
    assert covers(solution, heuristic)
    assert not covers(heuristic, solution)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_returns_the_best_plan_so_far(threads):
    reports = []

    def progress(done, total):
        reports.append(done / total)
        if len(reports) == 5:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        solution = memetic_search(generate(24), seconds=600, progress=progress, threads=threads)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert solution.interrupted and solution.feasible
    assert solution.iterations == 500 or threads > 1


def test_the_shortest_time_still_gives_a_plan():
    instance = generate(24)
    assert_serves_all_within_the_fleet(instance, memetic_search(instance, seconds=1e-9))


def test_too_small_a_fleet_gets_a_plan_that_breaks_no_more_than_split_does():
    instance = generate(24, vehicles=1)
    solution = memetic_search(instance, iterations=500)
    assert_serves_all_within_the_fleet(instance, solution)
    assert 0 < solution.criteria.violation <= solve(instance).criteria.violation + 1e-6
    assert solution.unplaced == ()


def test_an_impossible_request_is_named_and_still_served():
    instance = generate(6)
    instance = replace(instance, max_ride=(0.0, *instance.max_ride[1:]))
    solution = memetic_search(instance, iterations=500)
    assert_serves_all_within_the_fleet(instance, solution)
    assert [each.request for each in solution.unplaced] == [1]
    assert solution.criteria.violation == pytest.approx(instance.time(1, 7))


def test_one_request_and_a_huge_fleet():
    assert memetic_search(generate(1, vehicles=10**9), iterations=2000).feasible


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seconds": 0}, "seconds is 0"),
        ({"seconds": nan}, "seconds is nan"),
        ({"seconds": inf}, "seconds is inf"),
        ({"iterations": 0}, "iterations is 0"),
        ({"seconds": 1, "iterations": 1}, "not both"),
        ({"threads": 0}, "threads is 0"),
        ({"threads": 257}, "from 1 to 256"),
        ({"seed": -1}, "seed is -1"),
        ({"objective": "speed"}, "'speed'"),
        ({"order": [1]}, "request 2 is missing"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        memetic_search(generate(2), **options)


def test_too_many_requests_are_refused():
    with pytest.raises(InputError, match=f"up to {MAX_REQUESTS} requests"):
        memetic_search(generate(MAX_REQUESTS + 1))
