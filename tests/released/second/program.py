"""A typed program, an adapter and a solver, written against commit 6cc6a03. Never edit it."""

import sys
from collections.abc import Sequence
from typing import Any, assert_never

from hypothesis.strategies import SearchStrategy

import refdarp
from refdarp.formats.bookings import BookingOptions, read_bookings
from refdarp.harness.cases import golden_cases, question
from refdarp.harness.fleet.strategies import fleets
from refdarp.harness.local import REFERENCE, replies
from refdarp.harness.strategies import instances
from refdarp.harness.testing import assert_agrees, assert_conforms
from refdarp.harness.verify import Report, Verdict, judge, verify
from refdarp.paper.evaluation import evaluate
from refdarp.solution import AnyMethod

FLEETS: SearchStrategy[refdarp.FleetInstance] = fleets()
INSTANCES: SearchStrategy[refdarp.Instance] = instances()
CAR: dict[str, Any] = {"name": "car", "count": 2, "capacity": {"seat": 3}}


class OnlyEvaluates:
    def evaluate(
        self, instance: refdarp.Instance, trip: Sequence[int], reading: refdarp.Reading = "standard"
    ) -> refdarp.Evaluation:
        return evaluate(instance, trip, reading)


def proves(method: AnyMethod) -> bool:
    match method:
        case "split" | "insertion" | "memetic":
            return False
        case "exact":
            return True
        case other:
            assert_never(other)


def plan_a_day() -> tuple[float, float]:
    fleet: refdarp.FleetInstance = refdarp.build_instance(
        [CAR, {"name": "van", "count": 1, "capacity": {"seat": 1, "wheelchair": 1}}],
        depot=(0, 0),
        depot_window=(0, 600),
        pickups=[(1, 0)],
        deliveries=[(5, 0)],
        loads=[{"wheelchair": 1}],
    )
    solution: refdarp.Solution = refdarp.solve(fleet, allow_unserved=True)
    assert not proves(solution.method) and list(solution.by_vehicle) == [3]
    booked: refdarp.Problem = read_bookings(
        "setting.json", "bookings.csv", BookingOptions(service=2)
    ).problem
    result: refdarp.CheckResult = refdarp.check(booked, refdarp.read_plan("plan.csv", booked))
    assert result.feasible
    return solution.cost, result.cost


def use_the_harness() -> tuple[Report, Verdict]:
    assert_conforms(OnlyEvaluates(), only=["named"])
    assert_agrees(OnlyEvaluates(), cases=20, seed=0)
    cases = golden_cases(suite=2)[:20]
    return verify(REFERENCE, cases), judge(REFERENCE, question(cases[0]))


if __name__ == "__main__":
    if sys.argv[1:]:
        problem = refdarp.load_problem(sys.argv[1])
        plan = refdarp.solve(problem)
        for vehicle, trip in plan.by_vehicle.items() if plan.feasible else ():
            print(f"Vehicle {vehicle}:", *trip.nodes)
    else:
        for line in sys.stdin.buffer:
            sys.stdout.buffer.writelines(replies(REFERENCE, [line]))
            sys.stdout.flush()
