"""The insertion heuristic, with a rule for which vehicle it opens next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from refdarp.fleet.evaluation import count_places, evaluate, without_a_place
from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.paper.evaluation import Reading, validate_reading
from refdarp.paper.insertion import Construction, InsertionStep, best_insertion, request_order
from refdarp.paper.problem import Progress, Trip
from refdarp.paper.validation import validate_order


@dataclass(frozen=True)
class FleetConstruction(Construction):
    """The trips that the heuristic built. A type may drive more trips than it has vehicles."""

    types: tuple[VehicleType, ...]  # one for each trip


@dataclass(frozen=True)
class FleetInsertionStep(InsertionStep):
    """One request offered to one trip of one vehicle type."""

    vehicle_type: VehicleType


def insertion_heuristic(
    fleet: FleetInstance,
    order: Sequence[int] | None = None,
    reading: Reading = "standard",
    *,
    progress: Progress | None = None,
    on_step: Callable[[FleetInsertionStep], object] | None = None,
) -> FleetConstruction:
    """Build feasible trips one at a time, and keep the versatile vehicles for last.

    Parameters
    ----------
    fleet
        The data.
    order, reading, progress
        As in `refdarp.insertion_heuristic`.
    on_step
        Called with a `FleetInsertionStep` after each offer. This turns the shortcuts off.

    Returns
    -------
    FleetConstruction
        The trips, their vehicle types, and the requests that fit in no trip.

    Raises
    ------
    InputError
        If `order` does not name each request once (INS-2), or the reading is unknown.

    Examples
    --------
    >>> from refdarp.examples import ambulance_and_cars
    >>> from refdarp.fleet import insertion_heuristic
    >>> built = insertion_heuristic(ambulance_and_cars)
    >>> built.trips, [each.name for each in built.types]
    (((1, 4), (2, 3, 5, 6)), ['car', 'ambulance'])
    """
    types = [pool.type for pool in fleet.pools]
    anyone = fleet.seen_by(types[0])  # the types all see the same requests
    validate_reading(reading)
    unserved = request_order(anyone) if order is None else list(order)
    validate_order(anyone, unserved)
    suited = {each: suited_requests(fleet, each, reading) for each in types}
    trips: list[Trip] = []
    opened: list[VehicleType] = []

    def rank(each: VehicleType) -> tuple[bool, int]:
        """Put first the types with a vehicle left, then the least versatile (FLEET-11)."""
        return opened.count(each) >= each.count, len(suited[each].intersection(unserved))

    while unserved:
        # The first type that takes anybody drives the next trip (FLEET-12).
        for each in sorted(types, key=rank):
            if trip := fill_trip(fleet, each, unserved, reading, on_step):
                break
        else:
            break
        trips.append(trip)
        opened.append(each)
        unserved = [request for request in unserved if request not in trip]
        if progress:
            progress(fleet.n - len(unserved), fleet.n)
    return FleetConstruction(tuple(trips), tuple(unserved), tuple(opened))


def suited_requests(fleet: FleetInstance, vehicle_type: VehicleType, reading: Reading) -> set[int]:
    """Return the requests that a type can serve alone (FLEET-11)."""
    return {
        request
        for request in fleet.requests
        if evaluate(fleet, vehicle_type, (request, request + fleet.n), reading).feasible
    }


def fill_trip(
    fleet: FleetInstance,
    vehicle_type: VehicleType,
    requests: Sequence[int],
    reading: Reading,
    on_step: Callable[[FleetInsertionStep], object] | None = None,
) -> Trip:
    """Offer each request once to an empty vehicle, as the paper does (INS-3 to INS-5)."""

    def all_have_a_place(candidate: Trip) -> bool:
        return not any(without_a_place(fleet, vehicle_type, candidate))

    def report(step: InsertionStep) -> None:
        assert on_step
        candidates = tuple(count_places(fleet, vehicle_type, each) for each in step.candidates)
        on_step(FleetInsertionStep(step.request, step.trip, candidates, step.best, vehicle_type))

    view = fleet.seen_by(vehicle_type)
    trip: Trip = ()
    for request in requests:
        longer = best_insertion(
            view, trip, request, reading, all_have_a_place, on_step=report if on_step else None
        )
        trip = longer or trip
    return trip
