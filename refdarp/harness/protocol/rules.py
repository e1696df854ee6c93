"""The narrowest rules that a wrong answer can be shown to break."""

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.feasibility import is_overloaded
from refdarp.oracles.differences import System
from refdarp.oracles.timetable import constraints
from refdarp.paper.problem import DEPOT, TOLERANCE, Instance, Trip

_RULE_OF_FIELD = {
    name: rule
    for names, rule in [
        ("profile load", "LOAD-1"),
        ("delimiters", "LOAD-2"),
        ("A W B D", "EVAL-1"),
        ("node R", "EVAL-5"),
        ("TRT TD TWT", "EVAL-6"),
        ("VTW VRT VC VTD", "EVAL-7"),
        ("feasible", "PROB-6, EVAL-8"),
        ("cost", "PROB-7"),
        ("dominates", "SPLIT-3, SPLIT-4"),
        ("trips", "INS-3 to INS-5"),
        ("unplaced", "INS-6"),
    ]
    for name in names.split()
}
_CONSTRAINT_OF_KIND = {"closes": "C2", "ride": "C3", "duration": "C4"}


def rule_of_field(name: str) -> str | None:
    return _RULE_OF_FIELD.get(name)


def rule_of_code(request: wire.Request, code: str | None) -> str:
    if code in ("unknown-request", "repeated-request", "missing-request"):
        return "INS-2"
    if code == "unknown-reading":
        return "EVAL-9"
    if code == "missing-node" and isinstance(request, wire.Split):
        return "PROB-4, PROB-5"
    if code in ("empty-list", "delivery-before-pickup") or (code or "").endswith("-node"):
        return "PROB-4"
    if code == "unknown-type":
        return "FLEET-2"
    return "FLEET-5" if request.extension else "PROB-3"


def rule_for_fleets(request: wire.Request, field: str, rule: str) -> str:
    """Return the rule to cite, given the rule that applies to identical vehicles."""
    if field == "error.code":
        return rule
    if request.op == "split":
        return "FLEET-2, FLEET-7 to FLEET-10"
    if request.op == "insertion":
        return "FLEET-11, FLEET-12" + (f", {rule}" if field.startswith("trips") else "")
    if request.op == "dominance":
        return "FLEET-9"
    if field == "criteria.VC":
        return "FLEET-4, FLEET-6"
    if rule.startswith("C1"):
        return f"FLEET-4, {rule}" if rule == "C1" else f"FLEET-3, FLEET-4, {rule}"
    return f"FLEET-3, {rule}"


def rule_of_verdict(instance: Instance, trip: Trip) -> str:
    """Return the constraints that make a route infeasible; all four if none does."""
    conflict = System(constraints(instance, trip)).conflict
    found = (
        {_CONSTRAINT_OF_KIND.get(each.kind) for each in conflict.constraints} if conflict else ()
    )
    capacity = ["C1"] if is_overloaded(instance, trip) else []
    return ", ".join([*capacity, *sorted(filter(None, found))]) or "C1 to C4"


def rule_of_evaluation(
    request: wire.Evaluate, ours: wire.EvaluateResult, theirs: wire.EvaluateResult, field: str
) -> str | None:
    """Find the rule behind a difference in `field`, by checking that the reply is consistent."""
    paper = ", EVAL-9" if request.reading == "paper" else ""
    name = field.rpartition(".")[2].partition("[")[0]
    if name.startswith("V"):
        begins = ours.timetable.B, theirs.timetable.B
        gap = abs(getattr(ours.criteria, name) - getattr(theirs.criteria, name))
        if gap >= 1e-3:
            return "EVAL-7" + paper if name == "VTW" else "EVAL-7"
        # Times that differ too little to be reported can still change a violation.
        moved = any(abs(a - b) > 1e-8 for a, b in zip(*begins, strict=True))
        return "PROB-6, EVAL-2 to EVAL-4" if moved else "PROB-6"
    table = theirs.timetable
    columns = table.B, table.A, table.W, table.D
    if name not in ("A", "B") or any(len(column) != len(table.node) for column in columns):
        return None
    instance = request.seen()
    if rule := _inconsistency(instance, table):
        same_cost = instance.cost_matrix is not None or _near(ours.cost, theirs.cost)
        return rule if same_cost or rule == "EVAL-1" else "PROB-2"
    delay = table.B[0] - instance.earliest[DEPOT]
    if not _near(table.B[0], ours.timetable.B[0]):
        # Whatever the slack, a delay must not move the return.
        capped = delay <= 0 or table.B[-1] <= ours.timetable.B[-1] + TOLERANCE
        return "EVAL-2, EVAL-3" + paper if capped else "EVAL-3"
    return "EVAL-2, EVAL-4" if _near(table.B[-1], ours.timetable.B[-1]) else "EVAL-4"


def _inconsistency(instance: Instance, table: wire.WireTimetable) -> str | None:
    node, A, B, D = table.node, table.A, table.B, table.D
    opens = [instance.earliest[each] for each in node[:-1]] + [instance.return_window[0]]
    for k in range(1, len(node)):
        soonest = max(A[k], opens[k])
        delayed = instance.is_pickup(node[k]) and B[k] > soonest
        if not _near(D[k], B[k] + instance.service[node[k]]):
            return "EVAL-1"
        if not _near(A[k], D[k - 1] + instance.time(node[k - 1], node[k])):
            return "PROB-2, EVAL-1"
        if not delayed and not _near(B[k], soonest):
            return "EVAL-1, EVAL-4" if B[k] > soonest else "EVAL-1"
    return None


def rule_of_trips(
    request: wire.Insertion, ours: wire.InsertionResult, theirs: wire.InsertionResult
) -> str:
    """Find the rule behind a wrong answer of the heuristic, from the first trip that differs."""
    n = len(request.instance.max_ride)
    order = "INS-1, " if request.order is None and n > 1 else ""
    pair = next(((a, b) for a, b in zip(ours.trips, theirs.trips, strict=False) if a != b), None)
    if ours.trips == theirs.trips:
        return f"{order}INS-6" if sorted(ours.unplaced) == sorted(theirs.unplaced) else "INS-6"
    if pair is None:
        return "INS-3, INS-5"
    return order + ("INS-3, INS-4" if sorted(pair[0]) == sorted(pair[1]) else "INS-3 to INS-5")


def _near(first: float, second: float) -> bool:
    return abs(first - second) <= TOLERANCE / 2
