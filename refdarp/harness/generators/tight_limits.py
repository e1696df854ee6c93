"""Finds how far a limit can be lowered before a feasible route becomes infeasible."""

from collections.abc import Collection
from typing import NamedTuple

from refdarp.harness.protocol.editing import with_fields
from refdarp.harness.protocol.feasibility import NOISE, is_feasible
from refdarp.harness.protocol.messages import Feasible
from refdarp.oracles.differences import CLOCK, System
from refdarp.oracles.timetable import constraints, rides


class Limit(NamedTuple):
    """A limit on time. Under `one-ride-limit`, the limit of one ride is that of all rides."""

    kind: str  # "window", "ride", "duration" or "return"
    position: int  # of the stop, or of the pickup; 0 for all rides
    model: Collection[str]  # the restrictions that the route must obey

    def least(self, route: Feasible) -> float:
        """Return the lowest value of this limit at which the route is still feasible."""
        instance, end = route.instance.validated(), len(route.trip) + 1
        system = System(constraints(instance, route.trip, NOISE / 1000))
        if self.kind != "ride":
            start = 0 if self.kind == "duration" else CLOCK
            return system.least(start, self.position if self.kind == "window" else end)
        return max(
            system.least(p, d) - instance.service[route.trip[p - 1]]
            for p, d in rides(instance, route.trip)
            if self._covers(p)
        )

    def set(self, route: Feasible, value: float) -> Feasible:
        it, value = route.instance, float(value)
        if self.kind == "duration":
            return with_fields(route, max_duration=value)
        if self.kind == "ride":
            shared = not self.position or "one-ride-limit" in self.model
            request = route.trip[self.position - 1]
            limits = (value if shared or i == request else L for i, L in enumerate(it.max_ride, 1))
            return with_fields(route, max_ride=tuple(limits))
        if self.kind == "return":
            route = with_fields(route, return_window=(it.return_window[0], value))
            if "one-depot-window" not in self.model:
                return route
        node = route.trip[self.position - 1] if self.kind == "window" else 0
        return with_fields(route, latest=(*it.latest[:node], value, *it.latest[node + 1 :]))

    def _covers(self, position: int) -> bool:
        return self.position in (0, position) or "one-ride-limit" in self.model


def stretched(route: Feasible, limit: Limit) -> Feasible:
    """Scale the map so that the limit's lowest value is a whole number, unlike the distances."""

    def scaled(factor: float) -> Feasible:
        points = route.instance.coordinates or ()
        return with_fields(route, coordinates=tuple((factor * x, factor * y) for x, y in points))

    least, smaller = limit.least(route), scaled(31 / 32)
    if not is_feasible(smaller) or (slope := (least - limit.least(smaller)) * 32) < 1:
        return route
    return scaled(1 + (round(least) - least) / slope)
