"""A plan as somebody states it: routes, and whatever numbers they claim for them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from refdarp.paper.problem import Node, Trip


@dataclass(frozen=True)
class Claim:
    """A stated number. The true one may lie `rounding` to either side: 0.005 for `190.02`."""

    value: float
    rounding: float = 0.0


@dataclass(frozen=True)
class Route:
    """One vehicle's stops, without the depot. They need not be well formed: `check` judges that.

    Claims by position follow `Timetable`: they include the depot at both ends.
    """

    stops: Trip
    A: tuple[Claim, ...] | None = None
    W: tuple[Claim, ...] | None = None
    B: tuple[Claim, ...] | None = None
    D: tuple[Claim, ...] | None = None
    R: tuple[Claim, ...] | None = None
    load: tuple[Claim, ...] | None = None
    duration: Claim | None = None
    cost: Claim | None = None


@dataclass(frozen=True)
class Plan:
    """Routes, empty ones included, and the totals claimed for them."""

    routes: tuple[Route, ...]
    cost: Claim | None = None
    TD: Claim | None = None
    TWT: Claim | None = None
    TRT: Claim | None = None

    @classmethod
    def of(cls, trips: Iterable[Sequence[Node]]) -> Self:
        """Return the plan that states these trips and claims nothing."""
        return cls(tuple(Route(tuple(trip)) for trip in trips))
