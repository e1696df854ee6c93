"""One trip by one vehicle type: the paper's eight steps, and a count of places (FLEET-6)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import add

from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.fleet.seating import Amounts
from refdarp.paper import evaluation as paper
from refdarp.paper.evaluation import Evaluation, Reading
from refdarp.paper.problem import Node


def evaluate(
    fleet: FleetInstance,
    vehicle_type: VehicleType,
    trip: Sequence[Node],
    reading: Reading = "standard",
) -> Evaluation:
    """Schedule a trip as the type sees it. VC is the most load that is ever without a place.

    Request 2 needs a stretcher, and the car has none:

    >>> ambulance, car = ambulance_and_cars.types
    >>> [evaluate(ambulance_and_cars, each, [2, 5]).criteria.VC for each in (car, ambulance)]
    [1.0, 0.0]
    """
    result = paper.evaluate(fleet.seen_by(vehicle_type), trip, reading)
    worst = max(without_a_place(fleet, vehicle_type, trip))
    return replace(result, criteria=result.criteria._replace(VC=float(worst)))


def without_a_place(
    fleet: FleetInstance, vehicle_type: VehicleType, stops: Sequence[Node]
) -> Iterator[int]:
    """Yield the load that the best seating leaves without a place, after each pickup (FLEET-4)."""
    aboard: Amounts = (0,) * len(fleet.resources)
    for stop in stops:
        aboard = tuple(map(add, aboard, fleet.load_change(stop)))
        if fleet.is_pickup(stop):  # a delivery only makes room
            yield sum(overflow.excess for overflow in fleet.overflows(vehicle_type, aboard))
