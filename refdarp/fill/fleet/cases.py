"""The golden cases of the feature `mixed-fleet`: named, edge, generated and invalid."""

from collections.abc import Iterator

from refdarp.fill.drafts import Draft, filled
from refdarp.fill.fleet.edges import edge_requests
from refdarp.fill.fleet.invalid import invalid_requests
from refdarp.fill.fleet.named import named_requests
from refdarp.harness.generators.fleet_sampling import FleetSampler
from refdarp.harness.generators.route_sampling import RouteSampler
from refdarp.harness.generators.sampling import Sampler
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.cases import Case
from refdarp.harness.protocol.feasibility import is_disputable

_GENERATED = {"feasible": 60, "evaluate": 30, "dominance": 10, "split": 25, "insertion": 30}
_RULES = {
    "feasible": "FLEET-3 FLEET-4",
    "evaluate": "FLEET-3 FLEET-4 FLEET-6",
    "dominance": "FLEET-9",
    "split": "FLEET-7 FLEET-8 FLEET-9 FLEET-10",
    "insertion": "FLEET-11 FLEET-12",
}


def fleet_cases() -> Iterator[Case]:
    return filled("fleet", named_requests, edge_requests, _generated, invalid_requests)


def _generated() -> Iterator[Draft]:
    for op, count in _GENERATED.items():
        requests = _routes() if op == "feasible" else _others(op)
        for number, request in zip(range(1, count + 1), requests, strict=False):
            yield Draft(f"generated-{number:03}", _RULES[op], "A random input.", request)


def _routes() -> Iterator[wire.Request]:
    routes, fleets = RouteSampler("fleet"), FleetSampler("feasible")
    while True:
        if not is_disputable(request := fleets.mixed(routes.draw(5).request)):
            yield request


def _others(op: str) -> Iterator[wire.Request]:
    sampler, fleets = Sampler(f"fleet {op}"), FleetSampler(op)
    while True:
        yield fleets.mixed(sampler.request(op, 4 if op == "split" else 6))
