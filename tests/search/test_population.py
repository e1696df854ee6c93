from random import Random

from refdarp.experiments.generator import generate
from refdarp.paper.insertion import insertion_heuristic
from refdarp.paper.problem import routing_cost
from refdarp.paper.validation import validate_trip
from refdarp.search.network import build_network
from refdarp.search.population import Individual, cross, survivors

INSTANCE = generate(20)
NETWORK = build_network(INSTANCE, "cost")


def individual(seed):
    order = Random(seed).sample(INSTANCE.requests, INSTANCE.n)
    return Individual(insertion_heuristic(INSTANCE, order).trips, unserved=0)


def test_a_child_is_a_well_formed_list_that_starts_with_a_trip_of_its_mother():
    mother, father = individual(1), individual(2)
    for seed in range(30):
        nodes = cross(NETWORK, mother, father, Random(seed))
        validate_trip(INSTANCE, nodes)
        assert any(tuple(nodes[: len(trip)]) == trip for trip in mother.trips)


def test_survivors_serve_most_then_cost_least_and_have_no_twins():
    cheap, dear = sorted(
        map(individual, (1, 2)),
        key=lambda each: sum(routing_cost(INSTANCE, trip) for trip in each.trips),
    )
    twin = Individual(cheap.trips[::-1], unserved=0)
    idle = Individual(((1, 21),), unserved=19)
    assert survivors(NETWORK, [idle, dear, cheap, twin], 9) == [cheap, dear, idle]
    assert survivors(NETWORK, [idle, dear, cheap], 1) == [cheap]
