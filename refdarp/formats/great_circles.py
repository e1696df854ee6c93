"""Travel times between latitudes and longitudes, along great circles."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import asin, cos, dist, radians, sin

from refdarp.model.places import computed
from refdarp.paper.problem import Matrix

EARTH_RADIUS_KM = 6371.0088  # the mean radius


@dataclass(frozen=True)
class _GreatCircles:
    points: tuple[tuple[float, float], ...]  # longitude, latitude
    time_per_km: float

    @cached_property
    def _vectors(self) -> list[tuple[float, float, float]]:
        """The points on a sphere of diameter 1, where a chord is the sine of half its angle."""
        angles = ((radians(lon), radians(lat)) for lon, lat in self.points)
        return [(cos(b) * cos(a) / 2, cos(b) * sin(a) / 2, sin(b) / 2) for a, b in angles]

    def __call__(self, start: int, ends: Iterable[int], /) -> list[float]:
        vectors, scale = self._vectors, 2 * EARTH_RADIUS_KM * self.time_per_km
        here = vectors[start]
        return [scale * asin(min(dist(here, vectors[end]), 1.0)) for end in ends]


def great_circle_times(
    points: Iterable[tuple[float, float]], speed_kmh: float, *, in_seconds: bool = False
) -> Matrix:
    """Return the minutes, or seconds, between points given as (longitude, latitude).

    >>> from refdarp.formats.great_circles import great_circle_times
    >>> round(great_circle_times([(0, 0), (0, 1)], speed_kmh=60)[0][1], 1)
    111.2
    """
    ruler = _GreatCircles(tuple(points), (3600 if in_seconds else 60) / speed_kmh)
    return computed(ruler, len(ruler.points))
