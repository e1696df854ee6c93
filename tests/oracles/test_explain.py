import pytest

from refdarp.oracles.explain import why_infeasible
from tests.paper.builders import line


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, None),
        (
            {"capacity": 2, "groups": (3,)},
            "After the pickup of request 1, 3 passengers are aboard: "
            "1 more than the capacity of 2.",
        ),
        (
            {"windows": {1: (0, 10), 2: (50, 60)}, "ride": 30, "request_names": ("Ann",)},
            "The ride of request 1 (Ann) is 9 too long: it takes at least 39, and the limit is 30. "
            "The cause: the pickup of request 1 (Ann) cannot be after 10; "
            "the delivery of request 1 (Ann) at node 2 cannot be before 50.",
        ),
        (
            {"max_duration": 11.999},
            "The trip is 0.001 too long: it takes at least 12, and the limit is 11.999. "
            "The cause: service and driving from the depot to the depot take 12.",
        ),
        (
            {"windows": {2: (50, 60)}, "return_window": (0, 52)},
            "The return to the depot is 4 late: it cannot be before 56, and its window closes at "
            "52. The cause: the delivery of request 1 at node 2 cannot be before 50; "
            "service and driving from node 2 to the depot take 6.",
        ),
    ],
)
def test_it_names_the_limit_the_amount_and_the_cause(fields, words):
    assert why_infeasible(line(2, 5, stop_time=1, **fields), [1, 2]) == words


def test_another_passengers_ride_limit_can_be_the_cause():
    instance = line(0, 0, 0, 0, windows={1: (0, 0), 4: (50, 60)}, ride=(20, 20))
    words = why_infeasible(instance, [1, 2, 3, 4])
    assert words.startswith("The ride of request 1 is 10 too long: it takes at least 30")
    assert "the ride of request 2 may take 20 at most" in words
