"""What the routing examples of OR-Tools print: `Route for vehicle 0:`, then `0 -> 1 -> 2 -> 0`."""

import re
from collections.abc import Iterator

from refdarp.formats.plans.reader import Reader, located
from refdarp.formats.plans.units import in_our_unit
from refdarp.formats.text import claim, quoted
from refdarp.model.plan import UNSTATED, Claim, Plan, Route
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Node

_LOGGED = re.compile(r"^[IWE][0-9]{4} [^\]\n]*\] ?", re.MULTILINE)  # as the C++ examples do
_HEAD = re.compile(r'(?im)^[ \t"\xa0]*Route\sfor\svehicle\s([0-9]{1,9})\s?:')
_DROPPED = re.compile(r"^[ \t]*Dropped (?:nodes|orders|visits):([][0-9, \t]*)$", re.MULTILINE)
_STOP = re.compile(
    r"\s*(?:Node:? ?)?([0-9]{1,9})((?:\s+[A-Za-z]\w*:?[(\[][^()\[\]]*[)\]])*)[\s,;]*"
)
_TIME = re.compile(r"\bTime:?[(\[]\s*([^,()\[\]]*?)\s*(?:,\s*([^()\[\]]*?)\s*)?[)\]]")


def looks_like_ortools(text: str) -> bool:
    return _HEAD.search(_LOGGED.sub("", text)) is not None


def read_ortools(text: str, reader: Reader) -> Plan:
    """Read the routes, wherever they stand among other lines."""
    text = _LOGGED.sub("", text).replace('"', "").replace("→", "->").replace("\xa0", " ")
    routes: dict[str, Route] = {}
    for line, vehicle, stops in _printed_routes(text):
        with located(line):
            if vehicle in routes:
                message = f"a second route for vehicle {vehicle}: a file holds one plan"
                raise InputError("bad-plan", message)
            routes[vehicle] = _route(stops, reader)
    n = reader.n
    dropped = (int(x) for each in _DROPPED.findall(text) for x in re.findall("[0-9]{1,9}", each))
    unserved = sorted({(node - 1) % n + 1 for node in dropped if 1 <= node <= 2 * n})
    plan = Plan(tuple(routes.values()), unserved=tuple(unserved))
    reader.pass_over("OR-Tools' objective, loads and totals, which are in its own terms")
    return reader.finish(in_our_unit(reader.driven(plan, list(routes), first=0), reader))


def _printed_routes(text: str) -> Iterator[tuple[int, str, str]]:
    """Yield the line of each route, its vehicle, and its stops, which may run over lines."""
    lines = text.split("\n")
    for k, head in enumerate(map(_HEAD.match, lines)):
        if head:
            pieces, last = [lines[k][head.end() :].strip(" \t,;")], k
            while last + 1 < len(lines) and (
                not any(pieces) or pieces[-1].endswith("->") or lines[last + 1].strip()[:2] == "->"
            ):
                last += 1
                pieces += filter(None, [lines[last].strip(" \t,;")])
            yield last + 1, head[1], " ".join(pieces)


def _route(text: str, reader: Reader) -> Route:
    nodes: list[Node] = []
    times: list[Claim] = []
    for piece in text.split("->"):
        if not (stop := _STOP.fullmatch(piece)):
            found = quoted(piece.strip()) if piece.strip() else "none: the route is truncated"
            raise InputError(
                "bad-plan", f"expected a stop such as `3 Time(10,12)`, and found {found}"
            )
        nodes.append(int(stop[1]))
        times.append(_time(stop[2]))
    n = reader.n
    if stray := [end for end in (nodes[0], nodes[-1]) if 1 <= end <= 2 * n]:
        message = (
            f"the route has {stray[0]} at one end, which is no depot. Either it is cut short, or "
            f"these are not node numbers: i for the pickup of request i, {n} + i for its "
            f"delivery, and 0 or more than {2 * n} for a depot"
        )
        raise InputError("bad-ids", message)
    stops = tuple(nodes[1:-1])
    return Route(stops, B=tuple(times) if stops and set(times) != {UNSTATED} else None)


def _time(remarks: str) -> Claim:
    """Read `Time(10,12)`: service may begin at any time from 10 to 12."""
    if not (time := _TIME.search(remarks)):
        return UNSTATED
    earliest, latest = claim(time[1], 0), claim(time[2] or time[1], 0)
    if latest.value < earliest.value:
        raise InputError("bad-plan", f"{quoted(time[0])} ends before it starts")
    until = latest.value if latest.value > earliest.value else None
    return Claim(earliest.value, earliest.rounding, until)
