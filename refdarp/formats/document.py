"""The JSON instance format, as types. `spec/instance.schema.json` is generated from them."""

from typing import Annotated, Literal, TypeAlias

import msgspec
from msgspec import Meta

from refdarp.paper.validation import MAX_MAGNITUDE

Number: TypeAlias = Annotated[float, Meta(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Duration: TypeAlias = Annotated[float, Meta(ge=0, le=MAX_MAGNITUDE)]
Factor: TypeAlias = Annotated[float, Meta(ge=1, le=MAX_MAGNITUDE)]
Count: TypeAlias = Annotated[int, Meta(ge=1, le=int(MAX_MAGNITUDE))]
Pair: TypeAlias = tuple[Number, Number]
Location: TypeAlias = int  # with a bound on it, msgspec misreads the union `Pair | Location`
Table: TypeAlias = tuple[tuple[Duration, ...], ...]


class _Part(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Depot(_Part, kw_only=True):
    """Where trips start and end. Vehicles return within `window` if there is no `return_window`."""

    at: Pair | Location
    window: Pair
    return_window: Pair | None = None


class Stop(_Part, kw_only=True):
    """`at` is [x, y] or a location's number. `window` bounds the start of service."""

    at: Pair | Location
    window: Pair | None = None
    service: Duration = 0.0


class Request(_Part, kw_only=True):
    """People who travel together. `max_ride_factor` multiplies their direct travel time."""

    name: str | None = None
    load: Count = 1
    max_ride: Duration | None = None
    max_ride_factor: Factor | None = None
    pickup: Stop
    delivery: Stop


class InstanceDocument(_Part, kw_only=True):
    """A dial-a-ride instance. The coordinates and the matrices are indexed by location, from 0."""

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
    requests: Annotated[list[Request], Meta(min_length=1)]
    coordinates: tuple[Pair, ...] | None = None
    time_matrix: Table | None = None
    cost_matrix: Table | None = None


def instance_schema() -> str:
    """Return the JSON Schema of the format."""
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **msgspec.json.schema(InstanceDocument),
    }
    return msgspec.json.format(msgspec.json.encode(schema)).decode() + "\n"
