"""Plans as one route a line: VRPLIB's `Route #1: 3 4 8 9`, or the bare stops."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches

from refdarp.formats.plans.reader import Reader, located, without_depot
from refdarp.formats.text import (
    NUMBER,
    claim,
    content_lines,
    is_heading,
    is_number,
    quoted,
    whole,
)
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Node
from refdarp.plan import Claim, Plan, Route

_WORDS = ("route", "trip", "vehicle", "tour")
_LABEL = re.compile(
    rf"(?P<word>{'|'.join(_WORDS)})\s*#?\s*(?P<number>[0-9]*)\s*"
    r"(?:(?<=[0-9] )(?:route|tour|path)\s*)?"
    r"(?:\((?:vehicle\s*(?P<vehicle>[0-9]+))?[^:]*\)\s*)?(?::|(?<=[0-9] )(?=\[))",
    re.IGNORECASE,
)
_LETTERED = re.compile(r"(.{1,200}?)[\s#_-]+([A-Z]{1,2}|[A-Za-z]{0,2}[0-9]{1,6})")
_LEFT_OUT = re.compile("^un|drop|reject|skip|miss|left|not? ", re.IGNORECASE)
_VRPLIB = re.compile(r'^[ \t"]*Route #[0-9]+:', re.MULTILINE | re.IGNORECASE)
_COST = re.compile(r"(total )?cost\b[\s:=,;]*(.*?)[\s,;]*", re.IGNORECASE)
_UNSERVED = re.compile(r"unserved\s*:(.*)", re.IGNORECASE)
_PAIR = re.compile(rf"([^:]*[^\W\d][^:]*):(.*)|([^\W\d][\w ()-]*)\s({NUMBER})")  # or `Time 1.5`
_BESIDE_A_STOP = re.compile(rf"(?<=[0-9])(?: ?\([^()]*\)| ?\[[^\[\]]*]|@{NUMBER})")
_END_OF_A_RIDE = re.compile(r"(?P<before>[-+PDpd]?)(?P<request>[0-9]{1,9})(?P<after>[-+]?)")
_SEPARATORS = re.compile(r'(?:->|→|(?<=[0-9])-(?=[0-9])|\s-\s|[\s,;\[\]()"])+')


def looks_like_vrplib(text: str) -> bool:
    return _VRPLIB.search(text) is not None


def read_lists(text: str, reader: Reader) -> Plan:
    return _Lists(reader).read(text)


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word]


class _Lists:
    def __init__(self, reader: Reader) -> None:
        self.reader, self.names = reader, reader.names
        self.routes: list[Route] = []
        self.labels: list[re.Match[str] | str] = []
        self.costs: dict[str, Claim] = {}
        self.unserved: tuple[int, ...] = ()
        self.labelled = self.vrplib = False
        self.open_brackets: int | None = None  # within the value of a key, if one came last

    def read(self, text: str) -> Plan:
        lines = {line: content.replace('"', "") for line, content in content_lines(text)}
        if self.names:  # a name may hold what would start a comment
            for line, raw in enumerate(text.split("\n"), start=1):
                words = self.names.split(self._unlabelled(raw.strip())[1]) if "#" in raw else []
                if len(words) > 1 and all(x == "0" or self.names.is_stop(x) for x in words):
                    lines[line] = raw.strip()
        self.labelled = any(self._unlabelled(content)[0] for content in lines.values())
        self.vrplib = looks_like_vrplib(text)
        for line, content in sorted(lines.items()):
            with located(line):
                self._take(line, content)
        if not self.routes:
            raise InputError("empty-file", "the file holds no route")
        if len(self.costs) > 1:
            self.reader.pass_over("the key", "'Total cost'")
        cost = self.costs.get("cost") or self.costs.get("total cost")
        plan = Plan(tuple(self.routes), cost, unserved=self.unserved)
        labels = [x if isinstance(x, str) else x["vehicle"] or x["number"] for x in self.labels]
        strict = all(not isinstance(x, str) and x["word"].lower() == "vehicle" for x in self.labels)
        return self.reader.finish(self.reader.driven(plan, labels, strict=strict))

    def _unlabelled(self, content: str) -> tuple[re.Match[str] | str, str]:
        """Return a line's label, which may be the name of a vehicle, and the rest."""
        key, colon, rest = (part.strip() for part in content.partition(":"))
        if colon and self.reader.names_a_vehicle(key) and not looks_like_vrplib(content):
            return key, rest
        if label := _LABEL.match(content):
            return label, content[label.end() :]
        is_route = self._is_like_a_label(key) and self._are_rides(rest)
        return (key, rest) if is_route else ("", content)

    def _is_like_a_label(self, key: str) -> bool:
        """Return whether a key is one such as `Vehicle B`, or `Van 2` in a fleet with one van."""
        kind = _LETTERED.fullmatch(key)
        return kind is not None and (
            kind[1].lower() in _WORDS or self.reader.names_a_vehicle(kind[1])
        )

    def _are_rides(self, text: str) -> bool:
        """Return whether a text lists whole requests, each pickup before its delivery."""
        n = self.reader.n
        try:
            stops = without_depot(self._nodes(text), n)
        except InputError:
            return False
        place = {node: k for k, node in enumerate(stops)}
        rides = sum(k < place.get(node + n, 0) for node, k in place.items() if 1 <= node <= n)
        return 0 < 2 * rides == len(stops)

    def _take(self, line: int, content: str) -> None:
        label, stops = self._unlabelled(content)
        numbered = label and (isinstance(label, str) or label["number"])
        if (
            (label and not self.vrplib)
            or looks_like_vrplib(content)
            or (numbered and self._are_stops(stops))
        ):
            self._add_route(label, stops)
        elif self.open_brackets:
            self.open_brackets = max(0, self.open_brackets + _opened(content))
        elif (cost := _COST.fullmatch(content)) and (is_number(cost[2]) or not self._key(content)):
            if (key := "total cost" if cost[1] else "cost") in self.costs:
                raise InputError("bad-plan", "a second cost: a file holds one plan")
            self.costs[key], self.open_brackets = claim(cost[2], 0), 0
        elif (unserved := _UNSERVED.fullmatch(content)) and self._are_requests(unserved[1]):
            self.unserved = tuple(map(int, _words(unserved[1])))
        elif key := self._key(content):
            self.reader.pass_over("the key", quoted(key))
            self.open_brackets = max(0, _opened(content))
            if not _LEFT_OUT.search(key) and self._are_rides(content.partition(":")[2]):
                self.reader.note(
                    f"The key {quoted(key)} holds whole rides, and was not read as a route. "
                    "If it is one, label it `Route #k:`."
                )
        elif self._is_prose(content):
            self.reader.pass_over("line", line)
        elif self.labelled:
            raise InputError("bad-plan", "this line lacks the `Route #k:` that others have")
        else:
            self._add_route("", content)

    def _add_route(self, label: re.Match[str] | str, stops: str) -> None:
        self.routes.append(Route(without_depot(self._nodes(stops), self.reader.n)))
        self.labels.append(label)
        self.open_brackets = None

    def _nodes(self, stops: str) -> list[Node]:
        if self.names and self.names.are_names(words := self.names.split(stops)):
            return self.names.nodes(map(self.names.stop, words))
        bare, remarks = _BESIDE_A_STOP.subn("", stops)
        if remarks >= max(2, len(_words(bare)) - 2):  # each stop has one, and perhaps the depot
            self.reader.pass_over("what stands beside each stop")
            stops = bare
        words = ["0" if word.lower() == "depot" else word for word in _words(stops)]
        if nodes := _by_request(words, self.reader.n):
            return nodes
        if self.names and (strange := [word for word in words if not is_number(word)]):
            self.names.stop(strange[0])  # for its message
        return [whole(word, 0) for word in words]

    def _are_stops(self, text: str) -> bool:
        """In a `.sol` file, `Vehicle 1: van` and `Vehicle 1: [2, 1]` are keys and their values."""
        if self.vrplib and re.match(r"\s*[\[(]", text):
            return False
        words = _words(text)
        named = self.names and self.names.are_names(self.names.split(text))
        return bool(named) or (len(words) != 1 and all(word.isdigit() for word in words))

    def _are_requests(self, text: str) -> bool:
        words = _words(text)
        return all(re.fullmatch("[0-9]{1,9}", x) and 1 <= int(x) <= self.reader.n for x in words)

    def _key(self, content: str) -> str:
        """Return the key of a line that states something else than a route, or else nothing."""
        if not self.labelled or not (pair := _PAIR.fullmatch(content)):
            return ""
        key, value = (pair[1] or pair[3]).strip(), pair[2] or pair[4] or ""
        numbered = re.fullmatch(r"([^\W\d]+)\W*[0-9]+\W*", key)
        is_route = numbered and get_close_matches(numbered[1].lower(), _WORDS, cutoff=0.7)
        damaged = not pair[1] and re.match(rf"(?:{'|'.join(_WORDS)})\W*[0-9]", key, re.IGNORECASE)
        return "" if damaged or (is_route and self._are_stops(value)) else key

    def _is_prose(self, content: str) -> bool:
        """Return whether a line is a title, or the rest of a key's value."""
        if re.match(rf"\W*[0-9]|(?:depot|{'|'.join(_WORDS)})\W*[0-9]", content, re.IGNORECASE):
            return False  # a route, perhaps with a damaged label
        if (
            self.names
            and not self.labelled
            and _is_route_by_name(self.names.split(content), self.reader)
        ):
            return False
        may_be = not self.routes or (self.labelled and self.open_brackets is not None)
        return may_be and (is_heading(words := _words(content)) or not words)


