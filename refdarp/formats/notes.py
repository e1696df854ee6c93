"""Warnings about an input that was read, and may not mean what its author thinks."""

import warnings
from math import hypot

from refdarp.fleet.problem import Problem
from refdarp.formats.text import printable

_WIDEST_REGION = 10  # degrees


class InputNote(UserWarning):
    """The input was read as it stands, but it deserves a second look."""


def note(source: object, message: str) -> None:
    warnings.warn(f"{printable(str(source))}: {message}", InputNote, stacklevel=4)


def note_degrees(source: object, problem: Problem) -> None:
    """Warn if the coordinates are a small patch, far from the origin, that fits on the globe."""
    if problem.time_matrix is not None or problem.coordinates is None:
        return
    xs, ys = zip(*problem.coordinates, strict=True)
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    nearer, farther = sorted(max(map(abs, values)) for values in (xs, ys))
    fine = sum(value % 0.5 != 0 for value in (*xs, *ys))
    if (
        nearer <= 90
        and farther <= 180
        and 0 < extent <= _WIDEST_REGION
        and hypot(xs[0], ys[0]) > max(4 * extent, 2)
        and fine >= len(xs)
    ):
        note(
            source,
            f"coordinates such as [{xs[0]:g}, {ys[0]:g}] look like degrees, but were read as x and "
            "y, so that a whole degree takes 1 unit of time. For degrees, write each place in JSON "
            'as {"lat": ..., "lon": ...}, and give "speed_kmh"',
        )
