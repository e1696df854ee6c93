"""Seeded routes that lie near their limits, where route tests go wrong.

A good route is built on an instance from our generator. A piece is cut from it, and then either
a stop is moved, or one limit is tightened until it is just kept, met exactly or just exceeded.
The golden cases depend on every random choice here, so any change to a choice changes the cases.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace as changed
from itertools import accumulate
from math import ceil, floor
from typing import NamedTuple, cast

from msgspec.structs import replace

from refdarp.experiments.generator import generate
from refdarp.harness.generators.dice import Dice
from refdarp.harness.generators.good_routes import good_route
from refdarp.harness.generators.tight_limits import Limit, stretched
from refdarp.harness.protocol.editing import moved, pickups_come_first, with_fields, with_requests
from refdarp.harness.protocol.feasibility import NOISE, clear_verdict, is_feasible
from refdarp.harness.protocol.messages import FEATURES, Feasible, WireInstance
from refdarp.harness.protocol.restrictions import RESTRICTIONS, broken, fitted
from refdarp.oracles.differences import CLOCK, System
from refdarp.oracles.timetable import constraints, rides
from refdarp.paper.problem import Trip

MOST_REQUESTS = 20
LIMITS = ("window", "ride", "duration", "return", "capacity")
_PIECES_OF_A_ROUTE = 20
_TRIES = 12


class Drawn(NamedTuple):
    request: Feasible
    aim: str  # `cut`, `moved`, or `opening` or one of `LIMITS` with `-kept`, `-met` or `-broken`


class RouteSampler(Dice):
    """Draws routes whose verdict is clear, within an adapter's features and restrictions."""

    def __init__(
        self,
        seed: int | str,
        features: Collection[str] = FEATURES,
        restrictions: Collection[str] = (),
    ) -> None:
        super().__init__(seed)
        self._features, self._restrictions = features, set(restrictions)
        self._routes = self._good_routes()

    def draw(self, max_requests: int = MOST_REQUESTS) -> Drawn:
        while (drawn := self._attempt(max_requests)) is None:
            pass
        return drawn

    def draw_late_opening(self, max_requests: int = MOST_REQUESTS) -> Drawn:
        """Open the depot near the route's latest departure. `one-day` forbids such a route."""
        assert "one-day" not in self._restrictions
        outcome = self.among("broken", "broken", "kept")
        while True:
            model = self._model() - {"one-day"}
            piece = cast(Feasible, fitted(self._piece(next(self._routes), max_requests), model))
            if not is_feasible(piece):
                continue
            it = piece.instance
            last = -System(constraints(it.validated(), piece.trip, NOISE)).least(0, CLOCK)
            opens = float(floor(last) if outcome == "kept" else floor(last) + self.among(1, 1, 4))
            window = {"earliest": (opens, *it.earliest[1:]), "return_window": (opens, it.latest[0])}
            request = with_fields(piece, **window)
            is_valid = 0 < opens <= it.latest[0] and not broken(request, model)
            if is_valid and clear_verdict(request.seen(), request.trip) is (outcome == "kept"):
                return Drawn(request, f"opening-{outcome}")

    def _attempt(self, max_requests: int) -> Drawn | None:
        """Choose an aim and try to reach it. Some fail, such as an overload with one passenger."""
        limit = self.among(*LIMITS, "window", "ride")
        outcome = self.among(*["broken"] * 5, *["met"] * 3, "kept")
        aim = self.among(*[f"{limit}-{outcome}"] * 16, *["moved"] * 3, "cut")
        for _ in range(_TRIES):
            model = self._model()
            piece = self._piece(next(self._routes), max_requests)
            piece = cast(Feasible, fitted(self._varied(piece, model), model))
            if not is_feasible(piece):
                continue
            if aim == "cut":
                request: Feasible | None = piece
            elif aim == "moved":
                request = self._moved(piece)
            else:
                request = self._aimed(piece, limit, outcome, model)
            if request and not broken(request, model):
                verdict = clear_verdict(request.instance.validated(), request.trip)
                if verdict is not None and (aim == "moved" or verdict != aim.endswith("broken")):
                    return Drawn(request, aim)
        return None

    def _model(self) -> set[str]:
        """Return the restrictions of one route: mostly all, as in the classic files."""
        lifted = self.among(
            *[()] * 11,
            *[("unit-loads", "one-service-time")] * 3,
            *[("whole-numbers",), ("one-depot-window",), ("whole-numbers", "one-depot-window")],
            *[tuple(RESTRICTIONS)] * 3,
        )
        return set(RESTRICTIONS) - set(lifted) | self._restrictions

    def _good_routes(self) -> Iterator[Feasible]:
        while True:
            instance = generate(2 * MOST_REQUESTS, seed=self.below(10**9))
            instance = changed(
                instance,
                capacity=self.among(2, 3, 4, 6),
                max_ride=(self.among(30.0, 45.0, 60.0, 90.0, 120.0),) * instance.n,
                max_duration=self.among(240.0, 360.0, 480.0, 600.0),
                service=(0.0, *[self.among(1.0, 3.0, 3.0, 5.0, 10.0)] * 2 * instance.n),
            )
            order = self.shuffled(instance.requests)
            if trip := good_route(instance, order, MOST_REQUESTS):
                yield from [Feasible(WireInstance.of(instance), trip)] * _PIECES_OF_A_ROUTE

    def _piece(self, route: Feasible, max_requests: int) -> Feasible:
        """Keep some requests that board one after another. Short pieces are the most common."""
        boarding = [node for node in route.trip if node <= len(route.instance.max_ride)]
        wanted = self.among(1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 9, 13, MOST_REQUESTS)
        count = min(wanted, max_requests, len(boarding))
        first = self.below(len(boarding) - count + 1)
        piece = with_requests(route, sorted(boarding[first : first + count]))
        return replace(piece, instance=replace(piece.instance, vehicles=1))

    def _varied(self, piece: Feasible, model: set[str]) -> Feasible:
        """Vary each field that no restriction of the model fixes."""
        it, n = piece.instance, len(piece.instance.max_ride)
        if "unit-loads" not in model:
            groups = [self.among(1, 1, 2, 3) for _ in range(n)]
            it = replace(it, load=(0, *groups, *(-group for group in groups)))
            it = replace(it, capacity=max(it.capacity, _peak(it, piece.trip)))
        if "one-service-time" not in model:
            times = [self.among(0.0, 1.0, it.service[1]) for _ in range(n)]
            it = replace(it, service=(0.0, *times, *times))
        if "one-ride-limit" not in model:
            it = replace(it, max_ride=tuple(L + self.among(0, 5, 20) for L in it.max_ride))
        if "one-day" not in model:
            it = replace(it, earliest=(self.among(0.0, 30.0), *it.earliest[1:]))
        if "one-depot-window" not in model and self.chance(0.3):
            it = replace(it, latest=(600.0, *it.latest[1:]))
        free = "whole-numbers" not in model and "one-ride-limit" not in model
        if free and "matrices" in self._features and n <= 4 and self.chance(0.6):
            it = self._on_hills(it)
        return replace(piece, instance=it)

    def _on_hills(self, it: WireInstance) -> WireInstance:
        """Make driving uphill slow. The travel times still obey the triangle inequality."""
        distance, nodes = it.validated().time, range(len(it.load))
        height = [self.below(3) for _ in nodes]
        times = tuple(
            tuple(float(ceil(distance(i, j)) + max(0, height[j] - height[i])) for j in nodes)
            for i in nodes
        )
        return replace(it, coordinates=None, time_matrix=times)

    def _moved(self, piece: Feasible) -> Feasible | None:
        source = self.below(len(piece.trip))
        target = source + self.among(-3, -2, -1, -1, 1, 1, 2, 3)
        if not 0 <= target < len(piece.trip):
            return piece if len(piece.trip) == 2 else None
        trip = moved(piece.trip, source, target)
        legal = pickups_come_first(trip, len(piece.instance.max_ride))
        return replace(piece, trip=trip) if legal else None

    def _aimed(self, piece: Feasible, limit: str, outcome: str, model: set[str]) -> Feasible | None:
        """Set one limit to the least value that the route can keep, or just above or below it."""
        if limit == "capacity":
            seats = _peak(piece.instance, piece.trip) + {"broken": -1, "met": 0, "kept": 1}[outcome]
            return with_fields(piece, capacity=seats) if seats else None
        if limit != "ride" and self.chance(0.5):  # so that rides force delays
            every_ride = Limit("ride", 0, model)
            piece = every_ride.set(piece, ceil(every_ride.least(piece)))
            if not is_feasible(piece):
                return None
        target = Limit(limit, self._position(piece, limit, model), model)
        least = target.least(piece)
        if "whole-numbers" not in model:
            step = self.among(0.03, 0.25, 2.0) * {"broken": -1, "met": 0, "kept": 1}[outcome]
            value = least + step
        elif outcome == "met":
            piece, value = stretched(piece, target), round(least)
            if not is_feasible(piece) or abs(target.least(piece) - value) > NOISE / 10:
                return None
        elif outcome == "kept":
            value = floor(least) + 1
        else:
            value = ceil(least) - self.among(1, 1, 1, 4)
        aimed = target.set(piece, value)
        windows = zip(aimed.instance.earliest, aimed.instance.latest, strict=True)
        return aimed if value > 0 and all(e <= late for e, late in windows) else None

    def _position(self, piece: Feasible, limit: str, model: set[str]) -> int:
        """Return the stop whose limit is tightened. For a time window, prefer a delayed stop."""
        it, trip = piece.instance, piece.trip
        if limit == "ride":
            return self.among(*[p for p, _ in rides(it.validated(), trip)])
        both_ends = not model & {"one-window-a-request", "outbound-first"}
        stops = [k for k, node in enumerate(trip, 1) if both_ends or it.earliest[node]]
        rules = constraints(it.validated(), trip, NOISE)
        system = System(rules)
        undelayed = System(rule for rule in rules if rule.kind in ("opens", "travel"))
        delayed = [k for k in stops if system.time(k) > undelayed.time(k) + 1]
        return self.among(*(delayed or stops))


