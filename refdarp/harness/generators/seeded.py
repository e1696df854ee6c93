"""Random draws that repeat."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Seeded:
    """A base for samplers. Only `Random.random` is the same in every version of Python."""

    def __init__(self, seed: int | str) -> None:
        self._random = Random(seed).random

    def _chance(self, probability: float) -> bool:
        return self._random() < probability

    def _below(self, bound: int) -> int:
        return int(self._random() * bound)

    def _between(self, low: int, high: int) -> int:
        return low + self._below(high - low + 1)

    def _pick(self, options: Sequence[T]) -> T:
        return options[self._below(len(options))]

    def _shuffled(self, items: Sequence[int]) -> tuple[int, ...]:
        return tuple(sorted(items, key=lambda _: self._random()))
