"""Read plans and write solutions. The content tells the format on reading; see `spec/plans.md`.

Start at `parse_plan`, which picks one of these readers.

| Module       | What it holds                                                       |
|--------------|---------------------------------------------------------------------|
| `reader`     | what all readers share: the instance's terms, and what they remark  |
| `names`      | stops given by the name of their request                            |
| `lists`      | a route a line, and VRPLIB's `.sol`                                 |
| `spellings`  | the stops of one such line                                          |
| `res`        | Cordeau and Laporte's `.res`                                        |
| `columns`    | what the headings of a timetable mean                               |
| `stop_rows`  | routes from a row for each stop                                     |
| `sheet`      | the CSV timetable                                                   |
| `json_plans` | our own JSON, and lists of routes                                   |
| `printout`   | what `refdarp solve` prints                                         |
| `vroom`      | VROOM's JSON                                                        |
| `ortools`    | what the examples of OR-Tools print                                 |
| `units`      | the unit of time of a solver that counts in whole numbers           |
| `foreign`    | files that are no plan, and what they seem to be                    |
| `writers`    | `.res`, `.sol` and `.csv`                                           |
"""

import re
from pathlib import Path

from refdarp.fleet.problem import Problem
from refdarp.formats.files import naming, read_text
from refdarp.formats.json_text import looks_like_json
from refdarp.formats.plans.foreign import refuse_foreign_text, refuse_lookalikes
from refdarp.formats.plans.json_plans import read_json
from refdarp.formats.plans.lists import looks_like_vrplib, read_lists
from refdarp.formats.plans.manifest import looks_like_timetable, read_manifest
from refdarp.formats.plans.ortools import looks_like_ortools, read_ortools
from refdarp.formats.plans.printout import looks_like_printout, read_printout
from refdarp.formats.plans.reader import Reader
from refdarp.formats.plans.res import looks_like_res, read_res
from refdarp.formats.plans.writers import check_solution_path as check_solution_path
from refdarp.formats.plans.writers import write_solution as write_solution
from refdarp.formats.text import without_comment_lines
from refdarp.model.plan import Plan
from refdarp.paper.errors import InputError

_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_PRINTED_LISTS = re.compile(r"\s*\[(?:[^\[\]{]*]\s*\[|\s*')")  # `[1, 2]` on each line is not JSON


def read_plan(path: str | Path, instance: Problem) -> Plan:
    """Read routes and the numbers claimed for them. Whether they are right is for `check`."""
    text = read_text(path, any_code_page=True)
    with naming(path):
        return parse_plan(text, instance)


def parse_plan(text: str, instance: Problem) -> Plan:
    """Read a plan from text, in any format that `read_plan` knows.

    >>> [route.stops for route in parse_plan("0 1 3 0\\n0 2 4 0", two_requests).routes]
    [(1, 3), (2, 4)]
    """
    text = _COLOURS.sub("", re.sub(r"\r+\n|\r", "\n", text)).lstrip("\ufeff")
    reader, plain = Reader(instance.n, instance), without_comment_lines(text)
    if looks_like_ortools(plain):
        return read_ortools(plain, reader)
    if looks_like_printout(text):
        return read_printout(text, reader)
    if looks_like_json(plain) and not _PRINTED_LISTS.match(plain):
        return read_json(plain, reader)
    if not looks_like_vrplib(plain):
        if looks_like_timetable(text):
            return read_manifest(text, reader)
        if looks_like_res(plain):
            return read_res(plain, reader)
        refuse_lookalikes(plain)
    try:
        return read_lists(text, reader)
    except InputError:
        refuse_foreign_text(text)
        raise
