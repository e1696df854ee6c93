"""Whether passengers fit a vehicle, in every row of `Network.rows`."""

from refdarp.solvers.memetic.compiling import Ints, hot, inner
from refdarp.solvers.memetic.network import Network


@inner
def fits_alone(network: Network, start: int, pickup: int) -> bool:
    """Whether the request fits an empty vehicle with this start."""
    for row in range(len(network.rows)):
        if network.rows[row, start] + network.rows[row, pickup] > 0:
            return False
    return True


@inner
def has_room(network: Network, stops: Ints, pickup: int, i: int, j: int) -> bool:
    """Whether the request can be aboard from position i to position j of a route."""
    rows = network.rows
    for row in range(len(rows)):
        over = rows[row, pickup]
        if over > 0:
            for k in range(j + 1):
                over += rows[row, stops[k]]
                if over > 0 and k >= i:
                    return False
    return True


@hot
def without_room(network: Network, stops: Ints) -> int:
    """Return a pickup of the route after which the vehicle is overloaded, or 0 if there is none."""
    for row in network.rows:
        over = 0
        for node in stops:
            over += row[node]
            if over > 0:
                return int(node)
    return 0
