from refdarp.paper.problem import routing_cost
from refdarp.solvers.memetic.network import build_network
from refdarp.solvers.memetic.population import Individual, survivors
from refdarp.solvers.memetic.tuning import TUNING
from tests.solvers.memetic.instances import TWENTY, individual


def test_survivors_serve_most_then_cost_least_and_have_no_twins():
    network = build_network(TWENTY, "cost")
    cheap, dear = sorted(
        map(individual, (1, 2)),
        key=lambda each: sum(routing_cost(TWENTY, trip) for trip in each.trips),
    )
    twin = Individual(cheap.trips[::-1], unserved=0)
    idle = Individual(((1, 21),), unserved=19)
    assert survivors(network, [idle, dear, cheap, twin], TUNING) == [cheap, dear, idle]
    assert survivors(network, [idle, dear, cheap], TUNING._replace(population=1)) == [cheap]
