"""The plan among a program's logs.

This only finds where the plan stands. What the lines mean is for `formats.plans`, so that `judge`
reads whatever `check` does. Of several plans, the last counts.
"""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

from refdarp.fleet.problem import Problem
from refdarp.formats.plans import parse_plan
from refdarp.formats.plans.manifest import looks_like_timetable
from refdarp.formats.plans.ortools import looks_like_ortools
from refdarp.formats.plans.printout import looks_like_printout
from refdarp.formats.plans.reader import is_depot
from refdarp.formats.plans.res import looks_like_res
from refdarp.formats.plans.route_lines import (
    cost_near,
    end_to_end,
    has_logs,
    in_bare_lines,
    in_labelled_lines,
    is_complete,
    is_mostly_stops,
    last_labelled_route,
    parsed,
    stops_of,
    unread_route,
)
from refdarp.formats.text import NUMBER, quoted
from refdarp.judge.program import Run
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_STAMP = r"\d\d:\d\d:\d\d(?:[.,]\d+)?"
_LOG_PREFIX = re.compile(
    rf"^(?:(?:\[(?:[A-Za-z]+ ?|[^\]\n]{{0,12}}{_STAMP}[^\]\n]{{0,20}}| *[\d.]+ ?m?s)\]"
    rf"|\d{{4}}-\d\d-\d\d[ T]{_STAMP}Z?|(?:INFO|DEBUG)\b(?::[\w.]+:)?)[ :|-]*)+",
    re.MULTILINE,
)
_JSON_START = re.compile(r'\{\s*"|\[\s*[\[{]')
_MOST_FALSE_STARTS = 200


def plan_of(run: Run, problem: Problem) -> Plan | None:
    """Return the plan in `{plan}` or else on standard output, or None if there is no route.

    Raise `InputError` for what is plainly meant as a plan and cannot be read.
    """
    if isinstance(run.written, InputError):
        raise run.written
    if run.written is None:
        return find_plan(run.stdout, problem)
    try:
        plan = parse_plan(run.written, problem)
    except InputError:
        found = find_plan(run.written, problem)
        if found is None and len(re.findall(NUMBER, run.written)) >= 2 * problem.n:
            raise
        return found
    return plan if len(stops_of(plan)) > 1 else None


def find_plan(text: str, problem: Problem) -> Plan | None:
    r"""
    >>> log = "iteration 1\nRoute 1: 1 3\nRoute 2: 2 4\nbetter!\nRoute 1: 1 3 2 4\nCost 8\nbye"
    >>> plan = find_plan(log, two_requests)
    >>> [route.stops for route in plan.routes], plan.cost.value
    ([(1, 3, 2, 4)], 8.0)
    """
    # Far more than any format needs, so that a flood of logs costs little time.
    room = 1000 + 500 * problem.n
    if len(text) > 40 * room:
        with suppress(InputError):
            plan = find_plan(text[-40 * room :].partition("\n")[2], problem)
            if plan and is_complete(stops_of(plan), problem):
                return plan
    lines = [
        x if len(x) <= room or _JSON_START.search(x) else "..." for x in clean(text).split("\n")
    ]
    plan = _in_surest_form(lines, problem, room)
    if later := plan and _in_a_later_form(plan, lines, problem):
        return later
    depot_parts_it = plan and any(is_depot(stop, problem.n) for stop in stops_of(plan))
    if plan is None or (depot_parts_it and last_labelled_route(lines) is None):
        plan = end_to_end(lines, problem) or plan
    if plan is None and (line := unread_route(lines, problem)):
        message = f"{quoted(line)} is not a route such as `Route 1: 0 3 8 0`"
        raise InputError("bad-plan", message)
    return plan


def _in_a_later_form(plan: Plan, lines: Sequence[str], problem: Problem) -> Plan | None:
    """Return a whole plan that follows this one in another form, and does not just repeat it."""
    text = "\n".join(lines)
    ends = [end for _, end, value in json_values(text) if _has_routes(value)]
    if ends:
        rest = text[ends[-1] :].split("\n")
    elif (last := last_labelled_route(lines)) is not None:
        rest = list(lines[last + 1 :])
    else:
        return None
    try:
        later = find_plan("\n".join(rest), problem)
    except InputError:
        return None
    if later is None or not is_complete(stops_of(later), problem):
        return None
    before, after = ({route.stops for route in x.routes if route.stops} for x in (plan, later))
    if len(after) == 1 and last_labelled_route(rest) is None:
        # One list of all the stops may be a giant tour, or the order of some table.
        is_a_plan = end_to_end(rest, problem) or re.search(r"\[\s*\[", "".join(rest))
        if not is_a_plan or stops_of(later) == stops_of(plan):
            return None
    return None if before == after else later


