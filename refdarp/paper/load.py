"""Section 2.2: where a node list can be cut into trips."""

from collections.abc import Sequence
from itertools import accumulate

from refdarp.paper.problem import Instance, Node


def load_profile(instance: Instance, sequence: Sequence[Node]) -> list[int]:
    """Return f(λ), the passengers aboard after each node (§2.2, LOAD-1).

    Parameters
    ----------
    instance, sequence
        The data, and a list of its nodes. The list is not validated.

    Returns
    -------
    list of int
        One load for each node of the list.

    Examples
    --------
    >>> from refdarp.examples import two_requests
    >>> from refdarp.paper.load import load_profile
    >>> load_profile(two_requests, [1, 2, 3, 4])
    [1, 2, 1, 0]
    """
    return list(accumulate(instance.load[node] for node in sequence))


def delimiters(instance: Instance, sequence: Sequence[Node]) -> list[int]:
    """Return λ*: the positions, from 1, after which the vehicle is empty (§2.2, LOAD-2).

    >>> from refdarp.examples import two_requests
    >>> from refdarp.paper.load import delimiters
    >>> delimiters(two_requests, [1, 3, 2, 4])
    [2, 4]
    """
    profile = load_profile(instance, sequence)
    return [position for position, aboard in enumerate(profile, start=1) if aboard == 0]
