"""The `Backend` in front of the kernels: it checks input, and turns arrays into Python values."""

import struct
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, repeat
from typing import cast

import numpy as np

from refdarp.backends.fast.insertion import default_order, fill_trip
from refdarp.backends.fast.model import Floats, Integers, Model, Models, Records
from refdarp.backends.fast.schedule import STOP, evaluate_trips
from refdarp.backends.fast.split import (
    CRITERIA,
    FATHER,
    POSITION,
    USED,
    WIDTH,
    add_labels,
    weigh_arcs,
)
from refdarp.fleet.insertion import FleetConstruction
from refdarp.fleet.problem import FleetInstance, MixedFleetError, VehicleType, as_fleet
from refdarp.fleet.split import FleetDecomposition
from refdarp.paper.evaluation import Evaluation, Reading, Timetable, validate_reading
from refdarp.paper.insertion import Construction
from refdarp.paper.problem import DEPOT, Criteria, Instance, Node, Progress, routing_cost, total
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition, LabelLimitError
from refdarp.paper.validation import validate_order, validate_sequence, validate_trip


class FastBackend:
    """A `Backend` and a `FleetBackend` that gives the reference's answers to the last bit.

    It treats identical vehicles as a fleet of one type, and keeps the models of the last instance.
    """

    def __init__(self) -> None:
        self._last: tuple[FleetInstance, Models] | None = None

    def evaluate(
        self, instance: Instance, trip: Sequence[Node], reading: Reading = "standard"
    ) -> Evaluation:
        fleet = _of_one_type(instance)
        return self.fleet_evaluate(fleet, fleet.types[0], trip, reading)

    def evaluate_batch(
        self, instance: Instance, trips: Sequence[Sequence[Node]], reading: Reading = "standard"
    ) -> Sequence[Criteria]:
        fleet = _of_one_type(instance)
        return self.fleet_evaluate_batch(fleet, fleet.types[0], trips, reading)

    def split(
        self,
        instance: Instance,
        sequence: Sequence[Node],
        reading: Reading = "standard",
        *,
        feasible_only: bool = False,
        label_limit: int = DEFAULT_LABEL_LIMIT,
        progress: Progress | None = None,
    ) -> Sequence[Decomposition]:
        fleet = _of_one_type(instance)
        cuts, z, _ = self._split(fleet, sequence, reading, feasible_only, label_limit, progress)
        return tuple(map(Decomposition, cuts, z))

    def insertion_heuristic(
        self,
        instance: Instance,
        order: Sequence[int] | None = None,
        reading: Reading = "standard",
        *,
        progress: Progress | None = None,
    ) -> Construction:
        fleet = _of_one_type(instance)
        built = self.fleet_insertion_heuristic(fleet, order, reading, progress=progress)
        return Construction(built.trips, built.unplaced)

    def fleet_evaluate(
        self,
        fleet: FleetInstance,
        vehicle_type: VehicleType,
        trip: Sequence[Node],
        reading: Reading = "standard",
    ) -> Evaluation:
        (criteria,), stops = self._weigh(fleet, vehicle_type, [trip], reading)
        view, node = fleet.seen_by(vehicle_type), (DEPOT, *trip, DEPOT)
        A, W, B, D, legs = (tuple(stops[name].tolist()) for name in ("A", "W", "B", "D", "leg"))
        R = tuple(B[k] - D[j] if j else 0.0 for k, j in enumerate(stops["boarded"].tolist()))
        load = tuple(accumulate(view.load[each] for each in node))
        cost = total(legs[1:]) if view.cost_matrix is None else routing_cost(view, trip)
        return Evaluation(tuple(trip), Timetable(node, A, W, B, D, R, load), criteria, cost)

    def fleet_evaluate_batch(
        self,
        fleet: FleetInstance,
        vehicle_type: VehicleType,
        trips: Sequence[Sequence[Node]],
        reading: Reading = "standard",
    ) -> Sequence[Criteria]:
        return self._weigh(fleet, vehicle_type, trips, reading)[0] if len(trips) else []

    def fleet_split(
        self,
        fleet: FleetInstance,
        sequence: Sequence[Node],
        reading: Reading = "standard",
        *,
        feasible_only: bool = False,
        label_limit: int = DEFAULT_LABEL_LIMIT,
        progress: Progress | None = None,
    ) -> Sequence[FleetDecomposition]:
        cuts, z, pools = self._split(fleet, sequence, reading, feasible_only, label_limit, progress)
        types = [pool.type for pool in fleet.pools]
        drivers = (tuple([types[pool] for pool in row]) for row in pools)
        return tuple(map(FleetDecomposition, cuts, z, drivers))

    def fleet_insertion_heuristic(
        self,
        fleet: FleetInstance,
        order: Sequence[int] | None = None,
        reading: Reading = "standard",
        *,
        progress: Progress | None = None,
    ) -> FleetConstruction:
        paper, types = _is_paper(reading), [pool.type for pool in fleet.pools]
        if order is not None:
            validate_order(fleet.seen_by(types[0]), order)
        models = [self._model(fleet, each) for each in types]
        unserved = default_order(models[0]) if order is None else np.array(order, np.int64)
        suited = np.array([_suited(model, paper) for model in models]) if len(types) > 1 else None
        left = [each.count for each in types]
        trips, opened = [], []
        while len(unserved):
            # The first type that takes a request drives the next trip (FLEET-11, FLEET-12).
            versatility = [0] if suited is None else suited[:, unserved - 1].sum(axis=1).tolist()
            ranks = [(left[pool] <= 0, each, pool) for pool, each in enumerate(versatility)]
            for _, _, pool in sorted(ranks):
                trip, skipped = fill_trip(models[pool], unserved, paper)
                if len(trip):
                    break
            else:
                break
            trips.append(tuple(trip.tolist()))
            opened.append(types[pool])
            unserved, left[pool] = skipped, left[pool] - 1
            if progress:
                progress(fleet.n - len(unserved), fleet.n)
        return FleetConstruction(tuple(trips), tuple(unserved.tolist()), tuple(opened))

    def _model(self, fleet: FleetInstance, vehicle_type: VehicleType) -> Model:
        last = self._last
        if last is None or last[0] is not fleet:
            last = self._last = fleet, Models(fleet)
        return last[1][vehicle_type]

    def _weigh(
        self,
        fleet: FleetInstance,
        vehicle_type: VehicleType,
        trips: Sequence[Sequence[Node]],
        reading: Reading,
    ) -> tuple[list[Criteria], Records]:
        """Return the criteria of the trips, and the stops of the last trip."""
        paper, lengths = _is_paper(reading), list(map(len, trips))
        try:
            flat = _integers(chain.from_iterable(trips), sum(lengths))
        except struct.error:  # a node is not a 64-bit integer
            for trip in trips:
                validate_trip(fleet.seen_by(vehicle_type), trip)
            raise
        stops, weights = np.empty(max(lengths) + 2, STOP), np.empty((len(trips), 7))
        model = self._model(fleet, vehicle_type)
        done = evaluate_trips(model, flat, _integers(lengths, len(trips)), paper, stops, weights)
        if done < len(trips):
            validate_trip(fleet.seen_by(vehicle_type), trips[done])
        return _criteria(weights), stops

    def _split(
        self,
        fleet: FleetInstance,
        sequence: Sequence[Node],
        reading: Reading,
        feasible_only: bool,
        label_limit: int,
        progress: Progress | None,
    ) -> tuple[list[tuple[int, ...]], list[Criteria], Iterable[list[int]]]:
        """Return the cuts of each split, its criteria, and the pool of each of its trips."""
        paper, types = _is_paper(reading), [pool.type for pool in fleet.pools]
        validate_sequence(fleet.seen_by(types[0]), sequence)
        models, stops = [self._model(fleet, each) for each in types], np.array(sequence, np.int64)
        aboard = np.cumsum(models[0].nodes["load"][stops])
        ends = np.concatenate(([0], np.flatnonzero(aboard == 0) + 1), dtype=np.int64)
        first, alive = np.ones(len(ends) + 1, np.int64), np.ones((len(types), len(ends)), np.int64)
        first[0], labels = 0, np.zeros((1, WIDTH + len(types)))
        counts, limit = np.array([each.count for each in types], np.int64), min(label_limit, 2**62)
        for node, position in enumerate(ends[1:].tolist(), start=1):
            weights = np.empty((len(types), node, 7))
            for pool, model in enumerate(models):
                weigh_arcs(
                    model, stops, ends, alive[pool], paper, bool(feasible_only), weights[pool]
                )
            labels = add_labels(weights, position, counts, first, alive, labels, max(0, limit))
            if first[node + 1] - first[node] > label_limit:
                raise LabelLimitError.at(position, label_limit)
            if progress:
                progress(position, len(sequence))
        return _paths(labels, first[-2], first[-1])


