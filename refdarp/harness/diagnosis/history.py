"""Whether a failure depends on what the adapter was asked before."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain

from refdarp.harness.generators.shrinking import minimize, parts
from refdarp.harness.protocol.cases import Question
from refdarp.harness.protocol.grading import Offer, Retry
from refdarp.harness.protocol.subject import Restartable


def retry(
    offer: Offer, asked: Question, history: Sequence[Question], deadline: float, patience: float = 1
) -> Retry | None:
    """Send a failed request to a new process. Return None if it fails again, or cannot be sent.

    Otherwise search, until the `deadline` of `time.monotonic`, for a few earlier requests after
    which the request fails.
    """
    subject = offer.subject
    if not isinstance(subject, Restartable):
        return None

    def fails_after(earlier: Sequence[Question]) -> bool:
        subject.restart()
        for each in earlier:
            offer.judge(each, patience)
        verdict = offer.judge(asked, patience)
        return verdict.failed and verdict.status != "not-run"

    if fails_after(()):
        return None
    length = 1
    while time.monotonic() < deadline:
        if fails_after(history[-length:]):
            break
        if length >= len(history):
            return Retry("unrepeatable")
        length *= 4
    else:
        return Retry("passes-alone")
    kept = minimize(tuple(history[-length:]), _fewer, fails_after, deadline=deadline)
    return Retry("passes-alone", kept)


def _fewer(earlier: tuple[Question, ...]) -> Iterator[tuple[Question, ...]]:
    for part in chain.from_iterable(parts(len(earlier))):
        yield earlier[: part[0] - 1] + earlier[part[-1] :]
