"""Typed code that handles every case of a type of the first release. Never edit it."""

from typing import Literal, assert_never, get_args

import refdarp
from refdarp.solution import Method

METHODS: dict[Method, str] = {"split": "§2.3", "insertion": "§3", "memetic": "§5"}
assert set(get_args(Method)) == set(METHODS)


def method_of(solution: refdarp.Solution) -> Literal["split", "insertion", "memetic"]:
    return solution.method


def is_the_papers(solution: refdarp.Solution) -> bool:
    match solution.method:
        case "split" | "insertion":
            return True
        case "memetic":
            return False
        case other:
            assert_never(other)
