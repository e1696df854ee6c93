"""Cordeau and Laporte's `.res` solutions, with or without labels, wherever the lines break."""

import re
from bisect import bisect_right
from itertools import accumulate

from refdarp.formats.plans.reader import Reader, is_depot
from refdarp.formats.text import NUMBER, claim, content_lines, fault, is_heading, quoted, whole
from refdarp.model.plan import Claim, Plan, Route
from refdarp.paper.errors import InputError

_N = rf"((?>{NUMBER}))"
_AVERAGE = rf"(?:{NUMBER}|-?nan)"  # of an empty route, nan
_ROUTE = re.compile(
    rf"([0-9]+) (?:D: ?)?{_N} (?:Q: ?)?{NUMBER} (?:W: ?{_AVERAGE} T: ?{_AVERAGE} )?(?=[0-9]+ ?\()"
)
_RIDE_AND_LOAD = rf" ?; ?(?:t: ?)?{_N} ?; ?(?:q: ?)?{_N} ?\) "
_DEPARTURE = re.compile(rf"([0-9]+) ?\( ?(?:b: ?)?{_N}{_RIDE_AND_LOAD}")
_STOP = re.compile(rf"(-?[0-9]+) ?\( ?(?:w: ?)?{_N} (?:a: ?)?{_N}{_RIDE_AND_LOAD}")
_COST = re.compile(rf"{_N} ")
_TOTALS = [
    re.compile(rf"Total {words}: ?{_N}(?: ?; ?average: ?{_AVERAGE})? ")
    for words in ("duration", "waiting time", "transit time")
]


def looks_like_res(text: str) -> bool:
    return re.search(rf"[0-9]\s*\(\s*(?:b:\s*)?{NUMBER}\s*;", text) is not None


class _Scanner:
    """The file as one line with single spaces, which remembers where its lines began."""

    def __init__(self, text: str) -> None:
        lines = [(line, content.split()) for line, content in content_lines(text)]
        while lines and lines[0][1][0][0].isalpha() and is_heading(lines[0][1]):
            del lines[0]
        pieces = [" ".join(words) + " " for _, words in lines]
        self.text, self.at = "".join(pieces), 0
        self._lines = [line for line, _ in lines] or [1]
        self._starts = [0, *accumulate(map(len, pieces[:-1]))]
        self.line = self._lines[0]  # where the latest match began, or failed to

    def take(self, pattern: re.Pattern[str]) -> tuple[str, ...] | None:
        self.line = self._lines[bisect_right(self._starts, self.at) - 1]
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match.groups() if match else None

    def take_claim(self, pattern: re.Pattern[str]) -> Claim | None:
        found = self.take(pattern)
        return claim(found[0], self.line) if found else None

    def expected(self, what: str) -> InputError:
        rest = self.text[self.at :].strip()
        found = quoted(rest) if rest else "the end: the file is truncated"
        return fault("bad-plan", self.line, f"expected {what}, and found {found}")


def read_res(text: str, reader: Reader) -> Plan:
    scanner = _Scanner(text)
    cost = None if _ROUTE.match(scanner.text) else scanner.take_claim(_COST)
    routes, vehicles = [], []
    while head := scanner.take(_ROUTE):
        vehicles.append(head[0])
        routes.append(_route(scanner, claim(head[1], scanner.line), reader))
    TD, TWT, TRT = map(scanner.take_claim, _TOTALS)
    # The layout without labels ends with the cost again.
    if routes and _COST.fullmatch(scanner.text, scanner.at) and scanner.take_claim(_COST) != cost:
        raise fault("bad-plan", scanner.line, "the last number does not repeat the cost at the top")
    if scanner.at < len(scanner.text) or not routes:
        raise scanner.expected("a route such as `1 D: 84.33 Q: 2.00 W: 8.37 T: 30.22 0 (b:...`")
    reader.pass_over("the averages and peak loads")
    return reader.finish(reader.driven(Plan(tuple(routes), cost, TD, TWT, TRT), vehicles))


def _route(scanner: _Scanner, duration: Claim, reader: Reader) -> Route:
    n, first = reader.n, scanner.take(_DEPARTURE)
    if first is None or not is_depot(reader.node(whole(first[0], scanner.line)), n):
        raise scanner.expected(
            "a route to start at the depot, as in `0 (b:188.54; t:0.00; q:0.00)`"
        )
    nodes, rows = [], [[Claim(0.0), *(claim(word, scanner.line) for word in first[1:])]]
    while stop := scanner.take(_STOP):
        nodes.append(reader.node(whole(stop[0], scanner.line)))
        rows.append([claim(word, scanner.line) for word in stop[1:]])
    if not nodes or not is_depot(nodes[-1], n):
        raise scanner.expected("a stop such as `0 (w:0.00 a:272.87; t:0.00; q:0.00)`")
    W, B, R, load = zip(*rows, strict=True)
    B = tuple(map(reader.from_number, B))
    return Route(tuple(nodes[:-1]), W=W, B=B, R=R, load=load, duration=duration)
