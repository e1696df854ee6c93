from dataclasses import replace

import pytest

from refdarp.checker.plan_check import check
from refdarp.fill.judge import equal, mixed
from refdarp.fill.judge.suite import agree, attempt, drawn, prove, recipes
from refdarp.judge.golden import GROUPS, records
from tests.judge.solvers import ignoring, judged, statuses


@pytest.mark.parametrize("group", GROUPS)
def test_the_files_have_not_drifted(group):
    """`tools/fill_judge.py --check` proves the optima of over 4 requests too."""
    assert [record.id for record in records(group)] == [recipe.id for recipe in recipes(group)]
    for recipe, record in zip(recipes(group), records(group), strict=True):
        problem, best = record.problem, record.reference
        assert problem == drawn(recipe, record.seed), record.id
        if problem.n <= 4:
            assert agree(record, attempt(recipe, record.seed)), record.id
        if best.plan:
            result = check(problem, best.plan)
            assert result.feasible and result.cost == pytest.approx(best.cost), record.id


def test_the_smallest_mid_sized_optimum_is_proven_again():
    record = records("mid-sized")[0]
    assert prove(record.problem).cost == pytest.approx(record.optimum.cost)


def test_drift_is_noticed():
    recipe, record = recipes("small")[1], records("small")[1]
    assert not agree(record, attempt(replace(recipe, about="Other words."), record.seed))
    assert attempt(replace(recipe, ignore=lambda instance: instance), record.seed) is None


def test_the_classic_cases_keep_the_habits_of_the_benchmarks():
    for record in *records("small"), *records("mid-sized"):
        i = record.problem
        numbers = *i.earliest, *i.latest, *i.service, *i.max_ride, i.max_duration
        assert all(float(number).is_integer() for number in numbers)
        narrow = [node for node in range(1, 2 * i.n + 1) if i.latest[node] < 1440]
        assert i.n % 2 == 0 and narrow == list(range(i.n // 2 + 1, i.n + i.n // 2 + 1))


BROKEN = {"groups": "capacity", "ride": "ride-time", "duration": "duration", "fleet": "fleet"}


@pytest.mark.parametrize("name", equal.CONSTRAINTS)
def test_ignoring_a_constraint_fails_each_of_its_cases(name):
    report = judged(ignoring(equal.CONSTRAINTS[name].ignore), f"small/{name}-[123]")
    assert statuses(report) == ["invalid"] * 3
    if name in BROKEN:
        assert {trial.verdict.kind for trial in report.trials} == {BROKEN[name]}


@pytest.mark.parametrize("name", mixed.CONSTRAINTS)
def test_ignoring_a_rule_of_the_fleet_fails_each_of_its_cases(name):
    report = judged(ignoring(mixed.CONSTRAINTS[name].ignore), f"mixed-fleet/{name}-?")
    assert statuses(report) == ["invalid"] * 2
