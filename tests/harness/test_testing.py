from dataclasses import replace
from functools import partial

import pytest

from refdarp.harness.testing import assert_agrees, assert_conforms
from refdarp.paper.evaluation import evaluate


class OnlyEvaluates:
    evaluate = staticmethod(evaluate)


class Lies:
    def evaluate(self, instance, trip, reading):
        truth = evaluate(instance, trip, reading)
        return replace(truth, cost=truth.cost + 0.001)


class Raises:
    def evaluate(self, instance, trip, reading):
        return 1 / 0


@pytest.mark.parametrize(
    "check", [partial(assert_conforms, only=["named", "limits"]), partial(assert_agrees, cases=100)]
)
def test_a_backend_is_judged_on_the_methods_that_it_has(check):
    check(OnlyEvaluates())
    with pytest.raises(AssertionError, match=r"field: +cost"):
        check(Lies())
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        check(Raises())
    with pytest.raises(AssertionError, match="no case"):
        check(object())