def _of_one_type(instance: Instance) -> FleetInstance:
    if (fleet := as_fleet(instance)) is cast(object, instance):
        raise MixedFleetError
    return fleet


def _suited(model: Model, paper: bool) -> Records:
    """Return, for each request, whether the model's vehicle can serve it alone (FLEET-11)."""
    n = model.limits.n
    trips = np.arange(1, 2 * n + 1, dtype=np.int64).reshape(2, n).T.ravel()
    weights = np.empty((n, 7))
    evaluate_trips(model, trips, np.full(n, 2, np.int64), paper, np.empty(4, STOP), weights)
    return np.asarray(weights[:, 3:].sum(axis=1) == 0)


def _is_paper(reading: Reading) -> bool:
    validate_reading(reading)
    return reading == "paper"


def _integers(values: Iterable[int], count: int) -> Integers:
    """Convert faster than numpy does, and without rounding a fraction."""
    return np.frombuffer(bytearray(struct.pack(f"{count}q", *values)), np.int64)


def _criteria(rows: Floats) -> list[Criteria]:
    """Build the tuples without running Python code for each, which would double a batch's time."""
    return list(map(tuple.__new__, repeat(Criteria), struct.iter_unpack("7d", rows.tobytes())))


def _paths(
    labels: Floats, start: int, stop: int
) -> tuple[list[tuple[int, ...]], list[Criteria], Iterable[list[int]]]:
    """Follow the fathers of all final labels at once (SPLIT-6). Row 0 is its own father."""
    final = labels[start:stop]
    used = final[:, USED].astype(np.int64).tolist()
    depth, rows = max(used, default=1), np.arange(start, stop)
    starts, pools = np.empty((2, len(final), depth), np.int64)
    for column in reversed(range(depth)):
        fathers = labels[rows, FATHER].astype(np.int64)
        starts[:, column] = labels[fathers, POSITION]
        pools[:, column] = (labels[rows, WIDTH:] - labels[fathers, WIDTH:]).argmax(axis=1)
        rows = fathers
    cuts = [tuple(row[depth - k + 1 :]) for row, k in zip(starts.tolist(), used, strict=True)]
    driven = (row[depth - k :].tolist() for row, k in zip(pools, used, strict=True))
    return cuts, _criteria(final[:, CRITERIA:USED]), driven
