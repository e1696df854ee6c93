"""An instance from lists or arrays, with one entry a request."""

from collections.abc import Iterable, Mapping
from datetime import datetime, time
from decimal import Decimal
from numbers import Integral, Real
from typing import NotRequired, TypeAlias, TypedDict, Unpack, overload

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.instance_json import problem_from, require_equal_vehicles
from refdarp.formats.json_text import whole_if_possible
from refdarp.formats.limits import check_size
from refdarp.formats.notes import note_degrees
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance

_Point: TypeAlias = Iterable[float] | Mapping[str, float]
_At: TypeAlias = _Point | int | str
_Window: TypeAlias = Iterable[float | str | time | datetime]
_Each: TypeAlias = float | Iterable[float | None] | None
_Load: TypeAlias = int | Mapping[str, int]
_Roads: TypeAlias = Iterable[Iterable[float | None]]


class _Common(TypedDict):
    """The arguments that do not depend on the kind of fleet."""

    pickups: Iterable[_At]
    deliveries: Iterable[_At]
    pickup_windows: NotRequired[Iterable[_Window | None] | None]
    delivery_windows: NotRequired[Iterable[_Window | None] | None]
    pickup_service: NotRequired[_Each]
    delivery_service: NotRequired[_Each]
    loads: NotRequired[_Load | Iterable[_Load]]
    max_ride: NotRequired[_Each]
    max_ride_factor: NotRequired[_Each]
    max_duration: NotRequired[float | None]
    return_window: NotRequired[_Window | None]
    places: NotRequired[Mapping[str, _Point | int] | None]
    speed_kmh: NotRequired[float | None]
    coordinates: NotRequired[Iterable[_Point] | None]
    time_matrix: NotRequired[_Roads | None]
    cost_matrix: NotRequired[_Roads | None]
    request_names: NotRequired[Iterable[str] | None]
    name: NotRequired[str]


@overload
def build_instance(
    *, vehicles: int, capacity: int, depot: _At, depot_window: _Window, **common: Unpack[_Common]
) -> Instance: ...
@overload
def build_instance(
    # By position only, or a call with `**dict[str, Any]` would match both forms and return Any.
    vehicle_types: Iterable[Mapping[str, object]],
    /,
    *,
    upgrades: Mapping[str, Iterable[str]] | None = None,
    depot: _At | None = None,
    depot_window: _Window | None = None,
    **common: Unpack[_Common],
) -> FleetInstance: ...
def build_instance(
    vehicle_types: Iterable[Mapping[str, object]] | None = None,
    *,
    vehicles: int | None = None,
    capacity: int | None = None,
    upgrades: Mapping[str, Iterable[str]] | None = None,
    depot: _At | None = None,
    depot_window: _Window | None = None,
    pickups: Iterable[_At],
    deliveries: Iterable[_At],
    pickup_windows: Iterable[_Window | None] | None = None,
    delivery_windows: Iterable[_Window | None] | None = None,
    pickup_service: _Each = 0,
    delivery_service: _Each = 0,
    loads: _Load | Iterable[_Load] = 1,
    max_ride: _Each = None,
    max_ride_factor: _Each = None,
    max_duration: float | None = None,
    return_window: _Window | None = None,
    places: Mapping[str, _Point | int] | None = None,
    speed_kmh: float | None = None,
    coordinates: Iterable[_Point] | None = None,
    time_matrix: _Roads | None = None,
    cost_matrix: _Roads | None = None,
    request_names: Iterable[str] | None = None,
    name: str = "",
) -> Problem:
    """Return the instance that the JSON format would describe with these values.

    A place is (x, y), {"lat": ..., "lon": ...}, a name in `places`, or a location's number: its row
    in the matrices and in `coordinates`. Service times, loads and ride limits are one value for
    all, or one for each request. A list of vehicle types first, with the JSON's keys, gives a
    mixed fleet.

    >>> instance = build_instance(
    ...     vehicles=1, capacity=4, depot=(0, 0), depot_window=(0, 600), max_ride_factor=1.5,
    ...     pickups=[(1, 0), (2, 0)], deliveries=[(5, 0), (2, 8)], request_names=["Ada", "Bo"],
    ... )
    >>> instance.max_ride
    (6.0, 12.0)
    >>> van = {"capacity": {"seat": 3, "wheelchair": 1}, "start": (0, 0), "shift": ("8am", "5pm")}
    >>> fleet = build_instance(
    ...     [van], pickups=[(1, 0)], deliveries=[(5, 0)], loads=[{"wheelchair": 1}]
    ... )
    >>> fleet.loads, fleet.types[0].shift
    (((0, 1),), (480.0, 1020.0))
    """
    starts = _plain(pickups)
    if not isinstance(starts, list):
        raise InputError("bad-shape", "pickups must be a list, with a place for each request")
    n = len(starts)
    check_size(n)

    def each(what: str, value: object, shared: bool = False) -> list[object]:
        values = _plain(value)
        if not isinstance(values, list) and (shared or values is None):
            return [values] * n
        if not isinstance(values, list) or len(values) != n:
            raise InputError("bad-shape", f"{what} needs {n} entries, one for each of the pickups")
        return values

    def stops(end: str, places: object, windows: object, service: object) -> list[object]:
        return _records(
            at=each("deliveries", places),
            window=each(f"{end}_windows", windows),
            service=each(f"{end}_service", service, shared=True),
        )

    requests = _records(
        name=each("request_names", request_names),
        load=each("loads", loads, shared=True),
        max_ride=each("max_ride", max_ride, shared=True),
        max_ride_factor=each("max_ride_factor", max_ride_factor, shared=True),
        pickup=stops("pickup", starts, pickup_windows, pickup_service),
        delivery=stops("delivery", deliveries, delivery_windows, delivery_service),
    )
    (garage,) = _records(at=[depot], window=[depot_window], return_window=[return_window])
    document = {
        "vehicles": vehicles,
        "capacity": capacity,
        "vehicle_types": vehicle_types,
        "upgrades": upgrades,
        "max_duration": max_duration,
        "depot": garage or None,
        "places": places,
        "speed_kmh": speed_kmh,
        "coordinates": coordinates,
        "time_matrix": time_matrix,
        "cost_matrix": cost_matrix,
    }
    problem = problem_from({**_plain_members(document), "requests": requests}, name)
    note_degrees("build_instance", problem)
    if vehicle_types is None:
        return require_equal_vehicles(problem, "build_instance with vehicle_types")
    return problem


def _records(**columns: list[object]) -> list[object]:
    return [
        {key: value for key, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]


def _plain_members(members: Mapping[str, object]) -> dict[str, object]:
    return {key: _plain(value) for key, value in members.items()}


def _plain(value: object) -> object:
    """Return the same value in JSON's own types. An array of floats may hold whole numbers."""
    if hasattr(value, "__array__"):  # a data frame would iterate over its column names
        array = value.__array__()
        # NumPy gives dates in nanoseconds as bare numbers.
        value = (array.astype("datetime64[us]") if array.dtype.kind == "M" else array).tolist()
    if isinstance(value, time | datetime):
        return value.isoformat()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return whole_if_possible(float(value))
    if isinstance(value, Mapping):
        return _plain_members(value)
    if isinstance(value, set | frozenset):
        raise InputError("bad-shape", "a set has no order: give a list")
    return [_plain(each) for each in value] if isinstance(value, Iterable) else value
