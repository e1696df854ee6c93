from itertools import pairwise, product
from random import Random

from refdarp.paper.evaluation import evaluate
from refdarp.paper.load import delimiters
from refdarp.solvers.memetic.decoding import decode
from refdarp.solvers.memetic.network import build_network
from refdarp.solvers.memetic.timing import new_draft
from tests.solvers.memetic.instances import random_trip, road_instance


def standing(instance, trips):
    evaluations = [evaluate(instance, trip) for trip in trips]
    if len(trips) > instance.vehicles or not all(each.feasible for each in evaluations):
        return 1, 0
    return -sum(map(len, trips)), sum(each.cost for each in evaluations)


def test_decoding_equals_trying_every_cut_and_every_choice_of_pieces():
    for seed in range(40):
        instance, random = road_instance(seed), Random(seed)
        groups = [1, 2], [3], [4, 5]
        nodes = [node for group in groups for node in random_trip(instance, group, random)]
        inner = delimiters(instance, nodes)[:-1]
        plans = []
        for cut in product([False, True], repeat=len(inner)):
            ends = [0, *(k for k, chosen in zip(inner, cut, strict=True) if chosen), len(nodes)]
            pieces = [nodes[i:j] for i, j in pairwise(ends)]
            for driven in product([False, True], repeat=len(pieces)):
                plans.append([piece for piece, kept in zip(pieces, driven, strict=True) if kept])
        network = build_network(instance, "cost")
        trips = decode(network, new_draft(network), nodes, instance.vehicles)
        assert standing(instance, trips) == min(standing(instance, plan) for plan in plans)
