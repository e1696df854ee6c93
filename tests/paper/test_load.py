from refdarp.paper.load import delimiters, load_profile
from tests.paper.builders import line

GROUPS = line(1, 2, 3, 4, 5, 6, groups=(1, 2, 3), capacity=1)


def test_the_load_counts_passengers_whatever_the_capacity():
    """LOAD-1"""
    assert load_profile(GROUPS, [1, 2, 5, 4, 3, 6]) == [1, 3, 1, 0, 3, 0]


def test_delimiters_count_from_one():
    """LOAD-2"""
    assert delimiters(GROUPS, [1, 2, 5, 4, 3, 6]) == [4, 6]
