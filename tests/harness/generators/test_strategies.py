"""What the strategies reach. A property over hopeless trips alone would prove little."""

from collections import Counter
from itertools import permutations

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import refdarp.fleet
from refdarp.fleet import as_fleet
from refdarp.harness import strategies
from refdarp.harness.properties.dominance import rank_of
from refdarp.harness.properties.inputs import TRADE_OFFS
from refdarp.oracles.definitions import beats, rank
from refdarp.paper.evaluation import evaluate
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria
from refdarp.paper.split import split
from refdarp.paper.validation import validate_order, validate_sequence, validate_trip


def shares(strategy, features, examples):
    """Return the share of the examples that have each feature."""
    counts = Counter()

    @settings(max_examples=examples, derandomize=True)
    @given(strategy)
    def count(drawn):
        counts.update(["all", *(name for name, has in features(*drawn).items() if has)])

    count()
    return {name: count / counts["all"] for name, count in counts.items()}


def trip_features(instance, trip):
    result = evaluate(instance, trip)
    z, t, n, fine = result.criteria, result.timetable, instance.n, result.feasible
    nodes = range(2 * n + 1)
    rides = [(t.R[k], instance.ride_limit(i - n)) for k, i in enumerate(t.node) if i > n]
    time = instance.time
    return {
        "feasible": fine,
        "feasible with waiting": fine and z.TWT > 0,
        "feasible with a ride at its limit": fine and any(0 < r == limit for r, limit in rides),
        "feasible at the duration limit": fine and 0 < z.TD == instance.max_duration,
        "feasible and full": fine and max(t.load) == instance.capacity,
        "feasible with three requests": fine and len(trip) >= 6,
        "waits for the return window": t.W[-1] > 0,
        "late": z.VTW > 0,
        "long ride": z.VRT > 0,
        "overfull": z.VC > 0,
        "long trip": z.VTD > 0,
        "coordinates": instance.coordinates is not None,
        "not metric": any(
            time(i, k) > time(i, j) + time(j, k) + 1e-6 for i, j, k in permutations(nodes, 3)
        ),
        "not symmetric": any(time(i, j) != time(j, i) for i, j in permutations(nodes, 2)),
        "separate costs": instance.cost_matrix is not None,
        "zero distance": any(time(i, j) == 0 for i, j in permutations(nodes, 2)),
        "tied windows": len(set(instance.latest[1:])) < 2 * n,
        "group": max(instance.load) > 1,
        "ride limits differ": len(set(instance.max_ride)) > 1,
        "part of the requests": len(trip) < 2 * n,
    }


@pytest.fixture(scope="module")
def trip_shares():
    return shares(strategies.instances_with_trips(), trip_features, 400)


@pytest.mark.parametrize(
    ("feature", "least"),
    [
        ("feasible", 0.5),
        ("feasible with waiting", 0.15),
        ("feasible with a ride at its limit", 0.05),
        ("feasible at the duration limit", 0.02),
        ("feasible and full", 0.1),
        ("feasible with three requests", 0.1),
        ("waits for the return window", 0.005),
        ("late", 0.02),
        ("long ride", 0.005),
        ("overfull", 0.005),
        ("long trip", 0.002),
        ("coordinates", 0.2),
        ("not metric", 0.1),
        ("not symmetric", 0.1),
        ("separate costs", 0.1),
        ("zero distance", 0.2),
        ("tied windows", 0.2),
        ("group", 0.2),
        ("ride limits differ", 0.2),
        ("part of the requests", 0.1),
    ],
)
def test_trips_reach(trip_shares, feature, least):
    assert trip_shares.get(feature, 0) >= least


def test_sequences_reach_fronts_of_several_splits():
    def features(instance, sequence):
        splits = split(instance, sequence).splits
        return {
            "feasible": any(each.feasible for each in splits),
            "front": len(splits) > 1,
            "delimiters": len(delimiters(instance, sequence)) >= 3,
        }

    reached = shares(strategies.instances_with_sequences(), features, 150)
    assert reached["feasible"] >= 0.5
    assert reached["front"] >= 0.2
    assert reached["delimiters"] >= 0.1


def only_reasons(instance, sequence):
    """Say which of the eight values is the only one in which a split beats some other split."""
    fleet = as_fleet(instance)
    ranks = [
        rank([each.types.count(pool.type) for pool in fleet.pools], each.criteria)
        for each in refdarp.fleet.split(fleet, sequence).splits
    ]
    names = ["vehicles"] * len(fleet.pools) + list(Criteria._fields)
    better = (
        [name for name, x, y in zip(names, a, b, strict=True) if x < y]
        for a, b in permutations(ranks, 2)
    )
    return {where[0]: True for where in better if len(where) == 1}


@pytest.mark.parametrize("reason", ["vehicles", *Criteria._fields])
@pytest.mark.parametrize("model", ["equal", "mixed"])
def test_each_value_is_often_the_only_reason_that_a_label_survives(model, reason):
    lists = TRADE_OFFS[model][reason].map(lambda case: (case.instance, case.nodes))
    assert shares(lists, only_reasons, 60).get(reason, 0) >= 0.1


@pytest.mark.parametrize("strategy", [strategies.label_lists, strategies.fleet_label_lists])
def test_label_lists_reach_ties_and_fronts_of_dozens(strategy):
    def features(*labels):
        ranks = set(map(rank_of, labels))
        front = [a for a in ranks if not any(beats(b, a) for b in ranks)]
        return {"ties": len(ranks) < len(labels), "dozens": len(front) >= 24}

    reached = shares(strategy(60), features, 40)
    assert reached["ties"] >= 0.2
    assert reached["dozens"] >= 0.15


@settings(max_examples=50)
@given(strategies.instances(max_requests=4), st.data())
def test_what_is_drawn_for_an_instance_is_well_formed(instance, data):
    assert instance.n <= 4
    validate_trip(instance, data.draw(strategies.trips(instance)))
    validate_sequence(instance, data.draw(strategies.sequences(instance)))
    validate_order(instance, data.draw(strategies.orders(instance)))


def test_an_example_shrinks_to_the_fewest_requests():
    instance, _ = find(
        strategies.instances_with_trips(),
        lambda drawn: evaluate(*drawn).criteria.TWT > 0,
        settings=settings(phases=[Phase.generate, Phase.shrink]),
    )
    assert instance.n <= 2