class VariedRouteSampler(RouteSampler):
    """Also varies what `RouteSampler` holds constant for the sake of the released cases."""

    def _model(self) -> set[str]:
        usual = {"one-ride-limit", "one-depot-window"}
        whole_day = usual | {"whole-numbers", "one-day"}
        return self.among(set(RESTRICTIONS), whole_day, usual, usual, set()) | self._restrictions

    def _varied(self, piece: Feasible, model: set[str]) -> Feasible:
        """Vary everything. The caller undoes what the model forbids."""
        it = super()._varied(piece, model).instance
        n, nodes = len(it.max_ride), range(len(it.load))
        earliest = list(it.earliest)
        for pickup in range(1, n + 1):
            if self.chance(0.4):  # give the other stop of the request a time window too
                opens = it.earliest[pickup] + it.earliest[pickup + n]
                node = pickup + n if it.earliest[pickup] else pickup
                earliest[node] = max(0.0, opens + self.among(-40, -20.5, -5.25, 10))
        service = (self.among(0.0, 0.5, 2.0, 5.0, time) for time in it.service[1:])
        it = replace(it, earliest=tuple(earliest), service=(0.0, *service))
        if it.coordinates:
            east, north = self.point(10)
            it = replace(it, coordinates=tuple((x + east, y + north) for x, y in it.coordinates))
        if "matrices" in self._features and n <= 3 and self.chance(0.25):
            costs = tuple(tuple(float(self.below(99)) for _ in nodes) for _ in nodes)
            it = replace(it, cost_matrix=costs)
        return replace(piece, instance=replace(it, vehicles=self.among(1, 3, 13)))


def _peak(instance: WireInstance, trip: Trip) -> int:
    return max(accumulate(instance.load[node] for node in trip))
