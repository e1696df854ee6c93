"""An instance as the kernels read it."""

from typing import NamedTuple

import numpy as np

from refdarp.paper.problem import Instance
from refdarp.search.compiling import Floats, Ints
from refdarp.solution import Objective

_NEIGHBOURS = 100
_MINUTES_APART = 0.15  # what a minute between two windows counts, against a minute's drive


class Network(NamedTuple):
    """Arrays by node. Node 2n + 1 is the return to the depot.

    A trip's value is its `cost`, plus its waiting and its riding, each times its weight.
    """

    n: int
    capacity: int
    max_duration: float
    leg: Floats  # s_i + t_ij: the least time from B_i to B_j
    cost: Floats
    cost_into: Floats  # its transpose, so that the costs into a node lie side by side
    earliest: Floats
    latest: Floats
    span: Floats  # at a pickup, s + L: the most time from its B to its delivery's
    load: Ints
    likely: Floats  # for nodes 1 to 2n: about when the stop is made, as far as the windows tell
    neighbours: Ints  # the nearest stops in space and time, nearest first
    scale: float  # the mean cost of a direct ride
    wait_weight: float = 0.0
    ride_weight: float = 0.0


def build_network(instance: Instance, objective: Objective) -> Network:
    n = instance.n
    places = np.append(np.arange(2 * n + 1), 0)
    time = _times(instance, places)
    if objective == "cost" and instance.cost_matrix is not None:
        cost = np.array(instance.cost_matrix, dtype=float)[np.ix_(places, places)]
    else:
        cost = time
    cost[0, -1] = cost[-1, 0] = 0.0  # an unused vehicle is free
    service = np.array([*instance.service, 0], dtype=float)
    earliest = np.array([*instance.earliest, instance.return_window[0]], dtype=float)
    latest = np.array([*instance.latest, instance.return_window[1]], dtype=float)
    span = np.array([0, *instance.max_ride]) + service[: n + 1]
    likely = _likely_times(earliest, latest, span)
    pickups = np.arange(1, n + 1)
    return Network(
        n=n,
        capacity=instance.capacity,
        max_duration=float(instance.max_duration),
        leg=time + service[:, None],
        cost=cost,
        cost_into=cost if np.array_equal(cost, cost.T) else cost.T.copy(),
        earliest=earliest,
        latest=latest,
        span=span,
        load=np.array([*instance.load, 0], dtype=np.int64),
        likely=likely,
        neighbours=_neighbours(time, likely),
        scale=float(cost[pickups, pickups + n].mean() or cost.mean() or 1),
    )


def _times(instance: Instance, places: Ints) -> Floats:
    if instance.time_matrix is not None:
        return np.array(instance.time_matrix, dtype=float)[np.ix_(places, places)]
    x, y = np.array(instance.coordinates, dtype=float)[places].T
    time = np.empty((len(places), len(places)))
    for i, row in enumerate(time):
        row[:] = np.sqrt((x - x[i]) ** 2 + (y - y[i]) ** 2)
    return time


def _likely_times(earliest: Floats, latest: Floats, span: Floats) -> Floats:
    """Return the middle of each stop's window, once its partner's window has narrowed it."""
    opens, closes = earliest[1:-1].reshape(2, -1), latest[1:-1].reshape(2, -1)
    pickup = np.maximum(opens[0], opens[1] - span[1:]) + closes.min(axis=0)
    delivery = opens.max(axis=0) + np.minimum(closes[1], closes[0] + span[1:])
    return np.concatenate([pickup, delivery]) / 2


def _neighbours(time: Floats, likely: Floats) -> Ints:
    stops = len(likely)
    nearest = np.zeros((stops + 1, min(stops, _NEIGHBOURS)), dtype=np.int64)
    for i in range(1, stops + 1):
        apart = time[i, 1:-1] + _MINUTES_APART * np.abs(likely - likely[i - 1])
        apart[i - 1] = -1
        nearest[i] = 1 + np.argsort(apart, kind="stable")[:_NEIGHBOURS]
    return nearest
