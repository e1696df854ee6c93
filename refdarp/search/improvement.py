"""From a node list to an individual: Split, then one annealing run."""

from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from refdarp.paper.problem import Node
from refdarp.search.annealing import Walk, anneal
from refdarp.search.chance import MODULUS
from refdarp.search.decoding import decode
from refdarp.search.network import Network
from refdarp.search.population import Individual
from refdarp.search.routes import new_routes, trips_of
from refdarp.search.timing import new_draft
from refdarp.search.tuning import Tuning


def improve(
    network: Network,
    nodes: Sequence[Node],
    vehicles: int,
    heats: tuple[float, float],
    slices: Iterable[tuple[float, int]],
    tuning: Tuning,
    random: Random,
) -> Individual:
    """Return the best plan seen while cooling between the `heats`, over `Budget.slices`."""
    draft = new_draft(network)
    trips = decode(network, draft, nodes, vehicles)
    current, trial, best = (new_routes(network, draft, vehicles, trips) for _ in range(3))
    walk = Walk(
        current,
        trial,
        best,
        penalty=np.full(network.n + 1, tuning.penalty * network.scale),
        queue=np.zeros(network.n + 1, np.int64),
        urgency=np.zeros(network.n + 1),
        dice=np.array([random.randrange(1, MODULUS)], np.int64),
    )
    first, last = heats
    for age, steps in slices:
        temperature = network.scale * first * (last / first) ** age
        anneal(network, draft, walk, tuning, temperature, steps)
    found = trips_of(best)
    return Individual(found, network.n - sum(map(len, found)) // 2)
