"""Plans as one route a line: VRPLIB's `Route #1: 3 4 8 9`, or the bare numbers."""

import re
from collections.abc import Sequence

from refdarp.formats.text import NUMBER, claim, content_lines, fault, is_heading, whole
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Node, Trip
from refdarp.plan import Plan, Route
from refdarp.solution import Solution

_LABEL = re.compile(r"(?:route|trip|vehicle|tour)\s*#?\s*[0-9]*\s*:", re.IGNORECASE)
_COST = re.compile(r"(?:total )?cost\b[\s:=,;]*(.*?)[\s,;]*", re.IGNORECASE)
_REMARK = re.compile(rf"[^\W\d][\w ()-]*(?::[^:]*|\s{NUMBER})")  # such as `Time 1.5`
_SEPARATORS = re.compile(r'(?:->|→|(?<=[0-9])-(?=[0-9])|\s-\s|[\s,;\[\]()"])+')


def is_depot(node: Node, n: int) -> bool:
    return node in (DEPOT, 2 * n + 1)


def without_depot(nodes: Sequence[Node], n: int) -> Trip:
    """Drop the depot from the two ends. Anywhere else it stays, for `check` to judge.

    >>> without_depot([0, 1, 0, 2, 3], n=1)
    (1, 0, 2)
    """
    if nodes and is_depot(nodes[0], n):
        nodes = nodes[1:]
    return tuple(nodes[:-1] if nodes and is_depot(nodes[-1], n) else nodes)


def parse_route_lists(text: str, n: int) -> Plan:
    lines = [(line, content.replace('"', "")) for line, content in content_lines(text)]
    labelled = any(_LABEL.match(content) for _, content in lines)
    routes: list[Route] = []
    cost = None
    for line, content in lines:
        label = _LABEL.match(content)
        words = [word for word in _SEPARATORS.split(content[label.end() if label else 0 :]) if word]
        if stated := _COST.fullmatch(content):
            if cost is not None:
                raise fault("bad-plan", line, "a second cost: a file holds one plan")
            cost = claim(stated[1], line)
        elif label or not _is_remark(content, words, labelled, first=not routes):
            if labelled and not label:
                raise fault("bad-plan", line, "this line lacks the `Route #k:` that others have")
            routes.append(Route(without_depot([whole(word, line) for word in words], n)))
    if not routes:
        raise InputError("empty-file", "the file holds no route")
    return Plan(tuple(routes), cost)


def _is_remark(content: str, words: Sequence[str], labelled: bool, first: bool) -> bool:
    if re.match(r"(?:route|trip|vehicle|tour)\W*[0-9]", content, re.IGNORECASE):
        return False  # a route with a damaged label
    if labelled and _REMARK.fullmatch(content):
        return sum(word.isdigit() for word in words) < 2 or is_heading(words)
    return first and is_heading(words) and not re.match(r"\W*[0-9]", content)


def format_vrplib(solution: Solution) -> str:
    lines = [
        f"Route #{k}: {' '.join(map(str, trip.nodes))}\n"
        for k, trip in enumerate(solution.trips, start=1)
    ]
    return "".join(lines) + f"Cost {solution.cost:.2f}\n"
