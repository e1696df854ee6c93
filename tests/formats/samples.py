"""What the tests of the formats share."""

from dataclasses import replace

import pytest
from hypothesis import strategies as st

from refdarp.experiments.benchmarks import example
from refdarp.harness.generators.strategies import instances
from refdarp.model.solution import Solution
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import evaluate

TRIPS = [(3, 4, 8, 9), (5, 10, 1, 6), (2, 7)]
AWKWARD_NAMES = ("=1+1", "$x^$ <b>&", "a;@b, # c", '"Zoë"\n\x1b[2J', "李 (1; 2)")
CLASSIC = """\
2 4 480 6 90
0 0 0 0 0 0 1440
1 -1.044 2.5 10 1 0 1440
2 3.25 0.546 10 2 60 75
3 4 5 10 -1 100 130
4 6 7 10 -2 0 1440
"""


def solution_of(instance, trips=TRIPS):
    evaluated = tuple(evaluate(instance, trip) for trip in trips)
    return Solution(trips=evaluated, fleet=instance.vehicles, method="split")


def named_example():
    return replace(example(), request_names=AWKWARD_NAMES)


@st.composite
def named_instances(draw):
    instance = draw(instances())
    names = st.lists(st.text(max_size=8), min_size=instance.n, max_size=instance.n)
    return replace(
        instance, name=draw(st.text(max_size=8)), request_names=tuple(draw(st.just([]) | names))
    )


def saved(folder, content, name="file.txt"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def refusal(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    return str(caught.value)
