"""Names the known mistakes that an implementation can be shown to share.

A mistake is named only if the implementation fails that mistake's own case as the mistake does,
and gives no right answer where the mistake gives a wrong one.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias, TypeVar

from refdarp.harness.diagnosis.fleet_mistakes import FLEET_MISTAKES
from refdarp.harness.diagnosis.mistakes import MISTAKES, Mistake
from refdarp.harness.generators.shrinking import size
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.cases import LATEST_SUITE, Question, golden_cases, question, select
from refdarp.harness.protocol.compare import first_difference
from refdarp.harness.protocol.grading import (
    WRONG_VERDICTS,
    AnswerVerdict,
    as_evaluate,
    as_feasible,
    verdict_in,
)

Probe: TypeAlias = Callable[[Question], AnswerVerdict | None]
"""Puts one more question to the implementation, if it may be asked."""

T = TypeVar("T")

_MOST_REQUESTS = 48  # of a `split` or an `insertion`: on more, a mistake may take minutes


@dataclass(frozen=True)
class Diagnosis:
    """A known mistake that gives the same wrong answers as the implementation."""

    mistake: Mistake
    explained: int
    examined: int
    exact: bool  # it gives every answer that the implementation gave, right or wrong
    by_verdicts: bool = False  # only verdicts on routes were compared


class _Said(NamedTuple):
    right: bool
    feasible: bool


def diagnose(verdicts: Sequence[AnswerVerdict], probe: Probe | None = None) -> list[Diagnosis]:
    """Name mistakes by whole answers or, failing that, by the verdicts on routes alone."""
    answered = [each for each in verdicts if each.asked and each.answer is not None]
    known = {_request(each): each for each in answered}

    @cache
    def own_case(case_id: str) -> AnswerVerdict | None:
        asked = _own_cases()[case_id]
        return known.get(asked.request) or (probe(asked) if probe else None)

    # A fault with equal vehicles comes first, since it may cause those with a mixed fleet.
    mixed = all(_request(each).extension for each in answered if each.status == "mismatch")
    mistakes = FLEET_MISTAKES if mixed else MISTAKES
    answered = [each for each in answered if bool(_request(each).extension) == mixed]
    answered.sort(key=lambda each: size(_request(each)))
    return _by_answers(answered, own_case, mistakes) or _by_verdicts(answered, own_case, mistakes)


def _by_answers(
    answered: Sequence[AnswerVerdict],
    own_case: Callable[[str], AnswerVerdict | None],
    mistakes: Sequence[Mistake],
) -> list[Diagnosis]:
    # An adapter's own `feasible` need not run through the code that a mistake is in.
    comparable = [
        each
        for each in answered
        if each.through_evaluate
        or _request(each).op in ("load", "evaluate")
        or (_request(each).op != "feasible" and size(_request(each)) <= _MOST_REQUESTS)
    ]
    wrong = [each for each in comparable if each.status == "mismatch"]
    right = [each for each in comparable if each.status == "pass"]
    if all(each.through_evaluate for each in wrong):
        return []
    fits = {}
    for mistake in mistakes:
        owns = (own_case(name) for name in mistake.cases if not name.startswith("feasible/"))
        if (  # its own case first: it is small, and rules out nearly every mistake
            any(own and own.status == "mismatch" and _same_answer(mistake, own) for own in owns)
            and any(_same_answer(mistake, each) for each in wrong[:50])
            and all(_same_answer(mistake, each) for each in right)
        ):
            fits[mistake] = {k for k, each in enumerate(wrong) if _same_answer(mistake, each)}
    all_explained = len(set().union(*fits.values())) == len(wrong)
    return _named(fits, len(wrong), by_verdicts=False) if all_explained else []


def _by_verdicts(
    answered: Sequence[AnswerVerdict],
    own_case: Callable[[str], AnswerVerdict | None],
    mistakes: Sequence[Mistake],
) -> list[Diagnosis]:
    if not any(each.severity in WRONG_VERDICTS for each in answered):
        return []
    group = "feasible/fleet/" if mistakes is FLEET_MISTAKES else "feasible/limits/"
    limits = {name: own_case(name) for name in _own_cases() if name.startswith(group)}
    plain = dict(_routes([each for each in limits.values() if each]))
    said = dict(_routes(answered))
    wrong = [route for route, each in said.items() if not each.right]
    said = plain | said
    fits = {}
    for mistake in mistakes:
        owns = [limits[case_id] for case_id in mistake.cases if case_id in limits]
        if not any(own and own.severity in WRONG_VERDICTS for own in owns):
            continue
        for variant in mistake.variants:
            if all(variant.may_say(route, says) for route, (ok, says) in said.items() if ok):
                fits[mistake] = {
                    route
                    for route, (ok, says) in said.items()
                    if not ok and variant.may_say(route, says)
                }
                break
    # A fault of some other kind in the plain cases may be the cause of these failures too.
    must_explain = {route for route, (ok, _) in plain.items() if not ok}
    explained = set().union(*fits.values())
    if not must_explain <= explained or 4 * len(explained & set(wrong)) < 3 * len(wrong):
        return []
    in_the_run = {mistake: routes & set(wrong) for mistake, routes in fits.items()}
    return _named(in_the_run, len(wrong), by_verdicts=True)


def _named(fits: dict[Mistake, set[T]], examined: int, by_verdicts: bool) -> list[Diagnosis]:
    """Keep the mistakes that explain something which no wider one does."""
    found = [
        Diagnosis(mistake, len(explained), examined, len(explained) == examined, by_verdicts)
        for mistake, explained in fits.items()
        if explained and not any(explained < other for other in fits.values())
    ]
    return sorted(found, key=lambda each: -each.explained)


def _routes(verdicts: Sequence[AnswerVerdict]) -> Iterator[tuple[wire.Feasible, _Said]]:
    """Yield each route that has a clear verdict, with what the implementation said of it."""
    for each in verdicts:
        assert each.asked is not None
        asked = as_feasible(each.asked) or each.asked
        if (
            isinstance(asked.request, wire.Feasible)
            and (said := verdict_in(each.answer)) is not None
        ):
            yield asked.request, _Said(said == verdict_in(asked.expected), said)


def _same_answer(mistake: Mistake, verdict: AnswerVerdict) -> bool:
    request, answer = _request(verdict), verdict.answer
    assert answer is not None
    if isinstance(request, wire.Feasible):
        return verdict_in(mistake.subject.ask(*as_evaluate("", request))) == verdict_in(answer)
    return first_difference(request, mistake.subject.ask("", request), answer) is None


def _request(verdict: AnswerVerdict) -> wire.Request:
    assert verdict.asked is not None
    return verdict.asked.request


@cache
def _own_cases() -> dict[str, Question]:
    cases = select(
        golden_cases(suite=LATEST_SUITE),
        ["named", "limits", "fleet"],
        ["large", "*/fleet/edge-*", "*/fleet/generated-*", "*/fleet/invalid-*"],
    )
    return {case.id: question(case) for case in cases}
