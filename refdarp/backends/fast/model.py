"""An instance as flat records that compiled code can read."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refdarp.backends.fast.compiling import kernel
from refdarp.model.places import MAX_PLACES, by_place
from refdarp.paper.errors import InputError
from refdarp.paper.problem import TOLERANCE, Instance

Records: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

# Every feasible timetable begins service between `opens` and `closes`. They serve only to prune.
_FIELDS = "x", "y", "earliest", "latest", "service", "load", "ride_limit", "opens", "closes"
_NODE = np.dtype([*((name, np.float64) for name in _FIELDS), ("place", np.int64)], align=True)


class Limits(NamedTuple):
    n: int
    capacity: float
    max_duration: float
    return_earliest: float
    return_latest: float
    margin: float  # a bound must miss a limit by this much to prove that the limit is broken


class Model(NamedTuple):
    nodes: Records
    times: Floats  # by place; empty when times are distances
    limits: Limits


def pack(instance: Instance) -> Model:
    """Return the model of an instance. It takes O(n) memory, and a table of times by place."""
    n = instance.n
    nodes = np.zeros(2 * n + 1, _NODE)
    for field in "earliest", "latest", "service", "load":
        nodes[field] = getattr(instance, field)
    nodes["ride_limit"][n + 1 :] = instance.max_ride
    if instance.time_matrix is None and instance.coordinates is not None:
        nodes["x"], nodes["y"] = zip(*instance.coordinates, strict=True)
    times = np.empty((1, 0)) if instance.time_matrix is None else _table(instance, nodes)

    # Bounds add in another order than timetables do, so each stop may add a few roundings.
    horizon = max(-min(instance.earliest), max(instance.latest), *map(abs, instance.return_window))
    margin = 2 * TOLERANCE + 4e-15 * (2 * n + 4) * (horizon + instance.max_duration)
    _tighten_windows(nodes, n, margin)
    limits = instance.capacity, instance.max_duration, *instance.return_window, margin
    return Model(nodes, times, Limits(n, *map(float, limits)))


def _table(instance: Instance, nodes: Records) -> Floats:
    """Give each node its place, and return the times between places."""
    places = by_place(instance.time_matrix)
    if (count := len(places.nodes)) > MAX_PLACES:
        message = f"the fast backend holds the times between {MAX_PLACES} places at most"
        raise InputError("too-large", f"{message}, and the instance has {count}")
    nodes["place"], times = places.of_node, np.empty((count, count))
    for place, row in enumerate(places.time or ()):
        times[place] = list(row)
    return times


@kernel
def _tighten_windows(nodes: Records, n: int, margin: float) -> None:
    """Narrow each window by its partner's. Direct times are no bound: a detour may be quicker."""
    for request in range(1, n + 1):
        pickup, delivery = nodes[request], nodes[request + n]
        longest = pickup["service"] + delivery["ride_limit"] + margin
        pickup["opens"] = max(pickup["earliest"], delivery["earliest"] - longest)
        pickup["closes"] = min(pickup["latest"], delivery["latest"] - pickup["service"]) + margin
        delivery["opens"] = delivery["earliest"]
        delivery["closes"] = min(delivery["latest"], pickup["latest"] + longest) + margin


@kernel
def travel(nodes: Records, times: Floats, i: int, j: int) -> float:
    """Return t_ij (PROB-2)."""
    dx, dy = nodes[i]["x"] - nodes[j]["x"], nodes[i]["y"] - nodes[j]["y"]
    a, b = nodes[i]["place"], nodes[j]["place"]
    time: float = times[a, b] if times.size else math.sqrt(dx * dx + dy * dy)
    return time


@kernel
def first_departure(nodes: Records, paper: bool) -> float:
    """Return the time before which no trip leaves the depot (EVAL-9)."""
    return -math.inf if paper else float(nodes[0]["earliest"])
