"""Puts cases to an implementation, and judges the whole run."""

import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from refdarp.harness.diagnosis.hints import hints
from refdarp.harness.diagnosis.history import retry
from refdarp.harness.diagnosis.naming import Diagnosis, diagnose
from refdarp.harness.generators.shrinking import extent
from refdarp.harness.protocol.cases import (
    Case,
    MissingBenchmarkError,
    extensions,
    matches,
    question,
)
from refdarp.harness.protocol.grading import (
    SEVERITIES,
    AnswerVerdict,
    Offer,
    Retry,
    as_feasible,
    judge,
    objection,
)
from refdarp.harness.protocol.subject import NoAnswerError, Subject
from refdarp.paper.problem import Progress

__all__ = [
    "BENCHMARK_PATIENCE",
    "AnswerVerdict",
    "Diagnosis",
    "VerifyReport",
    "diagnose",
    "judge",
    "verify",
]

BENCHMARK_PATIENCE = 10
_RETRY_SECONDS = 2.0  # for failures beyond the first few
_HISTORY_SECONDS = 15.0


@dataclass(frozen=True)
class VerifyReport:
    name: str
    verdicts: Sequence[tuple[Case, AnswerVerdict]]
    problems: Sequence[str] = ()  # what fails the run but is no case's fault
    diagnoses: Sequence[Diagnosis] = ()
    notes: Sequence[str] = ()

    @property
    def counts(self) -> Counter[str]:
        return Counter(
            "expected-failure" if verdict.excuse else verdict.status for _, verdict in self.verdicts
        )

    @property
    def failures(self) -> list[tuple[Case, AnswerVerdict]]:
        return [(case, verdict) for case, verdict in self.verdicts if verdict.failed]

    @property
    def worst_first(self) -> list[tuple[Case, AnswerVerdict]]:
        """The failures by severity, and then the smallest first."""
        return sorted(self.failures, key=lambda failure: _rank(failure[1]))

    @property
    def passed(self) -> bool:
        return not self.failures and not self.problems


def verify(
    subject: Subject,
    cases: Sequence[Case],
    *,
    expected_failures: Mapping[str, str] | None = None,
    strict: bool = False,
    progress: Progress | None = None,
    retries: int = 3,
    verdicts_suffice: bool = False,
) -> VerifyReport:
    """Run the cases. With `strict`, a case that the handshake rules out is a failure.

    The worst `retries` failures are tried again in a new process, and more if that is quick. With
    `verdicts_suffice`, an adapter with `feasible` and no `evaluate` is asked the routes of
    `evaluate` cases.
    """
    try:
        offer = Offer(subject, subject.hello())
    except NoAnswerError as error:
        not_run = AnswerVerdict("not-run", detail="the handshake failed")
        problem = f"{error.status} in the handshake: {error.detail}"
        return VerifyReport("", [(case, not_run) for case in cases], [problem])

    verdicts = []
    for done, case in enumerate(cases, start=1):
        verdicts.append((case, _run(offer, case, strict, verdicts_suffice)))
        if progress:
            progress(done, len(cases))
    verdicts, problems = _excuse(verdicts, expected_failures or {})
    if not any(verdict.status == "pass" for _, verdict in verdicts):
        problems.append("no case passed")
    if not any(verdict.failed for _, verdict in verdicts):
        return VerifyReport(offer.hello.name, verdicts, problems)
    verdicts = _retried(offer, verdicts, retries)
    plain = [verdict for _, verdict in verdicts]
    if any(verdict.retry for verdict in plain):  # then no pattern in the answers can be trusted
        return VerifyReport(offer.hello.name, verdicts, problems)
    diagnoses = diagnose(plain, offer.probe())
    notes = [] if any(each.exact and not each.by_verdicts for each in diagnoses) else hints(plain)
    return VerifyReport(offer.hello.name, verdicts, problems, diagnoses, list(notes))


def _run(offer: Offer, case: Case, strict: bool, verdicts_suffice: bool) -> AnswerVerdict:
    try:
        asked = question(case)
    except MissingBenchmarkError as error:
        return AnswerVerdict("skipped", False, str(error))
    if verdicts_suffice and not strict and not offer.has("evaluate") and offer.has("feasible"):
        asked = as_feasible(asked) or asked
    if reason := objection(offer.hello, asked):
        return AnswerVerdict(
            "unsupported", strict and all(map(offer.has, extensions(case))), reason
        )
    return offer.judge(asked, _patience(case))


def _patience(case: Case) -> float:
    return BENCHMARK_PATIENCE if case.benchmark or matches(case, "large") else 1


def _rank(verdict: AnswerVerdict) -> tuple[int, ...]:
    if verdict.severity is None or verdict.asked is None:
        return (len(SEVERITIES),)
    request = verdict.asked.request
    # Split and the heuristic build on the other operations, so they are the last to be believed.
    derived = request.op in ("split", "insertion")
    in_order = verdict.severity == "no-answer"  # the first crash is the one to look at
    return SEVERITIES.index(verdict.severity), *(() if in_order else (derived, *extent(request)))


def _retried(
    offer: Offer, verdicts: Sequence[tuple[Case, AnswerVerdict]], count: int
) -> list[tuple[Case, AnswerVerdict]]:
    retried = list(verdicts)
    failed = [k for k, (_, each) in enumerate(verdicts) if each.failed and each.severity]
    answered = {k: each.asked for k, (_, each) in enumerate(verdicts) if each.asked and each.answer}
    positions, history = list(answered), list(answered.values())
    start, depends = time.monotonic(), False
    for done, k in enumerate(sorted(failed, key=lambda k: _rank(verdicts[k][1])) if count else ()):
        case, verdict = verdicts[k]
        assert verdict.asked is not None
        if not (earlier := bisect_left(positions, k)):
            continue
        if time.monotonic() - start < _RETRY_SECONDS or (
            done < count and verdict.status != "timeout"
        ):
            deadline = start + _HISTORY_SECONDS if done < count else start
            found = retry(offer, verdict.asked, history[:earlier], deadline, _patience(case))
            depends |= found is not None
            retried[k] = case, replace(verdict, retry=found)
        elif depends:
            retried[k] = case, replace(verdict, retry=Retry("not-tried"))
    return retried


def _excuse(
    verdicts: Sequence[tuple[Case, AnswerVerdict]], reasons: Mapping[str, str]
) -> tuple[list[tuple[Case, AnswerVerdict]], list[str]]:
    """Apply the expected failures. One whose cases all pass is stale, and a problem itself."""
    excused, problems = list(verdicts), []
    for pattern, reason in reasons.items():
        covered = [k for k, (case, _) in enumerate(verdicts) if matches(case, pattern)]
        failed = [k for k in covered if verdicts[k][1].failed]
        if not failed and any(verdicts[k][1].status == "pass" for k in covered):
            problems.append(f"{pattern} is expected to fail, but passes")
        for k in failed:
            case, verdict = verdicts[k]
            if verdict.status != "not-run":
                excused[k] = case, replace(verdict, failed=False, excuse=reason)
    return excused, problems
