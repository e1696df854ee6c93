"""A typed program and an adapter, both written against the first release. Never edit it."""

import sys
from collections.abc import Sequence
from typing import Any, assert_never

import refdarp
from refdarp.backends.protocol import Backend
from refdarp.backends.reference import ReferenceBackend
from refdarp.experiments.benchmarks import BENCHMARKS, load_instance
from refdarp.formats.instances import format_instance, read_instance
from refdarp.formats.plan_json import parse_plan_json
from refdarp.formats.route_lists import parse_route_lists
from refdarp.harness import messages as wire
from refdarp.harness.cases import golden_cases, question
from refdarp.harness.local import Local, replies
from refdarp.harness.verify import Verdict, judge


def listed(request: wire.Request) -> Sequence[int]:
    if isinstance(request, wire.Dominance | wire.Insertion):
        return ()
    if isinstance(request, wire.Load | wire.Split):
        return request.sequence
    if isinstance(request, wire.Evaluate):
        return request.trip
    assert_never(request)


def configured(options: dict[str, Any]) -> refdarp.Instance:
    return refdarp.build_instance(**options)


def use(path: str) -> tuple[float, int, Verdict]:
    instance: refdarp.Instance = load_instance("example")
    built: refdarp.Instance = refdarp.build_instance(
        vehicles=1,
        capacity=1,
        depot=(0, 0),
        depot_window=(0, 99),
        pickups=[(1, 0)],
        deliveries=[(2, 0)],
    )
    assert format_instance(read_instance(path)) == format_instance(instance)
    solution: refdarp.Solution = refdarp.solve(instance, "split", backend=BACKEND)
    assert parse_plan_json("[[1, 2]]", 1) == parse_route_lists("1 2", 1)
    result: refdarp.CheckResult = refdarp.check(built, refdarp.Plan.of([[1, 2]]))
    stops = sum(len(listed(question(case).request)) for case in golden_cases()[:5])
    return (
        solution.cost + result.cost,
        len(BENCHMARKS) + stops,
        judge(FIVE, question(golden_cases()[0])),
    )


BACKEND: Backend = ReferenceBackend()
FIVE = Local("five operations", BACKEND)

if __name__ == "__main__":
    for line in sys.stdin.buffer:
        assert b'"op":"feasible"' not in line and b'"fleet"' not in line
        sys.stdout.buffer.writelines(replies(FIVE, [line]))
        sys.stdout.flush()
