import pytest

from refdarp.oracles.enumeration import cut_places, enumerate_front
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Criteria
from tests.paper.builders import line


def squared(trip):
    return Criteria(TD=len(trip) ** 2)


def test_a_cut_parts_no_request():
    assert cut_places(line(*[0] * 6), [1, 2, 4, 5, 3, 6]) == [4]


def test_the_front_keeps_equal_cuts_and_fits_the_fleet():
    front = enumerate_front(line(*[0] * 6, vehicles=2), [1, 4, 2, 5, 3, 6], squared)
    assert front == {(): Criteria(TD=36), (2,): Criteria(TD=20), (4,): Criteria(TD=20)}


def test_a_long_list_is_refused_at_once():
    nodes = [node for request in range(1, 15) for node in (request, request + 14)]
    with pytest.raises(InputError, match="13 places to cut"):
        enumerate_front(line(*[0] * 28), nodes, squared)
