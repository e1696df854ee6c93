"""Whether a failure depends on what the adapter was asked before."""

import time
from collections.abc import Sequence

from refdarp.harness.protocol.cases import Question
from refdarp.harness.protocol.grading import Offer, Retry
from refdarp.harness.protocol.subject import Restartable


def retry(
    offer: Offer, asked: Question, history: Sequence[Question], deadline: float, patience: float = 1
) -> Retry | None:
    """Ask again in a new process. Return None if it fails there too, or if none can be had.

    Otherwise look, until the `deadline` of `time.monotonic`, for few earlier requests that bring
    the failure back.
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

    kept = tuple(history[-length:])
    piece = len(kept) // 2
    while piece:
        start = 0
        while start < len(kept) and time.monotonic() < deadline:
            rest = kept[:start] + kept[start + piece :]
            if rest and fails_after(rest):
                kept = rest
            else:
                start += piece
        piece //= 2
    return Retry("passes-alone", kept)
