"""Find routes that have a line each among logs, with or without a label, and their cost."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple

from refdarp.fleet.problem import Problem
from refdarp.formats.plans.detection import parse_known
from refdarp.formats.plans.layout import USUAL, PlanLayout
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
_LETTERED_STOP = re.compile(r"\s*(?:[PDpd]\d|[Dd]epot\W+\d)")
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


def parsed(text: str, problem: Problem, layout: PlanLayout = USUAL) -> Plan | None:
    try:
        return parse_known(text, problem, layout)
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
    if label and _TWO_STOPS.match(label[4]):
        line = label[4]
    elif not _BARE.fullmatch(line):
        return ()
    return tuple(map(int, re.findall(r"[1-9]\d{0,8}", line)))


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


def end_to_end(lines: Sequence[str], problem: Problem, layout: PlanLayout = USUAL) -> Plan | None:
    """Return the last plan that stands on one line, with the depot between its routes."""
    for k in reversed(range(len(lines))):
        if line := _END_TO_END.fullmatch(lines[k].strip()):
            numbers = list(map(int, re.findall(r"\d{1,9}", line[1])))
            nodes = [layout.node(number, problem.n) for number in numbers]
            runs = groupby(nodes, lambda node: is_depot(node, problem.n))
            plan = Plan.of(tuple(run) for at_depot, run in runs if not at_depot)
            is_round = nodes[:1] == [0] and is_depot(nodes[-1], problem.n)
            if is_round and is_mostly_stops(plan, problem) and numbers != sorted(numbers):
                return replace(plan, cost=cost_near(lines, k, k, problem))
    return None


def in_labelled_lines(
    lines: Sequence[str], problem: Problem, layout: PlanLayout = USUAL
) -> Plan | None:
    """Return the last plan of lines such as `Route 2: 1 3`.

    `Route 2 loads: 1 0` is another series of lines. The series that looks most like a plan counts.
    """
    series: defaultdict[str, list[tuple[int, re.Match[str]]]] = defaultdict(list)
    for k in reversed(range(len(lines))):
        label = _LABELLED.match(lines[k])
        is_prose = label and label[4].lstrip()[:1].isalpha() and not _LETTERED_STOP.match(label[4])
        if label and (problem.request_names or not is_prose):
            series[re.sub(r"[\W\d]", "", label[1] + label[3]).lower()].append((k, label))
    plans, errors = [], []
    for words, labels in islice(series.items(), _MOST_TRIES):
        try:
            plans.append(_last_of_series(lines, labels, problem, layout))
        except InputError as error:
            if words in ("route", "trip", "vehicle", "tour"):
                errors.append(error)
    found = [plan for plan in plans if plan and stops_of(plan)]
    if errors and not any(is_mostly_stops(plan, problem) for plan in found):
        raise errors[0]
    return max(
        found,
        key=lambda plan: (is_complete(stops_of(plan), problem), is_mostly_stops(plan, problem)),
        default=None,
    )


class _RouteLine(NamedTuple):
    row: int
    text: str  # without a remark after the stops
    number: int | None  # of the label; only its order matters, and it may be a letter
    stops: set[int]


def _last_of_series(
    lines: Sequence[str],
    labels: Sequence[tuple[int, re.Match[str]]],
    problem: Problem,
    layout: PlanLayout,
) -> Plan | None:
    """Gather routes from the last line upwards, until one belongs to an earlier plan."""
    below: list[_RouteLine] = []
    before_restart = None  # the routes gathered when the numbering first started again
    labels = labels[: _MOST_TRIES + 4 * (problem.n + problem.vehicles)]
    for route in filter(None, (_route_in(row, label, problem, layout) for row, label in labels)):
        if _is_of_earlier_plan(route, below, lines, problem.n):
            below = before_restart or below
            break
        if not (before_restart or _counts_up(route, below) or _adjoins(route, below, lines)):
            before_restart = below.copy()
        below.append(route)
    if not below:
        return None
    plan = parse_known("\n".join(route.text for route in reversed(below)), problem, layout)
    return replace(plan, cost=cost_near(lines, below[-1].row, below[0].row, problem))


def _is_of_earlier_plan(
    route: _RouteLine, below: Sequence[_RouteLine], lines: Sequence[str], n: int
) -> bool:
    """Tell an earlier plan from a fault of the last plan, which may also repeat a stop."""
    if route.number is not None and any(route.number == each.number for each in below):
        return True
    served = set[int]().union(*(each.stops for each in below))
    in_same_list = route.number is not None and _adjoins(route, below, lines)
    continues = _counts_up(route, below) and (in_same_list or len(served) < 2 * n)
    return bool(served & route.stops) and not continues


def _counts_up(route: _RouteLine, below: Sequence[_RouteLine]) -> bool:
    numbers = [each.number for each in below if each.number is not None]
    return route.number is None or not numbers or route.number < numbers[-1]


def _adjoins(route: _RouteLine, below: Sequence[_RouteLine], lines: Sequence[str]) -> bool:
    return not below or not "".join(lines[route.row + 1 : below[-1].row]).strip()


def _route_in(
    row: int, label: re.Match[str], problem: Problem, layout: PlanLayout
) -> _RouteLine | None:
    """Read a labelled line. A line that starts with two stops must be a route."""
    line, is_meant = label[0], _TWO_STOPS.match(label[4])
    if is_meant and (remark := _AFTER_STOPS.search(label[4])) and not parsed(line, problem, layout):
        line = line.removesuffix(remark[0])
    plan = parse_known(line, problem, layout) if is_meant else parsed(line, problem, layout)
    if plan is None or (len(stops_of(plan)) == 1 and not is_meant):
        return None
    return _RouteLine(row, line, int(label[2], 36) if label[2] else None, set(stops_of(plan)))


def in_bare_lines(
    lines: Sequence[str], problem: Problem, layout: PlanLayout = USUAL
) -> tuple[int, Plan] | None:
    """Return the last plan of lines that hold only stops, and the line on which it ends."""
    rows: list[int] = []
    plan = Plan(())
    blocks = _blocks_from_the_end(lines, problem, layout)
    for block in islice(blocks, _MOST_TRIES + problem.vehicles):
        more = _last_routes([lines[k] for k in block], problem, layout)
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


def _blocks_from_the_end(
    lines: Sequence[str], problem: Problem, layout: PlanLayout
) -> Iterator[list[int]]:
    """Yield each run of lines whose numbers are mostly stops."""
    block: list[int] = []
    has_own_depots = layout.first_id is not None
    largest = 2 * problem.n + (2 * problem.vehicles if has_own_depots else 1)
    for k in reversed(range(len(lines))):
        numbers = re.findall(r"[1-9]\d*", lines[k]) if _BARE.fullmatch(lines[k]) else None
        if has_own_depots and numbers and len(numbers) > 2:
            numbers = numbers[1:-1]
        if numbers is not None and 3 * sum(int(x) > largest for x in numbers) <= len(numbers):
            block.append(k)
        elif block and lines[k].strip() not in ("", "0", "[]"):
            yield block[::-1]
            block = []
    if block:
        yield block[::-1]


def _last_routes(rows: Sequence[str], problem: Problem, layout: PlanLayout) -> Plan | None:
    """Read a run of lines. Leave out a row of counts above the routes, and earlier plans."""
    plan = parsed("\n".join(rows[-4 * (problem.n + problem.vehicles) :]), problem, layout)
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
    """Return the total cost stated after the routes, or else a single cost just before them."""
    by_distance = problem.time_matrix is None and problem.cost_matrix is None

    def costs(where: Iterable[int]) -> dict[int, re.Match[str]]:
        matches = ((k, _COST.fullmatch(lines[k][:200])) for k in where)
        return {k: m for k, m in matches if m and (by_distance or m[2].lower() == "cost")}

    after = list(costs(range(last + 1, len(lines))).values())
    # If each route has its own cost line, the total must have a word such as `total`.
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
