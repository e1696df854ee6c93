"""A smaller problem on which a solver fails in the same way."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.instance_json import format_instance_json, problem_from
from refdarp.judge.reference import MAX_ENUMERATED


def shrink(problem: Problem, still_fails: Callable[[Problem], bool]) -> None:
    """Offer ever smaller problems: the last one that `still_fails` took is the result.

    Requests go first, in ever shorter runs, and then vehicles. No number changes, so the problem
    keeps to the model that the solver was written for.
    """
    size = problem.n // 2
    while size:
        before, start = problem.n, 0
        while start < problem.n and problem.n > size:
            smaller = without_requests(problem, range(start + 1, start + size + 1))
            if still_fails(smaller):
                problem = smaller
            else:
                start += size
        size = size // 2 if size > 1 else int(1 < problem.n < before)
    # Only where enumeration can tell that a plan still exists.
    while problem.n <= MAX_ENUMERATED:
        if (fewer := next(filter(still_fails, _with_fewer_vehicles(problem)), None)) is None:
            break
        problem = fewer


def without_requests(problem: Problem, dropped: Sequence[int]) -> Problem:
    """
    >>> without_requests(two_requests, [1]).coordinates
    ((0.0, 0.0), (2.0, 0.0), (4.0, 0.0))
    """
    document = json.loads(format_instance_json(problem))
    requests = enumerate(document["requests"], start=1)
    kept = [request for k, request in requests if k not in dropped]
    return problem_from({**document, "requests": kept}, problem.name)


def _with_fewer_vehicles(problem: Problem) -> Iterator[Problem]:
    if isinstance(problem, FleetInstance):
        for k in range(len(problem.types) if len(problem.types) > 1 else 0):
            yield replace(problem, types=problem.types[:k] + problem.types[k + 1 :])
    else:
        for vehicles in range(1, min(problem.vehicles, problem.n + 1)):
            yield replace(problem, vehicles=vehicles)
