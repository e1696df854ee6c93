"""Between the JSON instance format, which lists requests, and `Instance`, which lists nodes."""

from collections.abc import Sequence
from dataclasses import replace

import msgspec

from refdarp.formats.document import Depot, InstanceDocument, Pair, Request, Stop
from refdarp.formats.json_text import (
    Place,
    PlacedError,
    format_json,
    parse_json,
    typed,
    whole_if_possible,
)
from refdarp.formats.limits import check_size
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance, Matrix
from refdarp.paper.validation import MAX_MAGNITUDE


def parse_instance_json(text: str, name: str) -> Instance:
    try:
        return instance_from(parse_json(text, whole_if_possible), name)
    except PlacedError as error:
        raise error.with_line(text) from None


def instance_from(data: object, name: str) -> Instance:
    """Build the instance that plain dictionaries and lists describe."""
    _check_outline(data)
    document = typed(data, InstanceDocument)
    depot, requests = document.depot, document.requests
    stops = [Stop(at=depot.at, window=depot.window)]
    stops += [each.pickup for each in requests] + [each.delivery for each in requests]
    places: list[Place] = [["depot"]]
    places += (["requests", k, end] for end in ("pickup", "delivery") for k in range(len(requests)))
    return_window = depot.return_window or depot.window
    day = depot.window[0], max(depot.window[0], return_window[1])
    length = min(day[1] - day[0], MAX_MAGNITUDE)
    coordinates, time_matrix, cost_matrix = _geography(document, stops, places)
    loads = [each.load for each in requests]
    try:
        instance = Instance(
            name=name if document.name is None else document.name,
            request_names=_names(requests),
            vehicles=document.vehicles,
            capacity=document.capacity,
            max_duration=length if document.max_duration is None else document.max_duration,
            max_ride=(length,) * len(requests),
            earliest=tuple((stop.window or day)[0] for stop in stops),
            latest=tuple((stop.window or day)[1] for stop in stops),
            return_window=return_window,
            service=tuple(stop.service for stop in stops),
            load=(0, *loads, *(-load for load in loads)),
            coordinates=coordinates,
            time_matrix=time_matrix,
            cost_matrix=cost_matrix,
        )
    except InputError as error:
        place = [] if error.node is None else [*places, ["depot", "return_window"]][error.node]
        raise PlacedError.at(place, error.code, error.message) from None
    return replace(instance, max_ride=_ride_limits(document, instance))


def _check_outline(data: object) -> None:
    """Refuse what is wrong as a whole, before any detail is looked at."""
    if not isinstance(data, dict) or data.keys() & {"routes", "trips", "nodes"}:
        raise PlacedError.at([], "bad-value", "this is not an instance. Is it a plan?")
    if data.get("version", 1) != 1:
        raise PlacedError.at(["version"], "bad-version", "this refdarp reads only the number 1")
    if isinstance(requests := data.get("requests"), list):
        check_size(len(requests))


def _names(requests: Sequence[Request]) -> tuple[str, ...]:
    if all(each.name is None for each in requests):
        return ()
    return tuple(str(k) if each.name is None else each.name for k, each in enumerate(requests, 1))


def _ride_limits(document: InstanceDocument, instance: Instance) -> tuple[float, ...]:
    def limit(owner: Request | InstanceDocument, place: Place, request: int) -> float | None:
        if owner.max_ride_factor is None:
            return owner.max_ride
        if owner.max_ride is not None:
            raise PlacedError.at(place, "bad-value", "give max_ride or max_ride_factor, not both")
        direct = instance.time(request, request + instance.n)
        return min(owner.max_ride_factor * direct, MAX_MAGNITUDE)

    limits = []
    for k, each in enumerate(document.requests):
        choices = limit(each, ["requests", k], k + 1), limit(document, ["max_ride"], k + 1)
        limits.append(next((x for x in choices if x is not None), instance.max_ride[k]))
    return tuple(limits)


def _geography(
    document: InstanceDocument, stops: Sequence[Stop], places: Sequence[Place]
) -> tuple[tuple[Pair, ...] | None, Matrix | None, Matrix | None]:
    """Return the coordinates, the times and the costs, by node."""
    count = _count_locations(document)
    for stop, place in zip(stops, places, strict=True):
        if count is None and isinstance(stop.at, int):
            message = "a location's number needs `time_matrix` or `coordinates`; or give [x, y]"
        elif count is not None and not (isinstance(stop.at, int) and 0 <= stop.at < count):
            message = f"expected a location's number, 0 to {count - 1}, to look up in the tables"
        else:
            continue
        raise PlacedError.at([*place, "at"], "bad-location", message)
    if count is None:
        return tuple(stop.at for stop in stops if isinstance(stop.at, tuple)), None, None
    locations = [stop.at for stop in stops if isinstance(stop.at, int)]

    def by_node(matrix: Matrix | None) -> Matrix | None:
        if matrix is None:
            return None
        rows = {i: tuple(matrix[i][j] for j in locations) for i in set(locations)}
        return tuple(rows[i] for i in locations)  # nodes at one location share a row

    points = document.coordinates and tuple(document.coordinates[i] for i in locations)
    return points, by_node(document.time_matrix), by_node(document.cost_matrix)


def _count_locations(document: InstanceDocument) -> int | None:
    matrices = {"time_matrix": document.time_matrix, "cost_matrix": document.cost_matrix}
    tables = {**matrices, "coordinates": document.coordinates}
    sizes = {key: len(table) for key, table in tables.items() if table is not None}
    count = next(iter(sizes.values()), None)
    for key, size in sizes.items():
        if size == 0 or size != count:
            message = f"it has {size} rows, and there are {count or 'no'} locations"
            raise PlacedError.at([key], "bad-shape", message)
    for key, matrix in matrices.items():
        for i, row in enumerate(matrix or ()):
            if len(row) != count:
                message = f"the row has {len(row)} entries, and the matrix {count} rows"
                raise PlacedError.at([key, i], "bad-shape", message)
    return count


def format_instance_json(instance: Instance) -> str:
    tabled = instance.time_matrix is not None or instance.cost_matrix is not None
    one_limit = len(set(instance.max_ride)) == 1

    def stop(node: int) -> Stop:
        at = node if tabled or instance.coordinates is None else instance.coordinates[node]
        window = instance.earliest[node], instance.latest[node]
        return Stop(at=at, window=window, service=instance.service[node])

    depot_window = instance.earliest[0], instance.latest[0]
    document = InstanceDocument(
        name=instance.name,
        vehicles=instance.vehicles,
        capacity=instance.capacity,
        max_duration=instance.max_duration,
        max_ride=instance.max_ride[0] if one_limit else None,
        depot=Depot(
            at=stop(0).at,
            window=depot_window,
            return_window=None
            if instance.return_window == depot_window
            else instance.return_window,
        ),
        requests=[
            Request(
                name=instance.request_names[k - 1] if instance.request_names else None,
                load=instance.load[k],
                max_ride=None if one_limit else instance.ride_limit(k),
                pickup=stop(k),
                delivery=stop(k + instance.n),
            )
            for k in instance.requests
        ],
        coordinates=instance.coordinates if tabled else None,
        time_matrix=instance.time_matrix,
        cost_matrix=instance.cost_matrix,
    )
    members = msgspec.to_builtins(document, enc_hook=float)
    return format_json({"format": document.format, "version": document.version, **members}) + "\n"
