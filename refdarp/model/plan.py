"""A plan as somebody states it: routes, and whatever numbers they claim for them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Self

from refdarp.paper.problem import Node, Trip


@dataclass(frozen=True)
class Claim:
    """A stated number. The true one may lie `rounding` to either side: 0.005 for `190.02`."""

    value: float
    rounding: float = 0.0
    until: float | None = field(default=None, repr=False)  # if a time is a range: its end

    @property
    def is_stated(self) -> bool:
        return self.rounding < inf


UNSTATED = Claim(0.0, inf)
"""Fills a gap in a column. It may stand for any number."""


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
    vehicle: int | None = None  # counted from 1; if none is named, route k is vehicle k's
    # By stop: how much longer than its service time the stop takes in the stated times.
    setup: tuple[float, ...] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Plan:
    """Routes, empty ones included, and what is claimed for them all."""

    routes: tuple[Route, ...]
    cost: Claim | None = None
    TD: Claim | None = None
    TWT: Claim | None = None
    TRT: Claim | None = None
    unserved: tuple[int, ...] = ()  # the requests that it says it leaves out
    # For `check` to pass on: what the file holds besides, and how its words were taken.
    passed_over: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, trips: Iterable[Sequence[Node]], vehicles: Iterable[int] | None = None) -> Self:
        """Return the plan that states these trips, and who drives each, and claims nothing."""
        if vehicles is None:
            return cls(tuple(Route(tuple(trip)) for trip in trips))
        driven = zip(trips, vehicles, strict=True)
        return cls(tuple(Route(tuple(trip), vehicle=vehicle) for trip, vehicle in driven))
