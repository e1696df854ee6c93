"""Random choices that are the same for a seed in every version of Python."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Makes every choice from `Random.random`, the only method that Python keeps stable."""

    def __init__(self, seed: int | str) -> None:
        self._random = Random(seed).random

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def below(self, bound: int) -> int:
        return int(self._random() * bound)

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def among(self, *choices: T) -> T:
        return choices[self.below(len(choices))]

    def shuffled(self, items: Sequence[int]) -> tuple[int, ...]:
        return tuple(sorted(items, key=lambda _: self._random()))

    def point(self, reach: int) -> tuple[float, float]:
        x, y = (round(reach * (2 * self._random() - 1), 3) for _ in range(2))
        return x, y
