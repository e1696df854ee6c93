"""Plans as one route a line: VRPLIB's `Route #1: 3 4 8 9`, or the bare stops."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches

from refdarp.formats.plans.reader import Reader, located, without_depot
from refdarp.formats.plans.spellings import are_rides, by_request, without_remarks, words_of
from refdarp.formats.text import (
    NUMBER,
    claim,
    content_lines,
    is_heading,
    is_number,
    quoted,
    whole,
)
from refdarp.model.plan import Claim, Plan, Route
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Node, Trip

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
_NESTED = re.compile(r"\[\s*\[")
_COST = re.compile(r"(total )?cost\b[\s:=,;]*(.*?)[\s,;]*", re.IGNORECASE)
_UNSERVED = re.compile(r"unserved\s*:(.*)", re.IGNORECASE)
_PAIR = re.compile(rf"([^:]*[^\W\d][^:]*):(.*)|([^\W\d][\w ()-]*)\s({NUMBER})")  # or `Time 1.5`


def looks_like_vrplib(text: str) -> bool:
    return _VRPLIB.search(text) is not None


def read_lists(text: str, reader: Reader) -> Plan:
    return _Lists(reader).read(text)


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
        self.vrplib = looks_like_vrplib(text)
        self.labelled = any(self._unlabelled(content)[0] for content in lines.values())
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
        stops = self._stops_in(rest) if self._is_like_a_label(key) else ()
        is_route = are_rides(stops, self.reader.n) if self.vrplib else len(stops) > 1
        return (key, rest) if is_route else ("", content)

    def _is_like_a_label(self, key: str) -> bool:
        """Return whether a key is one such as `Vehicle B`, or `Van 2` in a fleet with one van."""
        kind = _LETTERED.fullmatch(key)
        return kind is not None and (
            kind[1].lower() in _WORDS or self.reader.names_a_vehicle(kind[1])
        )

    def _stops_in(self, text: str) -> Trip:
        """Return the stops of a text that lists only real ones, or else none."""
        n = self.reader.n
        try:
            stops = without_depot(self._nodes(text), n)
        except InputError:
            return ()
        return stops if all(1 <= stop <= 2 * n for stop in stops) else ()

    def _take(self, line: int, content: str) -> None:
        """Read a line as the first of these that fits."""
        label, stops = self._unlabelled(content)
        if self._is_labelled_route(content, label, stops):
            self._add_route(label, stops)
        elif self.open_brackets:  # the value of the previous key goes on
            self.open_brackets = max(0, self.open_brackets + _opened(content))
        elif (cost := _COST.fullmatch(content)) and (is_number(cost[2]) or not self._key(content)):
            self._add_cost("total cost" if cost[1] else "cost", cost[2])
        elif (unserved := self._unserved_in(content)) is not None:
            self.unserved = unserved
        elif key := self._key(content):
            self._skip_key(key, content)
        elif self._is_prose(content):
            self.reader.pass_over("line", line)
        elif self.labelled:
            raise InputError("bad-plan", "this line lacks the `Route #k:` that others have")
        else:
            for route in re.split(r"]\s*,?\s*\[", content) if _NESTED.match(content) else [content]:
                self._add_route("", route)

    def _is_labelled_route(self, content: str, label: re.Match[str] | str, stops: str) -> bool:
        """In a `.sol` file, a label other than `Route #k:` needs a number, and stops after it."""
        if not self.vrplib:
            return bool(label)
        is_numbered = bool(label if isinstance(label, str) else label["number"])
        return looks_like_vrplib(content) or (is_numbered and self._are_stops(stops))

    def _add_cost(self, key: str, value: str) -> None:
        if key in self.costs:
            raise InputError("bad-plan", "a second cost: a file holds one plan")
        self.costs[key], self.open_brackets = claim(value, 0), 0

    def _skip_key(self, key: str, content: str) -> None:
        self.reader.pass_over("the key", quoted(key))
        self.open_brackets = max(0, _opened(content))
        listed = self._stops_in(content.partition(":")[2])
        if are_rides(listed, self.reader.n) and not _LEFT_OUT.search(key):
            self.reader.note(
                f"The key {quoted(key)} lists whole rides, but was not read as a route. "
                "If it is a route, label it `Route #k:`."
            )

    def _add_route(self, label: re.Match[str] | str, stops: str) -> None:
        self.routes.append(Route(without_depot(self._nodes(stops), self.reader.n)))
        self.labels.append(label)
        self.open_brackets = None

    def _nodes(self, stops: str) -> list[Node]:
        if self.names and self.names.are_names(words := self.names.split(stops)):
            return self.names.nodes(map(self.names.stop, words))
        if (bare := without_remarks(stops, self.reader.n)) != stops:
            self.reader.pass_over("what stands beside each stop")
        layout, n = self.reader.layout, self.reader.n
        depot = str(2 * n) if layout.first_id == 0 else "0"
        words = [depot if word.lower() == "depot" else word for word in words_of(bare)]
        if nodes := by_request(words, n, layout):
            return nodes
        if self.names and (strange := [word for word in words if not is_number(word)]):
            self.names.stop(strange[0])  # for its message
        return [self.reader.node(whole(word, 0)) for word in words]

    def _are_stops(self, text: str) -> bool:
        """In a `.sol` file, `Vehicle 1: van` and `Vehicle 1: [2, 1]` are keys and their values."""
        if self.vrplib and re.match(r"\s*[\[(]", text):
            return False
        words = words_of(text)
        named = self.names and self.names.are_names(self.names.split(text))
        return bool(named) or (len(words) != 1 and all(word.isdigit() for word in words))

    def _unserved_in(self, content: str) -> tuple[int, ...] | None:
        """Return the requests of a line such as `Unserved: 2 5`, or None for another line."""
        line = _UNSERVED.fullmatch(content)
        if not line or not all(re.fullmatch("[0-9]{1,9}", word) for word in words_of(line[1])):
            return None
        requests = tuple(self.reader.layout.request(int(word)) for word in words_of(line[1]))
        return requests if all(1 <= each <= self.reader.n for each in requests) else None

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
        return may_be and (is_heading(words := words_of(content)) or not words)


def _is_route_by_name(words: Sequence[str], reader: Reader) -> bool:
    """Allow for typos: most words are stops, or each comes twice."""
    paired = all(count % 2 == 0 for count in Counter(words).values())
    return bool(words) and (paired or 2 * sum(map(reader.names.is_stop, words)) >= len(words))


def _opened(text: str) -> int:
    return sum(map(text.count, "[{")) - sum(map(text.count, "]}"))
