"""The many cases of `feasible`: random routes near their limits, and the published routes."""

from collections.abc import Iterator

from msgspec.structs import replace

from refdarp.experiments.benchmarks import BENCHMARKS, SOURCES
from refdarp.harness.generators.dice import Dice
from refdarp.harness.generators.route_sampling import RouteSampler
from refdarp.harness.protocol.cases import (
    Benchmark,
    Case,
    PublishedRoute,
    benchmark_instance,
    make_case,
    published_trips,
)
from refdarp.harness.protocol.editing import moved, pickups_come_first
from refdarp.harness.protocol.feasibility import clear_verdict
from refdarp.harness.protocol.messages import Feasible
from refdarp.paper.problem import Instance, Trip

_ROUTES = 540
_LATE_OPENINGS = 24
_RULES = ("PROB-6", "EVAL-8")
_LIMITS = {
    "window": "a window",
    "ride": "the ride limit",
    "duration": "the trip limit",
    "return": "the last time of return",
    "opening": "the depot's opening",
    "capacity": "the capacity",
}
_OUTCOMES = {"kept": "is just kept", "met": "is met exactly", "broken": "cannot be kept"}
_MOVES_TRIED = 30


def route_cases() -> Iterator[Case]:
    sampler = RouteSampler("feasible/routes")
    for number in range(1, _ROUTES + _LATE_OPENINGS + 1):
        request, aim = sampler.draw() if number <= _ROUTES else sampler.draw_late_opening(4)
        about = "A piece of a good route"
        if aim == "moved":
            about += ", with a stop moved"
        elif aim != "cut":
            limit, outcome = aim.split("-")
            about += f", with {_LIMITS[limit]} drawn in until it {_OUTCOMES[outcome]}"
        yield make_case(f"feasible/routes/{number:03}-{aim}", f"{about}.", _RULES, request)


def published_route_cases() -> Iterator[Case]:
    """Yield each route of Cordeau and Laporte's solutions, and two variations of it."""
    for name in (name for name in BENCHMARKS if f"{name}.res" in SOURCES):
        benchmark, solution = Benchmark(name, SOURCES[name].sha256), SOURCES[f"{name}.res"].sha256
        fields = benchmark_instance(benchmark)
        instance = fields.validated()
        for number, trip in enumerate(published_trips(benchmark, solution), start=1):
            for move in _moves(instance, trip, f"{name}-{number}") if trip else ():
                case_id = f"feasible/benchmark/{name}-{number}"
                about, stops = f"Route {number} of the published {name}", trip
                if move:
                    case_id += f"-{move[0]}-to-{move[1]}"
                    about, stops = f"{about}, with a stop moved", moved(trip, *move)
                case = make_case(case_id, f"{about}.", _RULES, Feasible(fields, stops))
                source = replace(benchmark, route=PublishedRoute(solution, number, move))
                yield replace(case, benchmark=source, request={"op": "feasible"})


def _moves(instance: Instance, trip: Trip, seed: str) -> list[tuple[int, int] | None]:
    """Return no move, then one that leaves the route feasible and one that does not, if found."""
    dice = Dice(seed)
    found: dict[bool, tuple[int, int]] = {}
    for _ in range(_MOVES_TRIED):
        source = dice.below(len(trip))
        target = source + dice.among(-2, -1, 1, 2)
        if 0 <= target < len(trip) and len(found) < 2:
            stops = moved(trip, source, target)
            verdict = (
                clear_verdict(instance, stops) if pickups_come_first(stops, instance.n) else None
            )
            if verdict is not None:
                found.setdefault(verdict, (source, target))
    return [None, *found.values()]
