"""Shortcuts that are not in the paper: lower bounds from travel and service times alone.

They save evaluations and change no answer, under either reading. Each bound follows the trip's
own legs, so no bound needs the triangle inequality.
"""

from collections.abc import Sequence
from itertools import pairwise

from refdarp.paper.problem import TOLERANCE, Instance, Node, excess, total


def least_time(instance: Instance, nodes: Sequence[Node]) -> float:
    """Return a lower bound on the time from B at the first node to B at the last.

    A timetable adds the same numbers in another order, so the bound allows for rounding.
    """
    busy = total(instance.service[i] + instance.time(i, j) for i, j in pairwise(nodes))
    return busy - TOLERANCE * len(nodes)


def rides_too_long(instance: Instance, stops: Sequence[Node]) -> bool:
    """Return whether a ride from the first stop to the last must exceed its maximum."""
    ride = least_time(instance, stops) - instance.service[stops[0]]
    return excess(ride, instance.ride_limit(stops[0])) > 0
