"""A smaller problem on which a solver fails in the same way."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.instance_json import format_instance_json, problem_from
from refdarp.harness.generators.shrinking import minimize, parts
from refdarp.judge.reference import MAX_ENUMERATED


def shrink(problem: Problem, still_fails: Callable[[Problem], bool]) -> None:
    """Offer smaller and smaller problems. The last one that `still_fails` accepts is the result.

    Only requests and vehicles are removed. No number changes, so the problem stays within the
    model that the solver was written for.
    """
    minimize(problem, _smaller, still_fails)


def without_requests(problem: Problem, dropped: Sequence[int]) -> Problem:
    """Return the problem without these requests. The other requests are numbered again.

    >>> from refdarp.examples import two_requests
    >>> from refdarp.judge.shrinking import without_requests
    >>> without_requests(two_requests, [1]).coordinates
    ((0.0, 0.0), (2.0, 0.0), (4.0, 0.0))
    """
    document = json.loads(format_instance_json(problem))
    requests = enumerate(document["requests"], start=1)
    kept = [request for k, request in requests if k not in dropped]
    return problem_from({**document, "requests": kept}, problem.name)


def _smaller(problem: Problem) -> Iterator[Problem]:
    for level in parts(problem.n):
        yield from (without_requests(problem, dropped) for dropped in level)
    if problem.n > MAX_ENUMERATED:  # then we could not tell whether fewer vehicles have a plan
        return
    if isinstance(problem, FleetInstance):
        for k in range(len(problem.types)):
            if others := problem.types[:k] + problem.types[k + 1 :]:
                yield replace(problem, types=others)
    else:
        for vehicles in range(1, min(problem.vehicles, problem.n + 1)):
            yield replace(problem, vehicles=vehicles)
