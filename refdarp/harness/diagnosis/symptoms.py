"""Groups failures into symptoms, and finds what all the failures of a symptom have in common."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, chain
from math import comb, prod
from typing import NamedTuple

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.feasibility import MARGIN, is_overloaded
from refdarp.harness.protocol.grading import WRONG_VERDICTS, AnswerVerdict, verdict_in
from refdarp.harness.protocol.restrictions import RESTRICTIONS, broken
from refdarp.oracles.differences import System
from refdarp.oracles.timetable import constraints
from refdarp.paper.problem import Instance, Trip

CONSTRAINTS = ("capacity", "time window", "maximum ride time", "maximum route duration", "none")
_NEAR = 10.0  # a feasible route with more slack than this in a limit is not near that limit
_CHANCE = 0.002  # a shared trait is reported only if chance is less likely to explain it
_MOST_SENTENCES = 3


class _Trait(NamedTuple):
    """Something that the input of a request may have."""

    words: str
    holds: Callable[[wire.Request], bool]
    restriction: str = ""  # the restriction that excludes such inputs


class Symptom(NamedTuple):
    """A kind of failure."""

    severity: str | None
    where: str  # one of `CONSTRAINTS` for a wrong verdict on a route, otherwise the operation


def symptom_of(failure: AnswerVerdict) -> Symptom:
    if failure.asked is None:
        return Symptom(None, "")
    request = failure.asked.request
    if failure.severity in WRONG_VERDICTS and isinstance(request, wire.Evaluate):
        return Symptom(failure.severity, constraint_of(request))
    return Symptom(failure.severity, request.op)


@lru_cache(maxsize=2048)
def constraint_of(route: wire.Evaluate) -> str:
    """Return the constraint that a route violates. If it is feasible, return the tightest one.

    Of several violated constraints, the first in `CONSTRAINTS` is returned.
    """
    instance, trip = route.seen(), route.trip
    if is_overloaded(instance, trip):
        return "capacity"
    for narrowing in -MARGIN / 2, MARGIN, 1.0:
        if constraint := _violated(instance, trip, narrowing):
            return constraint
    if max(accumulate(instance.load[node] for node in trip)) >= instance.capacity:
        return "capacity"
    return _violated(instance, trip, _NEAR) or "none"


def _violated(instance: Instance, trip: Trip, narrowing: float) -> str | None:
    """Return the constraint on times that fails once every limit is lowered by `narrowing`."""
    if (conflict := System(constraints(instance, trip, -narrowing)).conflict) is None:
        return None
    kinds = {each.kind for each in conflict.constraints}
    if "duration" in kinds:
        return "maximum route duration"
    return "maximum ride time" if "ride" in kinds else "time window"


def shared_traits(
    verdicts: Sequence[AnswerVerdict], explained: Collection[str] = (), can_restrict: bool = True
) -> list[str]:
    """Return sentences on what the inputs of a group of failures share, and other inputs do not.

    The wrong verdicts of one direction are tried as one group, then without the request ids that
    known mistakes have `explained`, and then for each constraint. With `can_restrict`, a sentence
    also names the restriction that would exclude the failing inputs.
    """
    valid = [v for v in verdicts if v.asked and not isinstance(v.asked.expected, wire.Refusal)]
    valid = [each for each in valid if not each.excuse]
    traits = list(_traits(can_restrict))
    found: list[str] = []
    for severity, feasible in zip(WRONG_VERDICTS, (False, True), strict=True):
        routes = [v for v in valid if v.asked and verdict_in(v.asked.expected) is feasible]
        if not any(each.severity == severity for each in routes):
            continue
        name = f"wrongly {'rejected' if feasible else 'accepted'} routes"
        rows = _grouped(routes, constraint_of)
        rest = _grouped(
            [v for v in routes if v.asked and v.asked.id not in explained], constraint_of
        )
        constants = _constants([each.request for each in routes], too_strict=feasible)
        shared = partial(_sentences, [*traits, *constants], severity)
        found += (
            shared(name, rows.values())
            or shared(f"{name} that no known mistake explains", rest.values())
            or [line for c in rows for line in shared(f'{name} in the row "{c}"', [rows[c]])]
        )
    for op, group in _grouped(valid, lambda request: request.op).items():
        found += _sentences(traits, "no-answer", f"`{op}` requests with no answer", [group])
        found += _sentences(traits, "numbers-differ", f"other wrong answers to `{op}`", [group])
    return found[:_MOST_SENTENCES]


def _sentences(
    traits: Sequence[_Trait], severity: str, name: str, groups: Collection[Sequence[AnswerVerdict]]
) -> list[str]:
    """Return one sentence on the failures of this severity, or none if they share no trait."""
    failed = [[v.request for v in group if v.severity == severity] for group in groups]
    # The probability that as many cases, drawn at random from each group, all have the trait.
    chances = {
        trait: prod(
            comb(sum(trait.holds(v.request) for v in group), len(requests))
            / comb(len(group), len(requests))
            for group, requests in zip(groups, failed, strict=True)
            if requests
        )
        for trait in traits
        if all(map(trait.holds, chain.from_iterable(failed)))
    }
    likely = sorted((t for t in chances if chances[t] < _CHANCE), key=chances.__getitem__)
    if not likely:
        return []
    # Some cases leave several restrictions at once, so the likeliest trait may be the wrong one.
    shared = [likely[0], *(t for t in likely[1:2] if t.restriction)]
    text = f"All {sum(map(len, failed))} {name} have {' and '.join(t.words for t in shared)}"
    if names := " or ".join(f"`{t.restriction}`" for t in shared if t.restriction):
        text += f": declare {names} if that is intended"
    return [f"{text}."]


def _traits(can_restrict: bool) -> Iterator[_Trait]:
    yield _Trait("a heterogeneous fleet", lambda request: bool(request.extension))
    yield _Trait("a time or cost matrix", lambda request: "matrices" in wire.needs(request))
    yield _Trait("the reading `paper`", lambda request: "paper-reading" in wire.needs(request))
    for name, restriction in RESTRICTIONS.items():
        yield _Trait(restriction.otherwise, partial(_violates, name), name if can_restrict else "")


def _constants(requests: Sequence[wire.Request], too_strict: bool) -> Iterator[_Trait]:
    """Yield the traits that point to a constant that is used instead of an instance's limit.

    Such code wrongly accepts only if the true limit is lower, and wrongly rejects only if higher.
    """
    for field, words in ("max_ride", "ride time"), ("max_duration", "route duration"):
        counts = Counter(value for request in requests for value in _values(request, field))
        for value, _ in counts.most_common(5):
            text = f"a maximum {words} other than {value:g} ({'higher' if too_strict else 'lower'})"
            yield _Trait(text, partial(_lies_beyond, field, value, too_strict))


def _violates(restriction: str, request: wire.Request) -> bool:
    return broken(request, [restriction]) is not None


def _lies_beyond(field: str, limit: float, above: bool, request: wire.Request) -> bool:
    return any(x > limit if above else x < limit for x in _values(request, field))


def _values(request: wire.Request, field: str) -> set[float]:
    value = getattr(getattr(request, "instance", None), field, ())
    return set(value) if isinstance(value, tuple) else {value}


def _grouped(
    verdicts: Sequence[AnswerVerdict], key: Callable[..., str]
) -> dict[str, list[AnswerVerdict]]:
    groups = defaultdict(list)
    for each in verdicts:
        groups[key(each.request)].append(each)
    return groups
