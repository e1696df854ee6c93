"""Read plans and write solutions. The content tells the format on reading."""

import re
from collections.abc import Callable
from pathlib import Path

from refdarp.formats.files import check_writable, naming, read_text, write_atomically
from refdarp.formats.json_text import format_json, looks_like_json
from refdarp.formats.plan_json import parse_plan_json
from refdarp.formats.res import format_res, looks_like_res, parse_res
from refdarp.formats.results import solution_json
from refdarp.formats.route_lists import format_vrplib, parse_route_lists
from refdarp.formats.text import without_comment_lines
from refdarp.formats.timetable_csv import (
    format_timetable_csv,
    looks_like_timetable,
    parse_timetable_csv,
)
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance
from refdarp.plan import Plan
from refdarp.solution import Solution

_WRITERS: dict[str, Callable[[Instance, Solution], str]] = {
    ".json": lambda instance, solution: format_json(solution_json(instance, solution)) + "\n",
    ".res": lambda _, solution: format_res(solution),
    ".sol": lambda _, solution: format_vrplib(solution),
    ".csv": format_timetable_csv,
}
_PRINTED_LISTS = re.compile(r"\s*\[[^\[\]{]*]\s*\[")  # `[1, 2]` on each line is not JSON


def read_plan(path: str | Path, instance: Instance) -> Plan:
    """Read routes and the numbers claimed for them. Whether they are right is for `check`."""
    text = without_comment_lines(read_text(path, any_code_page=True))
    with naming(path):
        if looks_like_json(text) and not _PRINTED_LISTS.match(text):
            return parse_plan_json(text, instance.n)
        if looks_like_timetable(text):
            return parse_timetable_csv(text, instance.n)
        if looks_like_res(text):
            return parse_res(text, instance.n)
        return parse_route_lists(text, instance.n)


def check_solution_path(path: str | Path) -> None:
    """Raise `InputError` now, and not after a long search, if `write_solution` would."""
    with naming(path):
        if Path(path).suffix.lower() not in _WRITERS:
            raise InputError("bad-extension", f"the name must end in one of {', '.join(_WRITERS)}")
    check_writable(path)


def write_solution(instance: Instance, solution: Solution, path: str | Path) -> None:
    """Write `.json`, `.res`, VRPLIB's `.sol` or a `.csv` timetable, by the extension."""
    check_solution_path(path)
    write_atomically(path, _WRITERS[Path(path).suffix.lower()](instance, solution))
