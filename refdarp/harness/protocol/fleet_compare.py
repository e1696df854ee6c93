"""What comparing needs to know of types: that any type of a pool will do, and the rules to cite."""

from collections.abc import Sequence

from msgspec.structs import replace

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.fleet_messages import (
    FleetInsertion,
    FleetInsertionResult,
    FleetSplit,
    FleetSplitResult,
    WireFleet,
    WireFleetSplit,
)


def by_pools(request: wire.Request, answer: wire.Answer) -> wire.Answer:
    """Return the answer with each type replaced by the first of its pool."""
    if isinstance(request, FleetInsertion) and isinstance(answer, FleetInsertionResult):
        return replace(answer, types=_firsts(request.instance, answer.types))
    if isinstance(request, FleetSplit) and isinstance(answer, FleetSplitResult):
        fleet = request.instance
        splits = (replace(each, types=_firsts(fleet, each.types)) for each in answer.splits)
        return FleetSplitResult(tuple(splits))
    return answer


def _firsts(fleet: WireFleet, numbers: Sequence[int]) -> tuple[int, ...]:
    alike = [replace(each, name="", count=1) for each in fleet.types]
    return tuple(alike.index(alike[k - 1]) + 1 if 1 <= k <= len(alike) else k for k in numbers)


def types_of(split: wire.WireSplit) -> tuple[int, ...]:
    """Return the type of each trip, or nothing for equal vehicles."""
    return split.types if isinstance(split, WireFleetSplit) else ()


def rule_for_fleets(request: wire.Request, field: str, rule: str) -> str:
    """Return the rule to cite, given the one that a difference would break with equal vehicles."""
    if field == "error.code":
        return rule
    if request.op == "split":
        return "FLEET-2, FLEET-7 to FLEET-10"
    if request.op == "insertion":
        return "FLEET-11, FLEET-12" + (f", {rule}" if field.startswith("trips") else "")
    if request.op == "dominance":
        return "FLEET-9"
    if field == "criteria.VC":
        return "FLEET-4, FLEET-6"
    if rule.startswith("C1"):
        return f"FLEET-4, {rule}" if rule == "C1" else f"FLEET-3, FLEET-4, {rule}"
    return f"FLEET-3, {rule}"
