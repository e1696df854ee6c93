"""Where an answer first differs from the expected one, and which rule that breaks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import cast

import msgspec
from msgspec import Struct

from refdarp.harness import messages as wire
from refdarp.paper.evaluation import Reading, evaluate
from refdarp.paper.load import delimiters
from refdarp.paper.problem import Criteria
from refdarp.paper.split import Decomposition

TOLERANCE = 1e-6

_RULE_OF_FIELD = {
    name: rule
    for names, rule in [
        ("profile load", "LOAD-1"),
        ("delimiters", "LOAD-2"),
        ("B", "EVAL-1 to EVAL-4"),
        ("A W D", "EVAL-1"),
        ("node R", "EVAL-5"),
        ("TRT TD TWT", "EVAL-6"),
        ("VTW VRT VC VTD", "EVAL-7"),
        ("feasible", "EVAL-8"),
        ("cost", "PROB-7"),
        ("dominates", "SPLIT-3, SPLIT-4"),
        ("trips", "INS-1 to INS-5"),
        ("unplaced", "INS-6"),
    ]
    for name in names.split()
}


@dataclass(frozen=True)
class Difference:
    field: str
    expected: object
    actual: object
    rule: str


def first_difference(
    request: wire.Request, expected: wire.Answer, actual: wire.Answer
) -> Difference | None:
    """Compare as `spec/protocol.md` says. `None` means that the answers agree."""
    if expected == actual:
        return None
    if isinstance(expected, wire.Refusal) or isinstance(actual, wire.Refusal):
        codes = [
            each.code if isinstance(each, wire.Refusal) else None for each in (expected, actual)
        ]
        if codes[0] == codes[1]:
            return None
        return Difference("error.code", codes[0], codes[1], _rule_of_code(codes[0] or codes[1]))
    if isinstance(expected, wire.SplitResult) and isinstance(actual, wire.SplitResult):
        assert isinstance(request, wire.Split)
        return next(_split_differences(request, expected, actual), None)
    return next(_differences(expected, actual, "", ""), None)


def _differences(expected: object, actual: object, path: str, rule: str) -> Iterator[Difference]:
    if isinstance(expected, Struct):
        for name in expected.__struct_fields__:
            ours, theirs = getattr(expected, name), getattr(actual, name)
            field = f"{path}.{name}".lstrip(".")
            yield from _differences(ours, theirs, field, _RULE_OF_FIELD.get(name, rule))
    elif isinstance(expected, tuple) and isinstance(actual, tuple) and len(expected) == len(actual):
        if expected != actual and path.startswith("trips["):  # a trip reads best whole
            yield Difference(path, expected, actual, rule)
        for k, (ours, theirs) in enumerate(zip(expected, actual, strict=True)):
            yield from _differences(ours, theirs, f"{path}[{k}]", rule)
    elif isinstance(expected, float) and isinstance(actual, float):
        if not abs(expected - actual) <= TOLERANCE:  # written so that NaN differs
            yield Difference(path, expected, actual, rule)
    elif expected != actual:
        yield Difference(path, expected, actual, rule)


def _split_differences(
    request: wire.Split, expected: wire.SplitResult, actual: wire.SplitResult
) -> Iterator[Difference]:
    unmatched = dict(enumerate(actual.splits))
    for ours in expected.splits:
        k = min(unmatched, key=lambda k: _gap(ours, unmatched[k]), default=None)
        if k is None or _gap(ours, unmatched[k]) > TOLERANCE:
            # A split with our cuts and other criteria is wrong, not missing: say where.
            for k, theirs in unmatched.items():
                if theirs.cuts == ours.cuts:
                    yield from _differences(ours, theirs, f"splits[{k}]", "SPLIT-6")
            yield Difference("splits (one is missing)", msgspec.to_builtins(ours), None, "SPLIT-5")
            return
        theirs = unmatched.pop(k)
        if theirs.feasible != ours.feasible:
            yield Difference(f"splits[{k}].feasible", ours.feasible, theirs.feasible, "SPLIT-6")
        if theirs.cuts != ours.cuts and not _cuts_rebuild(request, theirs.cuts, ours):
            yield Difference(f"splits[{k}].cuts", ours.cuts, theirs.cuts, "SPLIT-6")
    for k, theirs in unmatched.items():
        rule = "SPLIT-2, SPLIT-5" + (", SPLIT-7" if request.feasible_only else "")
        yield Difference(f"splits[{k}] (one too many)", None, msgspec.to_builtins(theirs), rule)


def _gap(ours: wire.WireSplit, theirs: wire.WireSplit) -> float:
    pairs = zip(*map(msgspec.structs.astuple, (ours.criteria, theirs.criteria)), strict=True)
    gaps = [abs(a - b) for a, b in pairs]
    comparable = ours.vehicles == theirs.vehicles and all(gap >= 0 for gap in gaps)  # no NaN
    return max(gaps) if comparable else float("inf")


def _cuts_rebuild(request: wire.Split, cuts: tuple[int, ...], ours: wire.WireSplit) -> bool:
    instance, reading = request.instance.validated(), cast(Reading, request.reading)
    if cuts != tuple(j for j in delimiters(instance, request.sequence)[:-1] if j in cuts):
        return False
    trips = Decomposition(cuts, Criteria()).trips(request.sequence)
    total = reduce(Criteria.plus, (evaluate(instance, trip, reading).criteria for trip in trips))
    rebuilt = wire.WireSplit(len(trips), wire.WireCriteria.of(total), total.feasible, cuts)
    return _gap(ours, rebuilt) <= TOLERANCE


def _rule_of_code(code: str | None) -> str:
    if code in ("unknown-request", "repeated-request", "missing-request"):
        return "INS-2"
    if code == "unknown-reading":
        return "EVAL-9"
    if code in ("empty-list", "delivery-before-pickup") or (code or "").endswith("-node"):
        return "PROB-4, PROB-5"
    return "PROB-3"
