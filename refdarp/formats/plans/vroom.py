"""VROOM's JSON output. The id of a step is its node, or its description the request's name."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from refdarp.formats.json_text import Place, PlacedError
from refdarp.formats.plans.json_values import a_claim, a_list, a_node, an_object
from refdarp.formats.plans.names import Mention, kind_of
from refdarp.formats.plans.reader import Reader, located
from refdarp.formats.plans.units import in_our_unit
from refdarp.formats.text import quoted
from refdarp.model.plan import UNSTATED, Claim, Plan, Route
from refdarp.paper.problem import Node

_STOPS = ("pickup", "delivery", "job")


class _Step(NamedTuple):
    place: Place
    members: dict[str, object]

    @property
    def type(self) -> str:
        return str(self.members.get("type", "job"))

    @property
    def description(self) -> str:
        return str(self.members.get("description", ""))

    def stated(self, key: str) -> Claim | None:
        return a_claim(self.members[key], [*self.place, key]) if key in self.members else None


def looks_like_vroom(document: object) -> bool:
    if not isinstance(document, dict):
        return False
    routes = document.get("routes")
    first = routes[0] if isinstance(routes, list) and routes else None
    if isinstance(first, dict):
        return "steps" in first and "nodes" not in first
    return not routes and "code" in document and bool({"error", "unassigned"} & document.keys())


def read_vroom(document: dict[str, object], reader: Reader) -> Plan:
    if str(document.get("code", 0)) != "0":
        message = f"VROOM found no plan, and gives the error {str(document.get('error'))[:200]!r}"
        raise PlacedError.at([], "bad-plan", message)
    entries = _objects(document.get("routes", []), ["routes"])
    tours = [_objects(each.members.get("steps"), [*each.place, "steps"]) for each in entries]
    left_out = _objects(document.get("unassigned", []), ["unassigned"])
    for step in (step for tour in tours for step in tour):
        if step.type not in (*_STOPS, "start", "end", "break"):
            message = f"{quoted(step.type)} is no type of step that VROOM has"
            raise PlacedError.at([*step.place, "type"], "bad-plan", message)
    stops = [[step for step in steps if step.type in _STOPS] for steps in (*tours, left_out)]
    *nodes, unassigned = _nodes(stops, reader)

    routes, arrivals = [], []
    for tour, trip, steps in zip(tours, nodes, stops, strict=False):
        start, end = (next((s for s in tour if s.type == x), None) for x in ("start", "end"))
        A, W = (_column([start, *steps, end], key) for key in ("arrival", "waiting_time"))
        arrivals.append(A)
        routes.append(_timed(Route(tuple(trip)), A, W))
    unserved = sorted({(node - 1) % reader.n + 1 for node in unassigned})
    plan = Plan(tuple(routes), unserved=tuple(unserved))
    with located(["routes"]):
        labels = [str(each.members.get("vehicle", "")) for each in entries]
        plan = reader.driven(plan, labels, strict=True)
    reader.pass_over("VROOM's costs, loads and totals, which are in its own terms")
    if any(step.type == "break" for tour in tours for step in tour):
        reader.pass_over("its breaks")
    return in_our_unit(plan, reader, arrivals)


def _objects(value: object, place: Place) -> list[_Step]:
    entries = enumerate(a_list(value, place))
    return [_Step([*place, k], an_object(each, [*place, k])) for k, each in entries]


def _column(steps: Sequence[_Step | None], key: str) -> tuple[Claim, ...]:
    return tuple((step.stated(key) if step else None) or UNSTATED for step in steps)


def _timed(route: Route, A: tuple[Claim, ...], W: tuple[Claim, ...]) -> Route:
    """State the starts of service if the waits are known. A break then needs no room of its own."""
    if set(A) == {UNSTATED}:
        return route
    if set(W) == {UNSTATED}:
        return replace(route, A=A)
    B = (
        replace(a, value=a.value + w.value) if a.is_stated else a for a, w in zip(A, W, strict=True)
    )
    return replace(route, B=tuple(B))


def _nodes(lists: Sequence[Sequence[_Step]], reader: Reader) -> list[list[Node]]:
    """Number the steps by their ids, or if those cannot be nodes, all by their descriptions."""
    try:
        return [[_node(step, reader) for step in steps] for steps in lists]
    except PlacedError:
        names = reader.names
        if not all(len(names.requests(s.description)) == 1 for steps in lists for s in steps):
            raise
    reader.note("The steps' ids are not node numbers, so their descriptions were read as names.")
    return [
        names.nodes(Mention(names.requests(s.description)[0], kind_of(s.type)) for s in steps)
        for steps in lists
    ]


def _node(step: _Step, reader: Reader) -> Node:
    n, key = reader.n, "job" if "id" not in step.members and "job" in step.members else "id"
    node = a_node(step.members.get(key), place := [*step.place, key])
    named = reader.names.requests(step.description)
    if (
        not (n + 1 if step.type == "delivery" else 1)
        <= node
        <= (n if step.type == "pickup" else 2 * n)
    ):
        cause = f"this {step.type} has the id {node}"
    elif named and (node - 1) % n + 1 not in named:
        cause = f"this step of {quoted(step.description)} has the id {node}, another request's"
    else:
        return node
    message = (
        f"the ids of the steps cannot be node numbers, as {cause}. Give the pickup of request i "
        f"the id i and its delivery the id {n} + i, for i from 1 to {n}, or give every step the "
        "name of its request as its description"
    )
    raise PlacedError.at(place, "bad-ids", message)