def _by_request(words: Sequence[str], n: int) -> list[Node] | None:
    """Read stops that are a request's number and a mark, or return None if they are not.

    >>> [_by_request(route.split(), n=5) for route in ("0 2+ 2- 0", "P2 D2", "2 -2", "2 7")]
    [[0, 2, 7, 0], [2, 7], [2, 7], None]
    """
    nodes, marks = [], set()
    for word in words:
        if not (stop := _END_OF_A_RIDE.fullmatch(word)) or int(stop["request"]) > n:
            return None
        marks.add(mark := (stop["before"] + stop["after"]).upper())
        nodes.append(int(stop["request"]) + n * (mark in ("-", "D") and int(stop["request"]) > 0))
    signs_pair_up = all(node - n in nodes for node in nodes if node > n)
    is_marked = marks - {""} in ({"+", "-"}, {"P", "D"}) or (marks == {"", "-"} and signs_pair_up)
    return nodes if is_marked else None


def _is_route_by_name(words: Sequence[str], reader: Reader) -> bool:
    """Allow for typos: most words are stops, or each comes twice."""
    paired = all(count % 2 == 0 for count in Counter(words).values())
    return bool(words) and (paired or 2 * sum(map(reader.names.is_stop, words)) >= len(words))


def _opened(text: str) -> int:
    return sum(map(text.count, "[{")) - sum(map(text.count, "]}"))
