import pytest

from refdarp.harness.local import REFERENCE
from refdarp.harness.messages import OPERATIONS, Refusal, needs
from refdarp.harness.sampling import Sampler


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
