"""An instance from lists or arrays, with one entry a request."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import TypeAlias

from refdarp.formats.instance_json import instance_from
from refdarp.formats.json_text import whole_if_possible
from refdarp.formats.limits import check_size
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance

_Pair: TypeAlias = Iterable[float]
_At: TypeAlias = _Pair | int
_Each: TypeAlias = float | Iterable[float | None] | None


def build_instance(
    *,
    vehicles: int,
    capacity: int,
    depot: _At,
    depot_window: _Pair,
    pickups: Iterable[_At],
    deliveries: Iterable[_At],
    pickup_windows: Iterable[_Pair | None] | None = None,
    delivery_windows: Iterable[_Pair | None] | None = None,
    pickup_service: _Each = 0,
    delivery_service: _Each = 0,
    loads: int | Iterable[int] = 1,
    max_ride: _Each = None,
    max_ride_factor: _Each = None,
    max_duration: float | None = None,
    return_window: _Pair | None = None,
    coordinates: Iterable[_Pair] | None = None,
    time_matrix: Iterable[Iterable[float]] | None = None,
    cost_matrix: Iterable[Iterable[float]] | None = None,
    request_names: Iterable[str] | None = None,
    name: str = "",
) -> Instance:
    """Return the instance that the JSON format would describe with these values.

    A place is (x, y), or a location's number: its row in the matrices and in `coordinates`.
    Service times, loads and ride limits are one number for all, or one for each request.

    >>> instance = build_instance(
    ...     vehicles=1, capacity=4, depot=(0, 0), depot_window=(0, 600), max_ride_factor=1.5,
    ...     pickups=[(1, 0), (2, 0)], deliveries=[(5, 0), (2, 8)], request_names=["Ada", "Bo"],
    ... )
    >>> instance.max_ride
    (6.0, 12.0)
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
    document = {
        "vehicles": vehicles,
        "capacity": capacity,
        "max_duration": max_duration,
        "depot": {"at": depot, "window": depot_window, "return_window": return_window},
        "coordinates": coordinates,
        "time_matrix": time_matrix,
        "cost_matrix": cost_matrix,
    }
    return instance_from({**_plain_members(document), "requests": requests}, name)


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
        value = value.__array__().tolist()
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
