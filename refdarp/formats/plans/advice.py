"""What to tell a user whose program prints routes that we misread, or do not read at all."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from refdarp.checker.plan_check import check
from refdarp.fleet.problem import Problem
from refdarp.formats.plans.layout import PlanLayout
from refdarp.formats.plans.logs import clean
from refdarp.formats.plans.route_lines import is_complete, stops_of
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError

_LAST = 2**18  # characters of an output, in which routes are sought
_WHOLE = re.compile(r"(?<![0-9])(?<![0-9][.:])[0-9]{1,9}(?![0-9]|[.:][0-9])")
_KIND = "(?:pick|deliv|drop)"
_MARKED = re.compile(  # a request's number, with the kind of stop before it or after it
    rf"(?<![\w.])(?:[-+pd]|{_KIND}[a-z_ ]{{0,16}}\W{{0,3}})([0-9]{{1,9}})(?!\w|\.[0-9])"
    rf"|(?<![0-9.])([0-9]{{1,9}})(?:[-+](?![\w>])|[\W_]{{0,3}}[pd]\b"
    rf"|\W{{0,4}}[a-z]{{0,9}}\W{{0,4}}{_KIND})",
    re.IGNORECASE,
)
_NOT_SERVED = re.compile(
    r"\b(?:un(?:serv|assign|rout|schedul|plac|visit)|cannot|can't|could not|rejected|remaining)",
    re.IGNORECASE,
)


def numbering_hint(
    read: Callable[[PlanLayout], Plan | None], problem: Problem, layout: PlanLayout
) -> str:
    """Name the `--first-id` with which `read` gives feasible routes, or return an empty string."""
    last = 2 * problem.n
    hints = {
        replace(layout, first_id=1): f"1 to {last} are the stops",
        replace(layout, first_id=0): f"the stops are counted from 0 to {last - 1}",
    }
    for other, stops in hints.items():
        with suppress(InputError):
            plan = None if other == layout else read(replace(other, cost_pattern=None))
            is_whole = plan is not None and is_complete(stops_of(plan), problem)
            if plan and is_whole and check(problem, plan).routes_feasible:
                feasible = f"the routes are feasible if {stops} and every other number is a depot"
                return f"Try --first-id {other.first_id}: {feasible}."
    return ""


def looks_like_routes(text: str, n: int, logs: str = "") -> bool:
    """Return whether a text names both stops of most requests, in any layout.

    Counters do not count, and neither do lines like those of `logs`, which is output of the same
    program that is known to hold no unread route.

    >>> from refdarp.formats.plans.advice import looks_like_routes
    >>> looks_like_routes("Solution([Route([1, 3]), Route([2, 4])])", n=2)
    True
    >>> looks_like_routes("iteration 1\\niteration 2\\niteration 3\\niteration 4", n=2)
    False
    """
    known = set(map(_words, _lines(logs)))
    lines = [x for x in _lines(text) if _words(x) not in known and not _NOT_SERVED.search(x)]
    rows = [_without_counters([int(x) for x in _WHOLE.findall(line)], 2 * n) for line in lines]
    columns: dict[int, list[int]] = {}
    for row in rows:
        for k, number in enumerate(row):
            columns.setdefault(k, []).append(number)
    numbers = {x for column in columns.values() for x in _without_counters(column, max(n, 4))}
    by_node = sum(k in numbers and k + n in numbers for k in range(n + 1))
    marked = Counter(int(a or b) for line in lines for a, b in _MARKED.findall(line))
    by_request = sum(count > 1 for request, count in marked.items() if request <= n)
    listed_twice = {k for row in rows if _is_in_pairs(row, n) for k in row}
    return n > 1 and 2 * max(by_node, by_request, len(listed_twice)) > n


def _lines(text: str) -> list[str]:
    return [line for line in clean(text[-_LAST:]).split("\n") if line.strip()]


def _words(line: str) -> tuple[str, ...]:
    """Return what stays the same when a line is printed again with other numbers."""
    return tuple(dict.fromkeys(re.findall(r"[^\W\d]+|[^\w\s.-]", line)))


def _without_counters(numbers: Sequence[int], shortest: int) -> list[int]:
    """Drop each run of consecutive numbers that has at least the given length."""
    runs = (list(run) for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]))
    return [number for run in runs if len(run) < shortest for _, number in run]


def _is_in_pairs(row: Sequence[int], n: int) -> bool:
    """Return whether a line lists each of its requests twice, perhaps after a vehicle's number."""
    counts = (Counter(k for k in row[first:] if k) for first in (0, 1))
    return any(len(each) > 1 and set(each.values()) == {2} and max(each) <= n for each in counts)
