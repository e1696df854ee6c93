"""Two tiny instances, for the examples in the docstrings and for trying things by hand."""

from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.paper.problem import Instance

__all__ = ["ambulance_and_cars", "two_requests"]

two_requests = Instance(
    vehicles=2,
    capacity=2,
    max_duration=100,
    max_ride=(20, 20),
    coordinates=((0, 0), (1, 0), (2, 0), (3, 0), (4, 0)),
    load=(0, 1, 1, -1, -1),
    service=(0, 1, 1, 1, 1),
    earliest=(0, 0, 0, 0, 50),
    latest=(100, 10, 100, 100, 60),
    return_window=(0, 100),
)
"""Five nodes on a line. Pickup 1 must begin by time 10, and delivery 4 cannot begin before 50."""

ambulance_and_cars = FleetInstance(
    name="ambulance and cars",
    types=(
        VehicleType(
            name="ambulance",
            count=1,
            capacity=(2, 2),
            start=4,
            end=3,
            shift=(20, 100),
            return_window=(20, 100),
            max_duration=60,
        ),
        VehicleType(
            name="car",
            count=2,
            capacity=(2, 0),
            start=0,
            end=0,
            shift=(0, 100),
            return_window=(0, 100),
            max_duration=60,
        ),
    ),
    resources=("seat", "stretcher"),
    upgrades=(("seat", "stretcher"),),
    loads=((1, 0), (0, 1), (3, 0)),
    max_ride=(20, 20, 20),
    place=(0, 1, 2, 2, 2, 3, 3),
    earliest=(0, 0, 30, 30, 0, 0, 0),
    latest=(0, 10, 40, 45, 100, 100, 100),
    service=(0, 1, 1, 1, 1, 1, 1),
    coordinates=((0, 0), (2, 0), (5, 0), (9, 0), (12, 0)),
)
"""A heterogeneous fleet with three requests: the worked example of `spec/6-fleet.md`."""
