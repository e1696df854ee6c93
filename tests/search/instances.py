"""Small seeded instances and plans."""

from random import Random

from refdarp.experiments.generator import generate
from refdarp.paper.insertion import insertion_heuristic
from refdarp.paper.problem import Instance
from refdarp.search.population import Individual

TWENTY = generate(20)


def individual(seed):
    """Return the heuristic's plan for `TWENTY`, from a random order."""
    order = Random(seed).sample(TWENTY.requests, TWENTY.n)
    return Individual(insertion_heuristic(TWENTY, order).trips, unserved=0)


def road_instance(seed, n=5, vehicles=2):
    """Times and costs are unrelated, asymmetric and far from metric; loads and limits vary."""
    random = Random(seed)
    nodes = range(2 * n + 1)

    def matrix():
        return tuple(tuple(random.randint(1, 15) * (i != j) for j in nodes) for i in nodes)

    earliest, latest = [0] * len(nodes), [200] * len(nodes)
    for request in range(1, n + 1):
        node = request + n * random.randint(0, 1)
        earliest[node] = random.randint(20, 110)
        latest[node] = earliest[node] + random.randint(5, 50)
    latest[0] = random.choice([40, 200])
    groups = [random.randint(1, 3) for _ in range(n)]
    return Instance(
        vehicles=vehicles,
        capacity=4,
        max_duration=random.randint(80, 140),
        max_ride=tuple(random.randint(12, 50) for _ in range(n)),
        time_matrix=matrix(),
        cost_matrix=matrix(),
        load=(0, *groups, *(-each for each in groups)),
        service=(0, *(random.randint(0, 3) for _ in nodes[1:])),
        earliest=tuple(earliest),
        latest=tuple(latest),
        return_window=(random.choice([0, 120]), 200),
    )


def random_trip(instance, requests, random):
    """Return these requests' nodes in a random order, each pickup first."""
    trip = []
    for request in random.sample([*requests, *requests], 2 * len(requests)):
        trip.append(request + instance.n if request in trip else request)
    return tuple(trip)
