from collections import Counter

import pytest

from refdarp.harness.generators.edge_sampling import EdgeSampler
from refdarp.harness.generators.sampling import Sampler
from refdarp.harness.protocol.local import REFERENCE
from refdarp.harness.protocol.messages import OPERATIONS, Refusal, needs


@pytest.mark.parametrize("op", OPERATIONS)
def test_requests_are_valid_and_need_no_feature_that_is_not_offered(op):
    sampler = Sampler(1, features=())
    for request in (sampler.request(op, 4) for _ in range(100)):
        assert needs(request) == {op}
        assert not isinstance(REFERENCE.answer(request), Refusal)


def test_trips_reach_waiting_binding_rides_and_each_violation():
    sampler = Sampler(1)
    requests = [sampler.request("evaluate", 5) for _ in range(500)]
    results = [(each.instance, REFERENCE.answer(each)) for each in requests]
    waiting = [(i, result) for i, result in results if result.feasible and result.criteria.TWT > 0]
    assert sum(bool(set(i.max_ride) & set(each.timetable.R) - {0}) for i, each in waiting) > 20
    for name in "VTW", "VRT", "VC", "VTD":
        assert sum(getattr(result.criteria, name) > 0 for _, result in results) > 10


def drawn(op, count, **options):
    sampler = EdgeSampler(1, **options)
    return [sampler.request(op, 4) for _ in range(count)]


@pytest.mark.parametrize("op", OPERATIONS)
def test_edges_need_no_feature_that_is_not_offered(op):
    for request in drawn(op, 200, features=(), large=False):
        assert needs(request, REFERENCE.answer(request)) == {op}
        assert op == "dominance" or len(request.instance.max_ride) <= 4


def test_edges_reach_size_magnitude_and_fractions():
    instances = [each.instance for each in drawn("evaluate", 500, features=["matrices"])]
    assert 2 < sum(len(each.max_ride) > 16 for each in instances) < 20
    assert sum(max(each.earliest) > 1e8 for each in instances) > 10
    assert sum(max(each.load) > 2**16 for each in instances) > 10
    assert sum(any(bound % 1 for bound in each.earliest) for each in instances) > 30


def test_edges_lie_on_both_sides_of_the_tolerance():
    sides = Counter()
    for request in drawn("evaluate", 1000, features=(), large=False):
        table, latest = REFERENCE.answer(request).timetable, request.instance.latest
        late = [begin - latest[node] for node, begin in zip(table.node, table.B, strict=True)]
        sides.update(each > 1e-6 for each in late[1:-1] if 0.999e-6 < each < 1.001e-6)
    assert min(sides[True], sides[False]) >= 3


def test_edges_reach_every_fault_of_an_instance_or_a_trip():
    answers = map(REFERENCE.answer, drawn("load", 4000, large=False))
    assert len({each.code for each in answers if isinstance(each, Refusal)}) == 12