def _in_surest_form(lines: Sequence[str], problem: Problem, most_lines: int) -> Plan | None:
    text = "\n".join(lines)
    whole = parsed(text, problem) if len(lines) <= most_lines else None
    if whole and is_complete(stops_of(whole), problem):
        with suppress(InputError):
            piece = _cut_out(text, lines, problem)
            if piece and stops_of(piece) == stops_of(whole):
                return replace(whole, cost=piece.cost)  # and not one from the logs
        return whole
    plan = _cut_out(text, lines, problem)
    if plan is None and whole and (is_mostly_stops(whole, problem) or not has_logs(lines)):
        plan = whole
    return plan if plan and len(stops_of(plan)) > 1 else None


def _cut_out(text: str, lines: Sequence[str], problem: Problem) -> Plan | None:
    if looks_like_printout(text):
        return parse_plan(text, problem)
    return (
        _in_ortools(text, lines, problem)
        or _in_json_object(text, problem)
        or _in_res(lines, problem)
        or _in_timetable(lines, problem)
        or in_labelled_lines(lines, problem)
        or _in_bare_numbers(text, lines, problem)
    )


def clean(text: str) -> str:
    """Drop colours, and the stamps that a logger puts before each line."""
    return _LOG_PREFIX.sub("", re.sub(r"\r+\n?", "\n", _COLOUR.sub("", text)).lstrip("\ufeff"))


def json_values(text: str) -> list[tuple[int, int, object]]:
    """Return where each outermost object or list of lists begins and ends, and its value."""
    found: list[tuple[int, int, object]] = []
    decoder, at, false_starts = json.JSONDecoder(), 0, 0
    while (start := _JSON_START.search(text, at)) and false_starts < _MOST_FALSE_STARTS:
        try:
            value, at = decoder.raw_decode(text, start.start())
            found.append((start.start(), at, value))
        except (ValueError, RecursionError):
            at, false_starts = start.end(), false_starts + 1
    return found


def _in_ortools(text: str, lines: Sequence[str], problem: Problem) -> Plan | None:
    if not looks_like_ortools(text):
        return None
    vehicles: set[str] = set()
    for k in reversed(range(len(lines))):
        if head := re.search(r"Route for vehicle (\d+)", lines[k], re.IGNORECASE):
            if head[1] in vehicles:  # an earlier plan ends here
                return parse_plan("\n".join(lines[k + 1 :]), problem)
            vehicles.add(head[1])
    return parse_plan(text, problem)


def _in_json_object(text: str, problem: Problem) -> Plan | None:
    for start, end, value in reversed(json_values(text)):
        if _has_routes(value):
            return parse_plan(text[start:end], problem)
    return None


def _has_routes(value: object) -> bool:
    keys = "routes", "trips"
    return isinstance(value, dict) and any(isinstance(value.get(key), list) for key in keys)


def _in_res(lines: Sequence[str], problem: Problem) -> Plan | None:
    last = next((k for k in reversed(range(len(lines))) if looks_like_res(lines[k])), None)
    if last is None:
        return None
    first = last
    while first and (looks_like_res(lines[first - 1]) or not lines[first - 1].strip()):
        first -= 1
    if first and re.fullmatch(NUMBER, lines[first - 1].strip()):
        first -= 1
    totals = re.compile(r"\s*(?:$|Total (?:duration|waiting time|transit time):)").match
    piece = [*lines[first : last + 1], *takewhile(totals, lines[last + 1 :])]
    return parse_plan("\n".join(piece), problem)


def _in_timetable(lines: Sequence[str], problem: Problem) -> Plan | None:
    headings = (k for k in reversed(range(len(lines))) if _is_timetable_heading(lines[k]))
    if (first := next(headings, None)) is None:
        return None
    mark = max(",;\t", key=lines[first].count)
    rows = takewhile(lambda row: row.count(mark) >= lines[first].count(mark), lines[first:])
    return parsed("\n".join(rows), problem)


def _is_timetable_heading(line: str) -> bool:
    return bool(re.fullmatch(r"[^\d:]*[,;\t][^\d:]*", line[:500])) and looks_like_timetable(line)


def _in_bare_numbers(text: str, lines: Sequence[str], problem: Problem) -> Plan | None:
    """Return the last list of lists, or else of lines, whose numbers look like stops."""
    last_row, in_rows = in_bare_lines(lines, problem) or (-1, None)
    for start, end, value in reversed(json_values(text)[-_MOST_FALSE_STARTS:]):
        plan = parsed(text[start:end], problem) if isinstance(value, list) else None
        if plan and is_mostly_stops(plan, problem):
            first, last = text.count("\n", 0, start), text.count("\n", 0, end)
            if in_rows is None or last >= last_row:
                return replace(plan, cost=cost_near(lines, first, last, problem))
            break
    return in_rows
