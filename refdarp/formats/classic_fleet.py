"""The mixed-fleet benchmarks' text: `K n`, a row for each vehicle, and a row for each node."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.formats.classic_rows import (
    COLUMNS,
    FLEET_COLUMNS,
    FLEET_HEADER,
    FLEET_VEHICLE,
    check_ending,
    check_node_rows,
    check_width,
    format_rows,
    refuse_losses,
)
from refdarp.formats.limits import MAX_REQUESTS
from refdarp.formats.table import CsvRow
from refdarp.formats.text import fault, number, whole
from refdarp.model.places import numbered
from refdarp.paper.errors import InputError
from refdarp.paper.validation import MAX_MAGNITUDE

# Parragh (2011): staff may take a patient's seat or a stretcher, and a seated patient a stretcher.
RESOURCES = ("staff", "seat", "stretcher", "wheelchair")
UPGRADES = (("staff", "seat"), ("staff", "stretcher"), ("seat", "stretcher"))


def fleet_from_rows(header: CsvRow, rows: Sequence[CsvRow], text: str, name: str) -> FleetInstance:
    vehicles, nodes = _parts(header, rows)
    check_ending(text, nodes)
    n = len(nodes) // 2 - 1
    table = [[number(cell, row.line) for cell in row.cells] for row in nodes]
    _, x, y, service, ride, *_, earliest, latest = zip(*table, strict=True)
    loads = [tuple(whole(cell, row.line) for cell in row.cells[5:9]) for row in nodes]
    _check_nodes(nodes, service, ride, loads)
    points = list(zip(x, y, strict=True))
    places, coordinates = numbered([points[0], points[-1], *points[1:-1]])
    day = min(max(latest[-1] - earliest[0], 0), MAX_MAGNITUDE)
    try:
        return FleetInstance(
            name=name,
            types=tuple(
                VehicleType(
                    count=len(list(alike)),
                    capacity=capacity,
                    start=places[0],
                    end=places[1],
                    shift=(earliest[0], latest[0]),
                    return_window=(earliest[-1], latest[-1]),
                    max_duration=limit,
                )
                for (limit, capacity), alike in groupby(vehicles)
            ),
            resources=RESOURCES,
            upgrades=UPGRADES,
            loads=tuple(loads[1 : n + 1]),
            max_ride=tuple(limit or day for limit in ride[1 : n + 1]),
            place=(0, *places[2:]),
            earliest=(0.0, *earliest[1:-1]),
            latest=(0.0, *latest[1:-1]),
            service=service[:-1],
            coordinates=coordinates,
        )
    except InputError as error:
        culprit = header if error.node is None else nodes[error.node]
        raise InputError(error.code, f"line {culprit.line}: {error}", error.node) from None


def _parts(
    header: CsvRow, rows: Sequence[CsvRow]
) -> tuple[list[tuple[float, tuple[int, ...]]], Sequence[CsvRow]]:
    """Return each vehicle's maximum route duration and capacity, and the rows of the nodes."""
    check_width(header, FLEET_HEADER, "the header")
    count, n = (whole(cell, header.line) for cell in header.cells)
    found = next((k for k, row in enumerate(rows) if len(row.cells) > len(COLUMNS)), len(rows))
    vehicles = [_vehicle(row) for row in rows[:found]]
    nodes = rows[found:]
    check_node_rows(nodes, FLEET_COLUMNS)
    if count != found or count < 1:
        cause = f"{count} vehicles, but there are {found} rows of vehicles"
    elif n < 1 or len(nodes) != 2 * n + 2:
        cause = f"{n} requests, which take {2 * n + 2} rows of nodes, but there are {len(nodes)}"
    else:
        return vehicles, nodes
    message = f"the header gives {cause}. The file is truncated, or the header is wrong"
    raise fault("bad-count", header.line, message)


def _vehicle(row: CsvRow) -> tuple[float, tuple[int, ...]]:
    check_width(row, FLEET_VEHICLE, "a vehicle's row")
    limit = number(row.cells[0], row.line)
    capacity = tuple(whole(cell, row.line) for cell in row.cells[1:])
    if min(limit, *capacity) < 0 or not any(capacity):
        raise fault("bad-fleet", row.line, "a vehicle has a negative number, or a capacity of 0")
    return limit, capacity


def _check_nodes(
    nodes: Sequence[CsvRow],
    service: Sequence[float],
    ride: Sequence[float],
    loads: Sequence[tuple[int, ...]],
) -> None:
    """Check the values that the file repeats or must leave at 0. The model does not store them."""
    n = len(nodes) // 2 - 1
    for depot in 0, -1:
        if service[depot] or any(loads[depot]):
            raise fault("bad-depot", nodes[depot].line, "the depot's load and service must be 0")
        opens, closes = (number(cell, nodes[depot].line) for cell in nodes[depot].cells[-2:])
        if closes < opens:
            message = f"the depot's time window ends at {closes:g}, before it starts at {opens:g}"
            raise fault("reversed-window", nodes[depot].line, message)
    for pickup in range(1, n + 1):
        delivery, due = pickup + n, tuple(-amount for amount in loads[pickup])
        if ride[pickup] < 0:
            raise fault("negative-value", nodes[pickup].line, "the maximum ride time is negative")
        if loads[delivery] != due:
            message = (
                f"the load of delivery {delivery} is {loads[delivery]}; its pickup needs {due}"
            )
            raise fault("bad-load", nodes[delivery].line, message)
        if ride[delivery] not in (0, ride[pickup]):
            message = f"the maximum ride time differs from that in the row of pickup {pickup}"
            raise fault("bad-row", nodes[delivery].line, message)


def format_classic_fleet(fleet: FleetInstance) -> str:
    """Return the text. Raise `InputError` if more than the instance's name is lost."""
    refuse_losses(fleet, list(_beyond_the_text(fleet)))
    points, first, nothing = fleet.coordinates, fleet.types[0], (0, 0, 0, 0, 0, 0)
    assert points is not None
    stops = [
        (
            stop,
            *points[fleet.place[stop]],
            fleet.service[stop],
            fleet.ride_limit(stop) if fleet.is_pickup(stop) else 0,
            *fleet.load_change(stop),
            fleet.earliest[stop],
            fleet.latest[stop],
        )
        for stop in range(1, 2 * fleet.n + 1)
    ]
    start = (0, *points[first.start], *nothing, *first.shift)
    end = (2 * fleet.n + 1, *points[first.end], *nothing, *first.return_window)
    vehicles = [(t.max_duration, *t.capacity) for t in fleet.types for _ in range(t.count)]
    header = fleet.vehicles, fleet.n
    return format_rows([header]) + format_rows(vehicles) + format_rows([start, *stops, end])


def _beyond_the_text(fleet: FleetInstance) -> Iterator[str]:
    if len({(each.start, each.end) for each in fleet.types}) > 1:
        yield "vehicles with different depots"
    if len({(each.shift, each.return_window) for each in fleet.types}) > 1:
        yield "different shifts"
    if fleet.resources != RESOURCES or set(fleet.upgrades) != set(UPGRADES):
        yield "resources or upgrades that the benchmarks do not have"
    if 0 in fleet.max_ride:
        yield "a maximum ride time of 0"
    if fleet.vehicles > MAX_REQUESTS:
        yield f"more than {MAX_REQUESTS} vehicles"
    if any(each.name for each in fleet.types):
        yield "the names of vehicles"
