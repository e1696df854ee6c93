from dataclasses import replace

from refdarp.paper.problem import Criteria
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition, split
from tests.paper.builders import line, refused

# One vehicle must wait between the requests, and two need not.
APART = line(1, 3, 2, 4, windows={1: (0, 1), 2: (50, 60)})
LIST = [1, 3, 2, 4]


def test_the_graph_has_an_arc_for_each_pair_of_delimiters():
    """SPLIT-1"""
    graph = split(APART, LIST).graph
    assert list(graph) == [0, 1, 2, 3, 4]
    assert [len(labels) for _, labels in graph.nodes(data="labels")] == [1, 0, 1, 0, 2]
    assert list(graph.edges(data="weight")) == [
        (0, 2, Criteria(TRT=1, TD=4)),
        (0, 4, Criteria(TRT=2, TD=55, TWT=47)),
        (2, 4, Criteria(TRT=1, TD=8)),
    ]


def test_each_last_label_is_a_split():
    """SPLIT-6"""
    whole, cut = split(APART, LIST).splits
    assert cut == Decomposition((2,), Criteria(TRT=2, TD=12))
    assert (whole.vehicles, cut.vehicles, cut.feasible) == (1, 2, True)
    assert (whole.trips(LIST), cut.trips(LIST)) == (((1, 3, 2, 4),), ((1, 3), (2, 4)))


def test_a_label_with_no_vehicle_is_not_extended():
    """SPLIT-2"""
    assert [each.cuts for each in split(replace(APART, vehicles=1), LIST).splits] == [()]


def test_feasible_only_drops_late_and_overlong_trips():
    """SPLIT-7"""
    for instance, nodes in (APART, [2, 4, 1, 3]), (replace(APART, max_duration=10), LIST):
        assert [each.feasible for each in split(instance, nodes).splits] == [False, True]
        assert [each.cuts for each in split(instance, nodes, feasible_only=True).splits] == [(2,)]
        assert split(replace(instance, vehicles=1), nodes, feasible_only=True).splits == ()


def test_the_label_limit_may_be_met_but_not_passed():
    assert len(split(APART, LIST, label_limit=2).splits) == 2
    with refused("label-limit", "Split needs more than 1 labels at position 4 of the list"):
        split(APART, LIST, label_limit=1)


def test_progress_is_told_at_each_delimiter():
    told = []
    split(APART, LIST, progress=lambda *step: told.append(step))
    assert told == [(2, 4), (4, 4)]


def test_the_default_label_limit_is_the_documented_one():
    assert DEFAULT_LABEL_LIMIT == 3000
