"""Stops given by their request: `Ada`, `+Ada`, `Ada-`, `pickup Ada` or `Ada (delivery)`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from refdarp.checker.violation import listed
from refdarp.formats.text import is_number, printable, quoted, whole
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Node

Kind: TypeAlias = Literal["pickup", "delivery", "depot"]

_PICKUP = r"pick[ _-]?up|board(?:ing)?|collect"
_DELIVERY = r"deliver[y]?|drop(?:[ _-]?off)?|alight(?:ing)?|set[ _-]?down"
_KINDS: dict[Kind, re.Pattern[str]] = {
    "pickup": re.compile(rf"{_PICKUP}|pick|pu?|'?\+"),
    "delivery": re.compile(rf"{_DELIVERY}|do?|'?-"),
    "depot": re.compile(r"depot|garage|start|end|return"),
}
_WORD = f"{_PICKUP}|{_DELIVERY}"
_MARKED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<kind>[-+])(?P<name>\S.*)",
        r"(?P<name>.*\S)(?P<kind>[-+])",
        rf"(?P<kind>{_WORD}|[pd](?=:))(?:: ?|[ _(])(?P<name>.+?)\)?",
        rf"(?P<name>.+?)(?:: ?| ?\(|[ ._/])(?P<kind>{_WORD}|(?<=:)[pd])\)?",
    )
]
_ATOM = re.compile(r'(?!(?<=-)>)(?:(?!->)[^\s,;\[\]"→])+')
_LONGEST_MARK = 2  # words, as in `pick up`


class Mention(NamedTuple):
    """A request, and which of its stops is meant if the text says so."""

    request: int
    kind: Kind | None = None


def kind_of(text: str) -> Kind | None:
    return next((kind for kind, words in _KINDS.items() if words.fullmatch(text.lower())), None)


def as_cell(name: str) -> str:
    """Keep a name from running as a formula, also where each semicolon starts a cell."""
    return re.sub(r'(^|;)(?=[\s"]*[-=+@])', r"\1'", printable(name))


def _is_node(word: str, n: int) -> bool:
    return re.fullmatch("[0-9]{1,9}", word) is not None and int(word) <= 2 * n + 1


def _loose(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class StopNames:
    """The names of an instance's requests. Its faults name no line."""

    def __init__(self, n: int, names: Sequence[str]) -> None:
        self._n, self._names = n, names

    def __bool__(self) -> bool:
        return bool(self._names)

    @cached_property
    def _indexes(self) -> list[dict[str, list[int]]]:
        """The requests by name, and by name without regard to case or spacing."""
        exact: dict[str, list[int]] = {}
        loose: dict[str, list[int]] = {}
        for request, name in enumerate(self._names, start=1):
            exact.setdefault(name, []).append(request)
            for spelling in {_loose(name), _loose(as_cell(name))}:
                loose.setdefault(spelling, []).append(request)
        return [exact, loose]

    @cached_property
    def _has_numbers(self) -> bool:
        return any(map(is_number, self._names))

    def requests(self, name: str) -> list[int]:
        """Return the requests that have this name."""
        exact, loose = self._indexes
        return (exact.get(name) or loose.get(_loose(name), [])) if name else []

    def requests_in_column(self, cell: str) -> list[int]:
        """Likewise, where a cell is known to hold a request, and so may hold its number."""
        if (named := self.requests(cell)) or self._has_numbers:
            return named
        number = re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", cell)
        return [int(number[1])] if number and 1 <= int(number[1]) <= self._n else []

    def only(self, name: str, requests: Sequence[int]) -> int:
        if not requests:
            raise self._unknown(name)
        if len(requests) > 1:
            message = f"{quoted(name)} is the name of requests {listed(requests, 5)}"
            raise InputError("ambiguous-name", f"{message}: give their stops as node numbers")
        return requests[0]

    def _unknown(self, name: str) -> InputError:
        if re.search("[\udc80-\udcff]", name):
            return InputError("bad-encoding", "a name here is not UTF-8: save the file as UTF-8")
        cause = "" if self._names else ": the instance gives its requests no names"
        return InputError("unknown-name", f"{quoted(name)} is no node and no request{cause}")

    def _reading(self, text: str) -> tuple[list[int], Kind | None]:
        for word in text, text.strip("'"):
            if requests := self.requests(word):
                return requests, None
            for marked in filter(None, (pattern.fullmatch(word[:400]) for pattern in _MARKED)):
                if requests := self.requests(marked["name"]):
                    return requests, kind_of(marked["kind"])
        return [], None

    def is_stop(self, text: str) -> bool:
        return bool(self._reading(text)[0]) or text.strip("'").lower() == "depot"

    def split(self, line: str) -> list[str]:
        """Part a line into stops, taking the longest run of words that is one."""
        atoms = list(_ATOM.finditer(line))
        if all(_is_node(atom[0], self._n) for atom in atoms):
            return [atom[0] for atom in atoms]
        words, k = [], 0
        while k < len(atoms):
            runs = range(min(len(atoms), k + self._longest + _LONGEST_MARK) - 1, k, -1)
            start = atoms[k].start()
            k = next((j for j in runs if self.is_stop(line[start : atoms[j].end()])), k)
            words.append(line[start : atoms[k].end()])
            k += 1
        return [word for word in words if word != "-"]

    @cached_property
    def _longest(self) -> int:
        return min(12, max((len(_ATOM.findall(name)) for name in self._names), default=1))

    def are_names(self, words: Sequence[str]) -> bool:
        """Return whether a route is given by name. A number is a node unless it cannot be one."""
        if not self._names:
            return False
        counts = Counter(word for word in words if word.lower() not in ("0", "depot"))
        if any(not is_number(word) and self.is_stop(word) for word in counts):
            return True
        named = all(map(self.is_stop, counts))
        nodes = all(_is_node(word, self._n) for word in counts)
        return bool(counts) and named and (not nodes or set(counts.values()) == {2})

    def stop(self, word: str) -> Node | Mention:
        """Read a word of a route that is given by name."""
        requests, kind = self._reading(word)
        if requests:
            return Mention(self.only(word, requests), kind)
        if self.is_stop(word):
            return DEPOT
        if is_number(word) and (word == "0" or not self._has_numbers):
            return whole(word, 0)
        raise self._unknown(word)

    def nodes(self, stops: Iterable[Node | Mention]) -> list[Node]:
        """Number the stops of a route. A bare name is a pickup first, and then a delivery."""
        nodes: list[Node] = []
        boarded: set[Node] = set()
        for stop in stops:
            if isinstance(stop, Mention):
                leaves = stop.kind == "delivery" if stop.kind else stop.request in boarded
                stop = stop.request + (self._n if leaves else 0)
            nodes.append(stop)
            boarded.add(stop)
        return nodes
