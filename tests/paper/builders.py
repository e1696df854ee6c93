"""Small instances for the tests of the paper and of the oracles."""

from contextlib import contextmanager

import pytest

from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance


def line(*places, windows=None, ride=1000, stop_time=0, groups=None, **fields):
    """Return an instance on a line: the depot at 0, then the pickups, then the deliveries.

    Whatever is not given is too wide to matter.
    """
    n, nodes = len(places) // 2, range(len(places) + 1)
    bounds = [(windows or {}).get(node, (0, 1000)) for node in nodes]
    groups = groups or (1,) * n
    defaults = {
        "vehicles": n,
        "capacity": 100,
        "max_duration": 1000,
        "max_ride": ride if isinstance(ride, tuple) else (ride,) * n,
        "coordinates": tuple((x, 0) for x in (0, *places)),
        "earliest": tuple(opens for opens, _ in bounds),
        "latest": tuple(closes for _, closes in bounds),
        "return_window": (0, 1000),
        "load": (0, *groups, *(-size for size in groups)),
        "service": (0,) + (stop_time,) * (2 * n),
    }
    return Instance(**defaults | fields)


@contextmanager
def refused(code, message, node=None):
    with pytest.raises(InputError) as caught:
        yield
    assert (caught.value.code, str(caught.value), caught.value.node) == (code, message, node)
