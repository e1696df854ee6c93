"""Routes that stand a line each among logs, with a label or without, and the cost beside them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from refdarp.fleet.problem import Problem
from refdarp.formats.plans import parse_plan
from refdarp.formats.plans.reader import is_depot
from refdarp.formats.text import NUMBER, claim
from refdarp.model.plan import Claim, Plan
from refdarp.paper.errors import InputError

_MOST_TRIES = 200  # lines that turn out to be no route
_LABELLED = re.compile(
    r"\s*((?:route|trip|vehicle|tour)(?![a-z]))\W{0,3}((?-i:[A-Z])\b|\d{0,9})([^:(]*)[^:]*:(.*)",
    re.IGNORECASE,
)
_TWO_STOPS = re.compile(r"[\s\[(]*(?:\d+[\s,;(>→-]+[PDpd+]?\d|\d+\+(?!\S)|[PDpd]\d+\b)")
_BY_REQUEST = re.compile(r"\s*[PDpd]\d")
_END_TO_END = re.compile(
    r"(?:[^\d:]*(?:solution|plan|best|final|routes)[^\d:]*:)?([\d\s,;>→\[\]-]+)", re.IGNORECASE
)
_AFTER_STOPS = re.compile(r"[\s,;]+[(|\[]?\s*(?![PDpd]\d)[A-Za-z].*")
_BARE = re.compile(r"[\s\[(]*\d{1,9}(?:(?:[\s,;→]|->|-(?=\d)|- )++\d{1,9})+[\s,;\])]*")
_COST = re.compile(
    rf"\W*((?:(?:total|final|best|routing|solution) )*)(cost|distance)[\s:=,;]+({NUMBER})\W*",
    re.IGNORECASE,
)
_KEY_AND_VALUE = re.compile(rf"\s*(?:[A-Za-z ]+[:= ]\s*{NUMBER}\s*)?")


def parsed(text: str, problem: Problem) -> Plan | None:
    try:
        return parse_plan(text, problem)
    except InputError:
        return None


def stops_of(plan: Plan) -> list[int]:
    return [stop for route in plan.routes for stop in route.stops]


def is_complete(stops: Iterable[int], problem: Problem) -> bool:
    return sorted(stops) == list(range(1, 2 * problem.n + 1))


def is_mostly_stops(plan: Plan, problem: Problem) -> bool:
    """Tell routes with no label from a table of other numbers."""
    stops = stops_of(plan)
    real = [stop for stop in stops if 1 <= stop <= 2 * problem.n]
    return len(set(real)) > problem.n and 4 * len(real) >= 3 * len(stops)


def has_logs(lines: Sequence[str]) -> bool:
    return any(re.search("[A-Za-z]", line) and not _COST.fullmatch(line) for line in lines)


def listed_stops(line: str) -> tuple[int, ...]:
    """Return the numbers of a line that looks like a route, whatever the instance."""
    label = _LABELLED.match(line := line[:10_000])
    stops = label[4] if label and _TWO_STOPS.match(label[4]) else line * bool(_BARE.fullmatch(line))
    return tuple(map(int, re.findall(r"[1-9]\d{0,8}", stops)))


def last_labelled_route(lines: Sequence[str]) -> int | None:
    rows = reversed(range(len(lines)))
    return next((k for k in rows if _LABELLED.match(lines[k]) and listed_stops(lines[k])), None)


def unread_route(lines: Sequence[str], problem: Problem) -> str | None:
    """Return the first of the labelled lines, if between them they mention every stop."""
    labels = [label for line in lines if (label := _LABELLED.match(line))]
    numbers = [set(re.findall(r"(?<![\d.])\d+(?![\d.])", label[4])) for label in labels]
    stops = {str(stop) for stop in range(1, 2 * problem.n + 1)}
    routes = [(x[0], found) for x, found in zip(labels, numbers, strict=True) if len(found) > 1]
    mentioned = set().union(*(found for _, found in routes))
    return routes[0][0].strip() if problem.n > 1 and stops <= mentioned else None


def end_to_end(lines: Sequence[str], problem: Problem) -> Plan | None:
    """Return the last plan that is one line from depot to depot, which also parts its routes."""
    for k in reversed(range(len(lines))):
        if line := _END_TO_END.fullmatch(lines[k].strip()):
            nodes = list(map(int, re.findall(r"\d{1,9}", line[1])))
            runs = groupby(nodes, lambda node: is_depot(node, problem.n))
            plan = Plan.of(tuple(run) for at_depot, run in runs if not at_depot)
            is_round = nodes[:1] == [0] and is_depot(nodes[-1], problem.n)
            if is_round and is_mostly_stops(plan, problem) and nodes != sorted(nodes):
                return replace(plan, cost=cost_near(lines, k, k, problem))
    return None


def in_labelled_lines(lines: Sequence[str], problem: Problem) -> Plan | None:
    """Return the last plan of lines such as `Route 2: 1 3`.

    `Route 2 loads: 1 0` is another series of lines. The series that looks most like a plan counts.
    """
    series: defaultdict[str, list[tuple[int, re.Match[str]]]] = defaultdict(list)
    for k in reversed(range(len(lines))):
        label = _LABELLED.match(lines[k])
        is_prose = label and label[4].lstrip()[:1].isalpha() and not _BY_REQUEST.match(label[4])
        if label and (problem.request_names or not is_prose):
            series[re.sub(r"[\W\d]", "", label[1] + label[3]).lower()].append((k, label))
    plans, errors = [], []
    for words, labels in islice(series.items(), _MOST_TRIES):
        try:
            plans.append(_last_of_series(lines, labels, problem))
        except InputError as error:
            errors += [error] * (words in ("route", "trip", "vehicle", "tour"))
    found = [plan for plan in plans if plan and stops_of(plan)]
    if errors and not any(is_mostly_stops(plan, problem) for plan in found):
        raise errors[0]
    return max(
        found,
        key=lambda plan: (is_complete(stops_of(plan), problem), is_mostly_stops(plan, problem)),
        default=None,
    )


def _last_of_series(
    lines: Sequence[str], labels: Sequence[tuple[int, re.Match[str]]], problem: Problem
) -> Plan | None:
    """Gather routes from the end, back to where an earlier plan ends."""
    taken: dict[int, str] = {}
    numbers: list[int] = []
    served: set[int] = set()
    seam = -1  # where the numbers start again across a log line, as those of a new plan do
    for k, label in labels[: _MOST_TRIES + 4 * (problem.n + problem.vehicles)]:
        line, stops = _route_in(lines[k], label[4], problem)
        if stops is None:
            continue
        number = int(label[2], 36) if label[2] else None  # only its order matters, and it may be B
        in_order = not numbers or number is None or number < numbers[-1]
        adjoins = not "".join(lines[k + 1 : next(reversed(taken), 0)]).strip()
        belongs = in_order and ((adjoins and number is not None) or len(served) < 2 * problem.n)
        if number in numbers or (served & stops and not belongs):
            taken = {row: route for row, route in taken.items() if row > seam}
            break
        if not (in_order or adjoins):
            seam = max(seam, k)
        taken[k] = line
        numbers += [] if number is None else [number]
        served |= stops
    if not taken:
        return None
    plan = parse_plan("\n".join(reversed(taken.values())), problem)
    return replace(plan, cost=cost_near(lines, min(taken), max(taken), problem))


def _route_in(line: str, after_label: str, problem: Problem) -> tuple[str, set[int] | None]:
    """Return the line without a remark after its stops, and these, or None if it is no route."""
    is_meant = _TWO_STOPS.match(after_label) is not None
    if is_meant and (remark := _AFTER_STOPS.search(after_label)) and not parsed(line, problem):
        line = line.removesuffix(remark[0])
    plan = parse_plan(line, problem) if is_meant else parsed(line, problem)
    if plan is None or (len(stops_of(plan)) == 1 and not is_meant):
        return line, None
    return line, set(stops_of(plan))


def in_bare_lines(lines: Sequence[str], problem: Problem) -> tuple[int, Plan] | None:
    """Return the last plan of lines that hold only stops, and the line on which it ends."""
    rows: list[int] = []
    plan = Plan(())
    for block in islice(_blocks_from_the_end(lines, problem.n), _MOST_TRIES + problem.vehicles):
        more = _last_routes([lines[k] for k in block], problem)
        if more is None:
            continue
        overlaps = not set(stops_of(more)).isdisjoint(stops_of(plan))
        if overlaps and is_mostly_stops(plan, problem):
            break
        if overlaps:  # what was gathered is too little for a plan
            rows, plan = [], Plan(())
        rows, plan = [*block, *rows], Plan(more.routes + plan.routes)
        if len(set(stops_of(plan))) >= 2 * problem.n:
            break
    if not is_mostly_stops(plan, problem):
        return None
    return rows[-1], replace(plan, cost=cost_near(lines, rows[0], rows[-1], problem))


def _blocks_from_the_end(lines: Sequence[str], n: int) -> Iterator[list[int]]:
    """Yield each run of lines whose numbers are mostly stops."""
    block: list[int] = []
    for k in reversed(range(len(lines))):
        numbers = re.findall(r"[1-9]\d*", lines[k]) if _BARE.fullmatch(lines[k]) else None
        if numbers is not None and 3 * sum(int(x) > 2 * n + 1 for x in numbers) <= len(numbers):
            block.append(k)
        elif block and lines[k].strip() not in ("", "0", "[]"):
            yield block[::-1]
            block = []
    if block:
        yield block[::-1]


def _last_routes(rows: Sequence[str], problem: Problem) -> Plan | None:
    """Read a run of lines, less a row of counts above the routes, or earlier plans."""
    plan = parsed("\n".join(rows[-4 * (problem.n + problem.vehicles) :]), problem)
    if plan is None:
        return None
    for first in reversed(range(len(plan.routes))):
        before, after = Plan(plan.routes[:first]), Plan(plan.routes[first:])
        if is_complete(stops_of(after), problem):
            earlier = set(stops_of(before))
            has_ride = any(request + problem.n in earlier for request in earlier)
            if not has_ride or len(earlier) >= 2 * problem.n:
                return plan if not earlier else after
            break
    return plan


def cost_near(lines: Sequence[str], first: int, last: int, problem: Problem) -> Claim | None:
    """Return the total that follows the routes, or else the only one, if it leads into them."""
    by_distance = problem.time_matrix is None and problem.cost_matrix is None

    def costs(where: Iterable[int]) -> dict[int, re.Match[str]]:
        matches = ((k, _COST.fullmatch(lines[k][:200])) for k in where)
        return {k: m for k, m in matches if m and (by_distance or m[2].lower() == "cost")}

    after = list(costs(range(last + 1, len(lines))).values())
    # Where routes have costs of their own, only one that is called a total is that.
    by_route = bool(costs(range(first, last)))
    totals = [match for match in after if match[1]] or ([] if by_route else after)
    if not after and len(before := costs(range(first))) == 1:
        ((k, match),) = before.items()
        above = "\n".join(lines[:k]).rstrip().rpartition("\n")[2]
        ends_a_plan = _LABELLED.match(above) or _BARE.fullmatch(above)
        leads_in = all(map(_KEY_AND_VALUE.fullmatch, lines[k + 1 : first]))
        totals = [match] if leads_in and not ends_a_plan and (match[1] or not by_route) else []
    named = [match for match in totals if match[2].lower() == "cost"] or totals
    return claim(named[-1][3], 0) if named else None
