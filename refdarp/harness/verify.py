"""Puts cases to an implementation, and judges each answer and the whole run."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from refdarp.harness import messages as wire
from refdarp.harness.cases import Case, MissingBenchmarkError, Question, matches, question
from refdarp.harness.compare import Difference, first_difference
from refdarp.harness.mistakes import MISTAKES, Mistake
from refdarp.harness.subject import NoAnswerError, Status, Subject
from refdarp.paper.problem import Progress

BENCHMARK_PATIENCE = 10
_MISMATCHES_SCREENED = 12


@dataclass(frozen=True)
class Verdict:
    """How one request went."""

    status: Status
    failed: bool = True
    detail: str = ""
    difference: Difference | None = None
    asked: Question | None = None
    answer: wire.Answer | None = None
    excuse: str | None = None  # the reason given for an expected failure


@dataclass(frozen=True)
class Diagnosis:
    """A known mistake that gives the same wrong answers as the implementation."""

    mistake: Mistake
    explained: int
    examined: int
    exact: bool  # it gives every answer that the implementation gave, right or wrong


@dataclass(frozen=True)
class Report:
    name: str
    verdicts: Sequence[tuple[Case, Verdict]]
    problems: Sequence[str] = ()  # what fails the run but is no case's fault
    diagnoses: Sequence[Diagnosis] = ()

    @property
    def counts(self) -> Counter[str]:
        return Counter(
            "expected-failure" if verdict.excuse else verdict.status for _, verdict in self.verdicts
        )

    @property
    def failures(self) -> list[tuple[Case, Verdict]]:
        return [(case, verdict) for case, verdict in self.verdicts if verdict.failed]

    @property
    def passed(self) -> bool:
        return not self.failures and not self.problems


def judge(subject: Subject, asked: Question, patience: float = 1) -> Verdict:
    try:
        answer = subject.ask(asked.id, asked.request, patience)
    except NoAnswerError as error:
        return Verdict(error.status, detail=error.detail)
    message = answer.message if isinstance(answer, wire.Refusal) else ""
    if isinstance(answer, wire.Refusal) and answer.code == "internal":
        return Verdict("crash", detail=f"it replied `internal`: {message}".strip())
    if isinstance(answer, wire.Refusal) and answer.code == "unsupported":
        return Verdict("unsupported", detail=f"it declined what it offered. {message}".strip())
    if difference := first_difference(asked.request, asked.expected, answer):
        return Verdict("mismatch", True, message, difference, asked, answer)
    return Verdict("pass", False, asked=asked, answer=answer)


def verify(
    subject: Subject,
    cases: Sequence[Case],
    *,
    expected_failures: Mapping[str, str] | None = None,
    strict: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Run the cases. With `strict`, a case that the handshake rules out is a failure."""
    try:
        hello = subject.hello()
    except NoAnswerError as error:
        not_run = Verdict("not-run", detail="the handshake failed")
        problem = f"{error.status} in the handshake: {error.detail}"
        return Report("", [(case, not_run) for case in cases], [problem])

    verdicts = []
    for done, case in enumerate(cases, start=1):
        verdicts.append((case, _run(subject, {*hello.operations, *hello.features}, case, strict)))
        if progress:
            progress(done, len(cases))
    verdicts, problems = _excuse(verdicts, expected_failures or {})
    if not any(verdict.status == "pass" for _, verdict in verdicts):
        problems.append("no case passed")
    small = [verdict for case, verdict in verdicts if not case.benchmark]
    diagnoses = diagnose(small) if any(verdict.failed for verdict in small) else []
    return Report(hello.name, verdicts, problems, diagnoses)


def _run(subject: Subject, offered: set[str], case: Case, strict: bool) -> Verdict:
    try:
        asked = question(case)
    except MissingBenchmarkError as error:
        return Verdict("skipped", False, str(error))
    if lacking := wire.needs(asked.request, asked.expected) - offered:
        first = asked.request.op if asked.request.op in lacking else min(lacking)
        return Verdict("unsupported", strict, f"the handshake does not offer `{first}`")
    return judge(subject, asked, BENCHMARK_PATIENCE if case.benchmark else 1)


def _excuse(
    verdicts: Sequence[tuple[Case, Verdict]], reasons: Mapping[str, str]
) -> tuple[list[tuple[Case, Verdict]], list[str]]:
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


def diagnose(verdicts: Sequence[Verdict]) -> list[Diagnosis]:
    """Name the mistakes that fit every answer; failing that, those that explain most mismatches."""
    mismatches = [each for each in verdicts if each.status == "mismatch"]
    wrong, rest = mismatches[:_MISMATCHES_SCREENED], mismatches[_MISMATCHES_SCREENED:]
    rest += [each for each in verdicts if each.status == "pass"]
    found = []
    for mistake in MISTAKES if wrong else ():
        if explained := sum(_same_answer(mistake, each) for each in wrong):
            exact = explained == len(wrong) and all(_same_answer(mistake, each) for each in rest)
            found.append(Diagnosis(mistake, explained, len(wrong), exact))
    found.sort(key=lambda each: -each.explained)
    likely = [each for each in found if 4 * each.explained >= each.examined]
    return [each for each in found if each.exact] or likely[:3]


def _same_answer(mistake: Mistake, verdict: Verdict) -> bool:
    assert verdict.asked is not None and verdict.answer is not None
    request = verdict.asked.request
    return first_difference(request, mistake.subject.ask("", request), verdict.answer) is None
