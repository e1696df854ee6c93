"""Route tests with one mistake each, which suite 2 does not show and suite 3 does."""

import json
from math import floor

import pytest

from refdarp.harness.generators.fuzz_requests import Draws
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.cases import golden_cases, question, select
from refdarp.harness.protocol.feasibility import clear_verdict, is_disputable
from refdarp.harness.protocol.restrictions import RESTRICTIONS, broken
from tests.harness.route_testers import HONEST, Route, bellman_ford

SUITE = golden_cases(suite=3)
VARIED = select(SUITE, ["varied"])
EARLIER = select(SUITE, ["limits", "routes"])


def failed(test, cases):
    """Return the names of the cases without a time matrix on which the verdict is wrong."""
    return {
        case.id.split("/")[-1]
        for case in cases
        if (it := case.request["instance"])["coordinates"]
        and test(dict(it), case.request["trip"]) != case.expected["result"]["feasible"]
    }


def honest(it, trip):
    return bellman_ford(Route(it, trip))["feasible"]


def misreading(field, value):
    return lambda it, trip: honest(it | {field: value(it)}, trip)


def halves(it):
    n = len(it["max_ride"])
    return it["service"][1 : n + 1], it["service"][n + 1 :]


def rides_less_the_delivery_service(it):
    return [L + d - p for L, p, d in zip(it["max_ride"], *halves(it), strict=True)]


def costs_as_times(it, trip):
    route = Route(it, trip)
    if costs := it["cost_matrix"]:
        route.t = [costs[i][j] for i, j in zip(route.nodes, route.nodes[1:], strict=False)]
    return bellman_ford(route)["feasible"]


def tightens_and_keeps_its_verdict(it, trip):
    """Tighten both ends of each time window. Check the windows only before pickups are delayed."""
    r = Route(it, trip)
    for p, d, L in r.rides:
        direct = r.distance(r.nodes[p], r.nodes[d]) + r.s[p]
        r.e[p], r.l[p] = max(r.e[p], r.e[d] - L - r.s[p]), min(r.l[p], r.l[d] - direct)
        r.e[d], r.l[d] = max(r.e[d], r.e[p] + direct), min(r.l[d], r.l[p] + r.s[p] + L)
    times = list(r.e)
    r.push(times, 0)
    if any(time > latest + 1e-6 for time, latest in zip(times, r.l, strict=True)):
        return False
    if all(times[d] - times[p] - r.s[p] <= L + 1e-6 for p, d, L in r.rides):
        return honest(it, trip)
    r.l[1:-1] = [1e6] * len(trip)
    return bellman_ford(r)["feasible"]


MISTAKES = {
    "depot-far-away depot-nearby": misreading(
        "coordinates", lambda it: [(0, 0), *it["coordinates"][1:]]
    ),
    "long-delivery-service short-delivery-service": misreading(
        "service", lambda it: [0, *halves(it)[0] * 2]
    ),
    "ride-after-short-service ride-after-long-service": misreading(
        "max_ride", rides_less_the_delivery_service
    ),
    "fractional-service": misreading("service", lambda it: [*map(floor, it["service"])]),
    "fractional-start": misreading("earliest", lambda it: [*map(floor, it["earliest"])]),
    "return-opens-too-late": misreading("return_window", lambda it: (0, it["return_window"][1])),
    "several-vehicles": misreading("capacity", lambda it: it["capacity"] * it["vehicles"]),
    "late-after-midnight": misreading(
        "latest", lambda it: [end if end < 1440 else 1e6 for end in it["latest"]]
    ),
    "on-time-after-midnight": misreading(
        "latest", lambda it: [min(end, 1440) for end in it["latest"]]
    ),
    "cheap-but-too-long costly-but-feasible": costs_as_times,
}


@pytest.mark.parametrize("names", MISTAKES)
def test_a_mistake_that_suite_2_misses_fails_its_own_cases(names):
    assert failed(MISTAKES[names], EARLIER) == set()
    assert failed(MISTAKES[names], VARIED) >= set(names.split())


def test_a_verdict_that_is_kept_after_a_delay_is_caught_despite_tightening():
    test, cases = tightens_and_keeps_its_verdict, select(VARIED, ["*-despite-tightening"])
    assert failed(test, select(EARLIER, ["limits"])) == set()
    assert failed(test, cases) == {f"{x}-late-despite-tightening" for x in ("pickup", "delivery")}
    assert not any(broken(question(case).request, RESTRICTIONS) for case in cases)


@pytest.mark.parametrize("name", HONEST)
def test_a_correct_route_test_passes(name):
    assert failed(lambda it, trip: HONEST[name](Route(it, trip))["feasible"], VARIED) == set()


def test_every_verdict_is_clear():
    for asked in map(question, VARIED):
        assert not is_disputable(asked.request)
        assert clear_verdict(asked.request.seen(), asked.request.trip) is asked.expected.feasible


def test_fuzz_varies_the_depot_and_the_service_times_too():
    draws = Draws(0, wire.HelloResult(protocol=1, operations=("feasible",)), large=False)
    lines = (wire.request_line("", draws.request("feasible", 3)) for _ in range(30))
    instances = [json.loads(line)["instance"] for line in lines]
    assert any(it["coordinates"][0] != [0, 0] for it in instances)
    assert any(pickups != deliveries for pickups, deliveries in map(halves, instances))
