"""Small instances, written in a line or two."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from refdarp.harness.messages import WireInstance

OPEN = (0.0, 1000.0)


def road(
    *places: float,
    windows: Mapping[int, tuple[float, float]] | None = None,
    service: float = 0,
    groups: tuple[int, ...] = (),
    **changes: Any,
) -> WireInstance:
    """Put the pickups, then the deliveries, on a straight road with the depot at 0.

    No limit binds unless it is given.
    """
    n = len(places) // 2
    groups = groups or (1,) * n
    bounds = [(windows or {}).get(node, OPEN) for node in range(2 * n + 1)]
    instance = WireInstance(
        vehicles=n,
        capacity=sum(groups),
        max_duration=OPEN[1],
        max_ride=(OPEN[1],) * n,
        earliest=tuple(start for start, _ in bounds),
        latest=tuple(end for _, end in bounds),
        service=(0, *[service] * 2 * n),
        load=(0, *groups, *(-group for group in groups)),
        return_window=OPEN,
        coordinates=tuple((x, 0) for x in (0, *places)),
    )
    return replace(instance, **changes)


def network(*rows: tuple[float, ...], **changes: Any) -> WireInstance:
    """Like `road`, from the rows of a time matrix."""
    return road(*[0] * (len(rows) - 1), coordinates=None, time_matrix=rows, **changes)
