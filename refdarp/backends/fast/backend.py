"""The `Backend` in front of the kernels: it checks input, and turns arrays into Python values."""

import struct
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise, repeat

import numpy as np

from refdarp.backends.fast.insertion import default_order, fill_trip
from refdarp.backends.fast.model import Floats, Integers, Model, Records, pack
from refdarp.backends.fast.schedule import STOP, evaluate_trips
from refdarp.backends.fast.split import CRITERIA, FATHER, POSITION, USED, WIDTH, label_node
from refdarp.paper.evaluation import Evaluation, Reading, Timetable, validate_reading
from refdarp.paper.insertion import Construction
from refdarp.paper.problem import DEPOT, Criteria, Instance, Node, Progress, total
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition, LabelLimitError
from refdarp.paper.validation import validate_order, validate_sequence, validate_trip


class FastBackend:
    """Gives the reference's answers to the last bit. It keeps the last instance's model."""

    def __init__(self) -> None:
        self._last: tuple[Instance, Model] | None = None

    def evaluate(
        self, instance: Instance, trip: Sequence[Node], reading: Reading = "standard"
    ) -> Evaluation:
        (criteria,), stops = self._weigh(instance, [trip], reading)
        node = (DEPOT, *trip, DEPOT)
        A, W, B, D, legs = (tuple(stops[name].tolist()) for name in (*"AWBD", "leg"))
        R = tuple(B[k] - D[j] if j else 0.0 for k, j in enumerate(stops["boarded"].tolist()))
        load = tuple(accumulate(instance.load[each] for each in node))
        costs = instance.cost_matrix
        cost = total(legs[1:] if costs is None else (costs[i][j] for i, j in pairwise(node)))
        return Evaluation(tuple(trip), Timetable(node, A, W, B, D, R, load), criteria, cost)

    def evaluate_batch(
        self, instance: Instance, trips: Sequence[Sequence[Node]], reading: Reading = "standard"
    ) -> Sequence[Criteria]:
        return self._weigh(instance, trips, reading)[0] if len(trips) else []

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
        paper = _is_paper(reading)
        validate_sequence(instance, sequence)
        model, stops = self._model(instance), np.array(sequence, np.int64)
        aboard = np.cumsum(model.nodes["load"][stops])
        ends = np.concatenate(([0], np.flatnonzero(aboard == 0) + 1), dtype=np.int64)
        first, alive = np.ones(len(ends) + 1, np.int64), np.ones(len(ends), np.int64)
        first[0], labels = 0, np.zeros((1, WIDTH))
        options = instance.vehicles, min(label_limit, 2**62), paper, bool(feasible_only)
        for node, position in enumerate(ends[1:].tolist(), start=1):
            labels = label_node(model, stops, ends, node, first, alive, labels, *options)
            if first[node + 1] - first[node] > label_limit:
                raise LabelLimitError.at(position, label_limit)
            if progress:
                progress(position, len(sequence))
        return _decompositions(labels, first[-2], first[-1])

    def insertion_heuristic(
        self,
        instance: Instance,
        order: Sequence[int] | None = None,
        reading: Reading = "standard",
        *,
        progress: Progress | None = None,
    ) -> Construction:
        paper, model = _is_paper(reading), self._model(instance)
        if order is not None:
            validate_order(instance, order)
        unserved = default_order(model) if order is None else np.array(order, np.int64)
        trips = []
        while len(unserved):
            trip, unserved = fill_trip(model, unserved, paper)
            if not len(trip):
                break
            trips.append(tuple(trip.tolist()))
            if progress:
                progress(instance.n - len(unserved), instance.n)
        return Construction(tuple(trips), tuple(unserved.tolist()))

    def _model(self, instance: Instance) -> Model:
        last = self._last
        if last is None or last[0] is not instance:
            last = self._last = instance, pack(instance)
        return last[1]

    def _weigh(
        self, instance: Instance, trips: Sequence[Sequence[Node]], reading: Reading
    ) -> tuple[list[Criteria], Records]:
        """Return the criteria of the trips, and the stops of the last."""
        paper, lengths = _is_paper(reading), list(map(len, trips))
        try:
            flat = _integers(chain.from_iterable(trips), sum(lengths))
        except struct.error:  # a node is no 64-bit integer
            for trip in trips:
                validate_trip(instance, trip)
            raise
        stops, weights = np.empty(max(lengths) + 2, STOP), np.empty((len(trips), 7))
        model = self._model(instance)
        done = evaluate_trips(model, flat, _integers(lengths, len(trips)), paper, stops, weights)
        if done < len(trips):
            validate_trip(instance, trips[done])
        return _criteria(weights), stops


def _is_paper(reading: Reading) -> bool:
    validate_reading(reading)
    return reading == "paper"


def _integers(values: Iterable[int], count: int) -> Integers:
    """Convert faster than numpy does, and without rounding a fraction."""
    return np.frombuffer(struct.pack(f"{count}q", *values), np.int64)


def _criteria(rows: Floats) -> list[Criteria]:
    """Build the tuples without running Python code for each, which would double a batch's time."""
    return list(map(tuple.__new__, repeat(Criteria), struct.iter_unpack("7d", rows.tobytes())))


def _decompositions(labels: Floats, start: int, stop: int) -> tuple[Decomposition, ...]:
    """Follow the fathers of all final labels at once (SPLIT-6). Row 0 is its own father."""
    final = labels[start:stop]
    used = final[:, USED].astype(np.int64).tolist()
    depth = max(used, default=1)
    cuts, rows = np.empty((len(final), depth - 1), np.int64), np.arange(start, stop)
    for column in reversed(range(depth - 1)):
        rows = labels[rows, FATHER].astype(np.int64)
        cuts[:, column] = labels[rows, POSITION]
    paths = (tuple(row[depth - count :]) for row, count in zip(cuts.tolist(), used, strict=True))
    return tuple(map(Decomposition, paths, _criteria(final[:, CRITERIA:USED])))
