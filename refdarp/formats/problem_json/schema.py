"""The JSON instance format, as types. `spec/instance.schema.json` is generated from them."""

from typing import Annotated, Literal, TypeAlias

import msgspec
from msgspec import Meta

from refdarp.formats.json_text import with_null_last
from refdarp.paper.validation import MAX_MAGNITUDE

Number: TypeAlias = Annotated[float, Meta(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Duration: TypeAlias = Annotated[float, Meta(ge=0, le=MAX_MAGNITUDE)]
Factor: TypeAlias = Annotated[float, Meta(ge=1, le=MAX_MAGNITUDE)]
Count: TypeAlias = Annotated[int, Meta(ge=1, le=int(MAX_MAGNITUDE))]
Amount: TypeAlias = Annotated[int, Meta(ge=0, le=int(MAX_MAGNITUDE))]
Pair: TypeAlias = tuple[Number, Number]
Location: TypeAlias = int  # with a bound on it, msgspec misreads the union `Pair | Location`
Moment: TypeAlias = Annotated[float, Meta(ge=-MAX_MAGNITUDE, le=1e15)] | str
Window: TypeAlias = tuple[Moment, Moment]
Room: TypeAlias = int | dict[str, Amount]  # `vehicles` checks the plain number, for the same reason
Roads: TypeAlias = tuple[tuple[Duration | None, ...], ...]
TimeUnit: TypeAlias = Literal["seconds", "minutes", "hours"]


class Part(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Degrees(msgspec.Struct, forbid_unknown_fields=True, kw_only=True, frozen=True):
    """A place on the Earth."""

    lat: Annotated[float, Meta(ge=-90, le=90)]
    lon: Annotated[float, Meta(ge=-180, le=180)]


At: TypeAlias = Pair | Degrees | Location | str


class Depot(Part, kw_only=True):
    """Where routes start and end. `window` is for leaving, and by default also for returning."""

    at: At
    window: Window
    return_window: Window | None = None


class VehicleType(Part, kw_only=True):
    """Equal vehicles. They leave `start` and reach `end` within `shift`."""

    name: str = ""
    count: Count = 1
    capacity: Room
    start: At | None = None
    end: At | None = None
    shift: Window | None = None
    return_window: Window | None = None
    max_duration: Duration | None = None


class Stop(Part, kw_only=True):
    """`at` is a point, a location's number or a name. `window` is for the start of service."""

    at: At
    window: Window | None = None
    service: Duration = 0.0


class Request(Part, kw_only=True):
    """People who travel together. `max_ride_factor` multiplies their direct travel time."""

    name: str | None = None
    id: str | None = None
    load: Room = 1
    max_ride: Duration | None = None
    max_ride_factor: Factor | None = None
    pickup: Stop
    delivery: Stop


class OsrmWaypoint(msgspec.Struct):
    location: Pair


class OsrmTable(msgspec.Struct, kw_only=True):
    """A reply of OSRM's table service. Its `durations` are in seconds."""

    code: Literal["Ok"] = "Ok"
    durations: Roads
    sources: list[OsrmWaypoint] | None = None
    destinations: list[OsrmWaypoint] | None = None


class Setting(Part, kw_only=True):
    """Everything but the requests: a fleet file."""

    schema: str | None = msgspec.field(name="$schema", default=None)
    format: Literal["refdarp-instance"] = "refdarp-instance"
    version: Literal[1] = 1
    name: str | None = None
    vehicles: Count | None = None
    capacity: Room | None = None
    vehicle_types: list[VehicleType] | None = None
    upgrades: dict[str, list[str]] | None = None
    max_duration: Duration | None = None
    max_ride: Duration | None = None
    max_ride_factor: Factor | None = None
    depot: Depot | None = None
    speed_kmh: Annotated[float, Meta(ge=0.1, le=MAX_MAGNITUDE)] | None = None
    places: dict[str, Pair | Degrees | Location] | None = None
    coordinates: tuple[Pair | Degrees, ...] | None = None
    time_matrix: Roads | OsrmTable | None = None
    cost_matrix: Roads | None = None
    time_matrix_unit: TimeUnit | None = None
    time_unit: TimeUnit | None = None

    @property
    def travel_times(self) -> Roads | None:
        """The rows of `time_matrix`, in the unit in which they were written."""
        table = self.time_matrix
        return table.durations if isinstance(table, OsrmTable) else table


class InstanceDocument(Setting, kw_only=True):
    """A dial-a-ride instance. The coordinates and the matrices are indexed by location, from 0."""

    requests: Annotated[list[Request], Meta(min_length=1)]


def instance_schema() -> str:
    """Return the JSON Schema of the format."""
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **with_null_last(msgspec.json.schema(InstanceDocument)),
    }
    parts = schema["$defs"]
    parts["InstanceDocument"]["anyOf"] = [
        {"required": ["vehicles", "capacity", "depot"]},
        {"required": ["vehicle_types"]},
    ]
    for part, key in (
        ("InstanceDocument", "capacity"),
        ("VehicleType", "capacity"),
        ("Request", "load"),
    ):
        parts[part]["properties"][key]["minimum"] = 1
    return msgspec.json.format(msgspec.json.encode(schema)).decode() + "\n"
