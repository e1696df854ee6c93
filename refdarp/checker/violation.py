"""What a check reports, and how its messages name things."""

from collections.abc import Iterable
from dataclasses import dataclass

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.paper.problem import Node


@dataclass(frozen=True)
class Violation:
    """One fault of a plan. `str(violation)` is a sentence for people.

    Attributes
    ----------
    code
        The kind of fault, such as `window`. `spec/guide/check-a-plan.md` lists the codes.
    message
        The fault and its cause, in words.
    route
        The route at fault, counted from 1 with empty routes included, or None for the whole plan.
    node
        The stop at fault, if there is one.
    amount
        By how much the limit is exceeded or the stated number is wrong, if that applies.
    vehicle
        In a heterogeneous fleet, the vehicle of the route, counted from 1.
    """

    code: str
    message: str
    route: int | None = None
    node: Node | None = None
    amount: float | None = None
    vehicle: int | None = None

    def __str__(self) -> str:
        return self.message if self.route is None else f"Route {self.route}: {self.message}"


def request_name(instance: Problem, request: int) -> str:
    names = instance.request_names
    return f"request {request}" + (f" ({names[request - 1]})" if names else "")


def stop_name(instance: Problem, node: Node) -> str:
    if node <= instance.n:
        return f"the pickup of {request_name(instance, node)}"
    return f"the delivery of {request_name(instance, node - instance.n)} at node {node}"


def vehicle_name(instance: Problem, vehicle: int) -> str:
    if isinstance(instance, FleetInstance) and 1 <= vehicle <= instance.vehicles:
        return instance.vehicle_name(vehicle)
    return f"vehicle {vehicle}"


def listed(items: Iterable[object], most: int = 12) -> str:
    """Join words as a sentence does.

    >>> from refdarp.checker.violation import listed
    >>> listed("a"), listed("abc"), listed("abcde", most=2)
    ('a', 'a, b and c', 'a, b and 3 more')
    """
    words = list(map(str, items))
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def figure(value: float, miss: float = 1.0) -> str:
    """Write a number with enough decimals to show a difference of `miss`.

    >>> from refdarp.checker.violation import figure
    >>> figure(90.0), figure(90.004), figure(90.004, miss=0.004)
    ('90', '90', '90.004')
    """
    if not abs(value) < 1e15:
        return f"{value:g}"
    return f"{value:z.{2 if abs(miss) >= 0.1 else 7}f}".rstrip("0").rstrip(".")
