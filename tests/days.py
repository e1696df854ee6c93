"""Small days of the kinds that people bring."""

from refdarp import build_instance

CAR = {"name": "car", "count": 1, "capacity": {"seat": 3}, "start": (0, 0)}
VAN = {"name": "van", "count": 1, "capacity": {"seat": 1, "wheelchair": 1}, "start": (20, 0)}


def car_and_van(**changes):
    """Only the van, which ends elsewhere than it starts, can take Bo."""
    values = {
        "vehicle_types": [{**CAR, "shift": (0, 300)}, {**VAN, "shift": (50, 400), "end": (20, 9)}],
        "pickups": [(2, 2), (15, 3), (4, 8)],
        "deliveries": [(6, 1), (12, 9), (1, 5)],
        "pickup_windows": [(10, 20), (100, 110), (100, 110)],
        "loads": [{"seat": 2}, {"wheelchair": 1}, {"seat": 2}],
        "request_names": ["Al", "Bo", "Cy"],
    }
    return build_instance(**values | changes)


def one_van_too_few(**changes):
    """Al and Bo wait at the same hour, at opposite ends of the town."""
    values = {
        "vehicles": 1,
        "capacity": 4,
        "depot": (0, 0),
        "depot_window": ("07:00", "18:00"),
        "pickups": [(15, 0), (-15, 0), (5, 0)],
        "deliveries": [(25, 0), (-30, 0), (15, 0)],
        "pickup_windows": [("08:30", "08:35"), ("08:30", "08:35"), ("11:00", "11:10")],
        "max_ride": 30,
        "request_names": ["Al", "Bo", "Cy"],
    }
    return build_instance(**values | changes)


def on_roads(times, **changes):
    """Two requests, from places 1 and 3 to place 2."""
    values = {"vehicles": 2, "capacity": 4, "depot": 0, "depot_window": (0, 500)}
    stops = {"pickups": [1, 3], "deliveries": [2, 2], "request_names": ["Al", "Bo"]}
    return build_instance(time_matrix=times, **values | stops | changes)
