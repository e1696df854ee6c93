"""Shortcuts that are not in the paper: what driving and service alone show of a trip.

They spare evaluations and change no answer, under either reading. Each follows the trip's own
legs, so none relies on the triangle inequality.
"""

from collections.abc import Sequence
from itertools import pairwise

from refdarp.paper.problem import TOLERANCE, Instance, Node, excess, total


def least_time(instance: Instance, nodes: Sequence[Node]) -> float:
    """Return a time that no timetable can beat, from B at the first node to B at the last.

    A timetable adds in another order, so each leg gives up what rounding could cost.

    >>> round(least_time(two_requests, [0, 1, 3, 0]), 3)
    8.0
    """
    busy = total(instance.service[i] + instance.time(i, j) for i, j in pairwise(nodes))
    return busy - TOLERANCE * len(nodes)


def rides_too_long(instance: Instance, stops: Sequence[Node]) -> bool:
    """Return whether one who boards at the first stop, and is aboard at the last, has VRT > 0.

    >>> rides_too_long(two_requests, [1, 2, 3])
    False
    """
    ride = least_time(instance, stops) - instance.service[stops[0]]
    return excess(ride, instance.ride_limit(stops[0])) > 0
