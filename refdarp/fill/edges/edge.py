"""A case before its answer is filled in."""

from collections.abc import Iterator
from typing import TypeAlias

from refdarp.harness.generators.small_instances import in_turn
from refdarp.harness.protocol.messages import Evaluate, Insertion, Request, Split, WireInstance

Edge: TypeAlias = tuple[str, str, str, Request]
"""The name, the rules, the idea in a sentence, and the request."""


def wherever_judged(
    name: str, rules: str, about: str, instance: WireInstance, reading: str = "standard"
) -> Iterator[Edge]:
    """Put a trip to each operation that judges one, since each may have a shortcut of its own."""
    trip = in_turn(len(instance.max_ride))
    yield name, rules, about, Evaluate(instance, trip, reading)
    yield name, f"{rules} SPLIT-7", about, Split(instance, trip, reading, feasible_only=True)
    yield name, f"{rules} INS-3", about, Insertion(instance, None, reading)
