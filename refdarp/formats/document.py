"""The JSON instance format for equal vehicles and plain numbers, as types to build documents with.

The whole format is in `problem_json.schema`.
"""

from typing import Annotated, Literal, TypeAlias

import msgspec

from refdarp.formats.problem_json.schema import (
    Count,
    Duration,
    Factor,
    Location,
    Number,
    Pair,
    Part,
    instance_schema,
)

__all__ = [
    "Count",
    "Depot",
    "Duration",
    "Factor",
    "InstanceDocument",
    "Location",
    "Number",
    "Pair",
    "Request",
    "Stop",
    "Table",
    "instance_schema",
]

Table: TypeAlias = tuple[tuple[Duration, ...], ...]


class Depot(Part, kw_only=True):
    at: Pair | Location
    window: Pair
    return_window: Pair | None = None


class Stop(Part, kw_only=True):
    at: Pair | Location
    window: Pair | None = None
    service: Duration = 0.0


class Request(Part, kw_only=True):
    name: str | None = None
    load: Count = 1
    max_ride: Duration | None = None
    max_ride_factor: Factor | None = None
    pickup: Stop
    delivery: Stop


class InstanceDocument(Part, kw_only=True):
    schema: str | None = msgspec.field(name="$schema", default=None)
    format: Literal["refdarp-instance"] = "refdarp-instance"
    version: Literal[1] = 1
    name: str | None = None
    vehicles: Count
    capacity: Count
    max_duration: Duration | None = None
    max_ride: Duration | None = None
    max_ride_factor: Factor | None = None
    depot: Depot
    requests: Annotated[list[Request], msgspec.Meta(min_length=1)]
    coordinates: tuple[Pair, ...] | None = None
    time_matrix: Table | None = None
    cost_matrix: Table | None = None
