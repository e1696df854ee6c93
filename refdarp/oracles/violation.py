"""What a check reports, and how its messages name things."""

from dataclasses import dataclass

from refdarp.paper.problem import Instance, Node


@dataclass(frozen=True)
class Violation:
    """One fault of a plan. `spec/guide/check-a-plan.md` lists the codes."""

    code: str
    message: str
    route: int | None = None  # counted from 1, empty routes included
    node: Node | None = None
    amount: float | None = None  # by how much the limit or the stated number is missed

    def __str__(self) -> str:
        return self.message if self.route is None else f"Route {self.route}: {self.message}"


def request_name(instance: Instance, request: int) -> str:
    names = instance.request_names
    return f"request {request}" + (f" ({names[request - 1]})" if names else "")


def stop_name(instance: Instance, node: Node) -> str:
    if node <= instance.n:
        return f"the pickup of {request_name(instance, node)}"
    return f"the delivery of {request_name(instance, node - instance.n)} at node {node}"


def figure(value: float, miss: float = 1.0) -> str:
    """Write a number with enough decimals to show a difference of `miss`.

    >>> figure(90.0), figure(90.004), figure(90.004, miss=0.004)
    ('90', '90', '90.004')
    """
    if not abs(value) < 1e15:
        return f"{value:g}"
    return f"{value:z.{2 if abs(miss) >= 0.1 else 7}f}".rstrip("0").rstrip(".")
