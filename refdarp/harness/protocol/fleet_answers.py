"""The reference's answers about mixed fleets. The known mistakes replace some of its functions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import cast

from msgspec.structs import astuple

from refdarp.fleet import evaluation, insertion, labels
from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.fleet.split import FleetDecomposition, split
from refdarp.fleet.split import FleetSplitResult as Splits
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.feasibility import exact_answer
from refdarp.harness.protocol.fleet_messages import (
    FleetDominance,
    FleetEvaluate,
    FleetFeasible,
    FleetInsertionResult,
    FleetRequest,
    FleetSplit,
    FleetSplitResult,
    WireFleetSplit,
    numbered_type,
)
from refdarp.paper.evaluation import Evaluation, Reading
from refdarp.paper.problem import Criteria
from refdarp.paper.validation import validate_trip


@dataclass(frozen=True)
class FleetFunctions:
    model: type[FleetInstance] = FleetInstance
    evaluate: Callable[..., Evaluation] = evaluation.evaluate
    dominates: Callable[[labels.FleetLabel, labels.FleetLabel], bool] = labels.dominates
    cut: Callable[..., Splits] = split
    build: Callable[..., insertion.FleetConstruction] = insertion.insertion_heuristic

    def compute(self, request: FleetRequest) -> wire.Result:
        if isinstance(request, FleetDominance):
            first, second = (
                labels.FleetLabel(label.vehicles_left, Criteria(*astuple(label.criteria)))
                for label in (request.first, request.second)
            )
            return wire.DominanceResult(self.dominates(first, second))
        if isinstance(request, FleetFeasible):
            seen = request.seen()
            validate_trip(seen, request.trip)
            return exact_answer(seen, request.trip)
        fleet, reading = request.instance.validated(self.model), cast(Reading, request.reading)
        if isinstance(request, FleetEvaluate):
            vehicle_type = numbered_type(fleet, request.type)
            return wire.EvaluateResult.of(self.evaluate(fleet, vehicle_type, request.trip, reading))
        if isinstance(request, FleetSplit):
            found = self.cut(fleet, request.sequence, reading, feasible_only=request.feasible_only)
            return FleetSplitResult(tuple(_wire_split(fleet, each) for each in found.splits))
        built = self.build(fleet, request.order, reading)
        return FleetInsertionResult(built.trips, built.unplaced, _numbers(fleet, built.types))


def _wire_split(fleet: FleetInstance, each: FleetDecomposition) -> WireFleetSplit:
    criteria, types = wire.WireCriteria.of(each.criteria), _numbers(fleet, each.types)
    return WireFleetSplit(each.vehicles, criteria, each.feasible, each.cuts, types)


def _numbers(fleet: FleetInstance, types: Iterable[VehicleType]) -> tuple[int, ...]:
    """Return the number of the first type of each one's pool."""
    first = {pool.type: fleet.numbers.index(pool.numbers[0]) + 1 for pool in fleet.pools}
    return tuple(first[each] for each in types)
