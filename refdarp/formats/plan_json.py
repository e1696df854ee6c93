"""Plans in JSON: our own results, and other programs' lists of routes."""

from decimal import Decimal

from refdarp.formats.json_text import Place, PlacedError, parse_json
from refdarp.formats.route_lists import is_depot, without_depot
from refdarp.formats.text import claim, whole
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Node
from refdarp.plan import Claim, Plan, Route

_OURS = ("refdarp-solution", "refdarp-evaluation")


def parse_plan_json(text: str, n: int) -> Plan:
    document = parse_json(text, parse_float=Decimal)  # which remembers the printed digits
    exact = isinstance(document, dict) and document.get("format") in _OURS
    try:
        return _Reader(n, exact).plan(document)
    except PlacedError as error:
        raise error.with_line(text) from None


class _Reader:
    def __init__(self, n: int, exact: bool) -> None:
        self.n = n
        self.exact = exact  # our own numbers are not rounded, however short they look

    def plan(self, document: object) -> Plan:
        if isinstance(document, list) and document and isinstance(document[0], int | Decimal):
            return Plan((self.route(document, []),))
        if not isinstance(document, dict):
            return Plan(self.routes(document, []))
        if self.exact and document.get("version", 1) != 1:
            raise PlacedError.at(["version"], "bad-version", "this refdarp reads only the number 1")
        keys = [key for key in ("trips", "routes", "nodes") if key in document]
        if keys == ["nodes"]:
            routes: tuple[Route, ...] = (self.route(document, []),)
        elif len(keys := [key for key in keys if key != "nodes"]) == 1:
            routes = self.routes(document[keys[0]], keys)
        else:
            message = "a plan needs one list of routes, under the key `routes` or `trips`"
            raise PlacedError.at([], "bad-plan", message)
        totals = {key: self.stated(document, [], "criteria", key) for key in ("TD", "TWT", "TRT")}
        return Plan(routes, self.stated(document, [], "cost"), **totals)

    def routes(self, value: object, place: Place) -> tuple[Route, ...]:
        return tuple(self.route(each, [*place, k]) for k, each in enumerate(_list(value, place)))

    def route(self, value: object, place: Place) -> Route:
        if not isinstance(value, dict):
            return Route(without_depot(_nodes(value, place), self.n))
        if "nodes" not in value:
            raise PlacedError.at(place, "bad-plan", "a route is a list, or has the key `nodes`")
        stops = without_depot(_nodes(value["nodes"], [*place, "nodes"]), self.n)
        return Route(
            stops,
            duration=self.stated(value, place, "criteria", "TD"),
            cost=self.stated(value, place, "cost"),
            **self.timetable(value.get("timetable", {}), [*place, "timetable"], stops),
        )

    def timetable(
        self, value: object, place: Place, stops: tuple[Node, ...]
    ) -> dict[str, tuple[Claim, ...]]:
        if not isinstance(value, dict):
            raise PlacedError.at(place, "bad-plan", "expected an object of columns")
        if "node" in value:
            nodes = _nodes(value["node"], [*place, "node"])
            if nodes[1:-1] != list(stops) or not all(
                is_depot(end, self.n) for end in nodes[:1] + nodes[-1:]
            ):
                message = "it lists other stops than `nodes`. Delete it to check `nodes` alone"
                raise PlacedError.at(place, "bad-plan", message)
        columns = {}
        for key in ("A", "W", "B", "D", "R", "load"):
            if key in value:
                at = [*place, key]
                column = _list(value[key], at)
                if len(column) != len(stops) + 2:
                    message = f"expected {len(stops) + 2} values: the stops, and the depot twice"
                    raise PlacedError.at(at, "bad-plan", message)
                columns[key] = tuple(self.claim(each, [*at, k]) for k, each in enumerate(column))
        return columns

    def stated(self, value: object, place: Place, *keys: str) -> Claim | None:
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return None if value is None else self.claim(value, [*place, *keys])

    def claim(self, value: object, place: Place) -> Claim:
        try:
            stated = claim(str(value), 0)
        except InputError:
            raise PlacedError.at(place, "bad-number", "expected a finite number") from None
        return Claim(stated.value) if self.exact else stated


def _list(value: object, place: Place) -> list[object]:
    if not isinstance(value, list):
        raise PlacedError.at(place, "bad-plan", "expected a list")
    return value


def _nodes(value: object, place: Place) -> list[Node]:
    nodes = []
    for k, each in enumerate(_list(value, place)):
        try:
            nodes.append(whole(str(each), 0))
        except InputError:
            raise PlacedError.at([*place, k], "bad-number", "expected a node's number") from None
    return nodes
