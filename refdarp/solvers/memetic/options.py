"""Checks on the options that the search and the exact method share."""

from math import inf

from refdarp.paper.errors import InputError


def validate_seconds(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < inf:
        raise InputError("bad-option", f"seconds is {seconds}, not a finite number above 0")


def validate_seed(seed: int) -> None:
    if not isinstance(seed, int) or seed < 0:
        raise InputError("bad-option", f"the seed is {seed}, not a whole number from 0 up")
