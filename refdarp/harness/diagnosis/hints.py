"""Patterns in the failures of a run that no single failure shows."""

from collections.abc import Iterator, Sequence

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.compare import TOLERANCE
from refdarp.harness.protocol.grading import AnswerVerdict, verdict_in

_SEVEN_DIGITS = 1e-5  # what single precision, or six printed digits, can lose in a few steps


def hints(verdicts: Sequence[AnswerVerdict], is_adapter: bool = True) -> Iterator[str]:
    """Yield a sentence for each pattern. A Python backend is not told to change its handshake."""
    failures = [each for each in verdicts if each.failed and each.status != "not-run"]
    small = [gap for each in failures if (gap := _small_gap(each))]
    if small and 2 * len(small) >= len(failures):
        yield (
            f"In {len(small)} of {len(failures)} failures, the first wrong number is nearly right "
            f"(the median error is {sorted(small)[len(small) // 2]:.1g}). Possible causes are "
            "single precision, too few printed digits (the protocol needs 17), and rounding or "
            "a tolerance where the rules have none."
        )
    elif (
        is_adapter
        and failures
        and all(map(_only_another_timetable, failures))
        and not _offers_feasible(verdicts)
    ):
        routes = [each for each in verdicts if verdict_in(each.answer) is not None]
        close = sum(verdict_in(each.answer) != _truth(each) for each in routes)
        apart = f", except {close} so near a limit that the tolerance decides" if close else ""
        yield (
            f"Every verdict on {len(routes)} routes is right{apart}. Only the timetables and the "
            "criteria differ: `evaluate` requires those of the paper's eight steps. If your "
            "code is not a port, offer `feasible` instead, which accepts any valid timetable."
        )


def _small_gap(verdict: AnswerVerdict) -> float | None:
    if verdict.difference is None:
        return None
    ours, theirs = verdict.difference.expected, verdict.difference.actual
    if not (isinstance(ours, float) and isinstance(theirs, float) and ours and theirs):
        return None
    gap = abs(ours - theirs)
    return gap if gap <= _SEVEN_DIGITS * max(abs(ours), 100) else None


def _offers_feasible(verdicts: Sequence[AnswerVerdict]) -> bool:
    return any(
        each.asked and each.asked.request.op == "feasible" and not each.through_evaluate
        for each in verdicts
    )


def _truth(verdict: AnswerVerdict) -> bool | None:
    return verdict_in(verdict.asked.expected) if verdict.asked else None


def _only_another_timetable(verdict: AnswerVerdict) -> bool:
    if verdict.asked is None or verdict.severity != "numbers-differ":
        return False
    request, ours, theirs = verdict.asked.request, verdict.asked.expected, verdict.answer
    return (
        isinstance(request, wire.Evaluate)
        and isinstance(ours, wire.EvaluateResult)
        and isinstance(theirs, wire.EvaluateResult)
        and (request.reading == "standard" or ours.feasible == theirs.feasible)
        and (not (ours.feasible and theirs.feasible) or abs(ours.cost - theirs.cost) <= TOLERANCE)
    )
