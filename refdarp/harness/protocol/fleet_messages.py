"""The messages of `spec/6-fleet-protocol.md`.

Each request is a subclass of the one for equal vehicles, so the harness carries it unchanged. Its
`instance` is a `WireFleet`, which has no `capacity` to be misread, and is sent as `fleet`.
"""

from typing import ClassVar, TypeAlias

import msgspec
from msgspec import Struct
from msgspec.structs import asdict

from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.harness.protocol import messages as wire
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance

FEATURE = "mixed-fleet"


class WireType(Struct, frozen=True, kw_only=True):
    name: str
    count: int
    capacity: tuple[int, ...]
    start: int
    end: int
    shift: tuple[float, float]
    return_window: tuple[float, float]
    max_duration: float


class WireFleet(Struct, frozen=True, kw_only=True):
    """The fields of a mixed-fleet instance, not yet validated."""

    types: tuple[WireType, ...]
    resources: tuple[str, ...]
    upgrades: tuple[tuple[str, str], ...]
    loads: tuple[tuple[int, ...], ...]
    max_ride: tuple[float, ...]
    place: tuple[int, ...]
    earliest: tuple[float, ...]
    latest: tuple[float, ...]
    service: tuple[float, ...]
    coordinates: tuple[tuple[float, float], ...] | None = None
    time_matrix: tuple[tuple[float, ...], ...] | None = None
    cost_matrix: tuple[tuple[float, ...], ...] | None = None

    def validated(self, model: type[FleetInstance] = FleetInstance) -> FleetInstance:
        fields = asdict(self)
        fields["types"] = tuple(VehicleType(**asdict(each)) for each in self.types)
        return model(**fields)


class WireFleetLabel(Struct, frozen=True):
    vehicles_left: tuple[int, ...]
    criteria: wire.WireCriteria


class WireFleetSplit(wire.WireSplit, frozen=True):
    types: tuple[int, ...]


class FleetSplitResult(wire.SplitResult, frozen=True):
    splits: tuple[WireFleetSplit, ...]


class FleetInsertionResult(wire.InsertionResult, frozen=True):
    types: tuple[int, ...]


class _FleetTrip(wire.Evaluate, frozen=True):
    extension: ClassVar[str] = FEATURE
    instance: WireFleet = msgspec.field(name="fleet")  # type: ignore[assignment]


class FleetEvaluate(_FleetTrip, frozen=True, kw_only=True, tag="evaluate"):
    type: int

    def seen(self) -> Instance:
        fleet = self.instance.validated()
        return fleet.seen_by(numbered_type(fleet, self.type))

    def as_evaluate(self) -> "FleetEvaluate":
        return FleetEvaluate(self.instance, self.trip, type=self.type)

    def as_feasible(self) -> "FleetFeasible":
        return FleetFeasible(self.instance, self.trip, type=self.type)


class FleetFeasible(FleetEvaluate, wire.Feasible, frozen=True, omit_defaults=True, tag="feasible"):
    """A trip of which only the verdict is wanted. It is sent without a reading."""


class FleetDominance(wire.Dominance, frozen=True, tag="dominance"):
    extension: ClassVar[str] = FEATURE
    first: WireFleetLabel  # type: ignore[assignment]
    second: WireFleetLabel  # type: ignore[assignment]


class FleetSplit(wire.Split, frozen=True, tag="split"):
    extension: ClassVar[str] = FEATURE
    instance: WireFleet = msgspec.field(name="fleet")  # type: ignore[assignment]

    @property
    def result_type(self) -> type[FleetSplitResult]:
        return FleetSplitResult


class FleetInsertion(wire.Insertion, frozen=True, tag="insertion"):
    extension: ClassVar[str] = FEATURE
    instance: WireFleet = msgspec.field(name="fleet")  # type: ignore[assignment]

    @property
    def result_type(self) -> type[FleetInsertionResult]:
        return FleetInsertionResult


OnFleet: TypeAlias = FleetEvaluate | FleetSplit | FleetInsertion
FleetRequest: TypeAlias = OnFleet | FleetFeasible | FleetDominance


def is_mixed(fields: wire.Json) -> bool:
    """Return whether a request, as JSON, is about a mixed fleet."""
    first = fields.get("first")
    left = first.get("vehicles_left") if isinstance(first, dict) else None
    return "fleet" in fields or isinstance(left, list | tuple)


def parse_request(fields: wire.Json) -> wire.Request:
    """Read a request of either kind, or raise `msgspec.ValidationError`."""
    if not is_mixed(fields):
        return wire.parse_request(fields)
    request: wire.Request = msgspec.convert(fields, FleetRequest)
    return request


def numbered_type(fleet: FleetInstance, number: int) -> VehicleType:
    if not 1 <= number <= len(fleet.types):
        message = f"type {number} is unknown here: the fleet has 1 to {len(fleet.types)}"
        raise InputError("unknown-type", message)
    return fleet.types[number - 1]
