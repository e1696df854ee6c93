"""A run of `verify` as text, as JSON and as JUnit XML."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from typing import TypeAlias

from refdarp.formats.text import printable
from refdarp.harness.diagnosis.naming import Diagnosis
from refdarp.harness.protocol.cases import Case
from refdarp.harness.protocol.feasibility import evidence
from refdarp.harness.protocol.grading import SEVERITIES, WRONG_VERDICTS, AnswerVerdict, Retry
from refdarp.harness.protocol.messages import Evaluate, FleetEvaluate, Json
from refdarp.harness.runner.junit import JUnitCase, junit_xml
from refdarp.harness.runner.verify import VerifyReport

Replay: TypeAlias = Callable[[Case], str]
"""Gives the command that runs one case again."""

REPLAY_PREFIX = "  replay:   "
_LONGEST_VALUE = 600
_HEADLINES = {
    "accepts-infeasible": "ACCEPTS AN INFEASIBLE ROUTE",
    "rejects-feasible": "REJECTS A FEASIBLE ROUTE",
}
_TALLIES = {
    "accepts-infeasible": "Infeasible routes accepted",
    "rejects-feasible": "Feasible routes rejected",
    "no-answer": "Requests with no answer",
    "numbers-differ": "Answers that differ otherwise",
}


def describe(case: Case, verdict: AnswerVerdict, replay: Replay | None = None) -> Iterator[str]:
    """Yield the lines that explain one failure."""
    yield printable(f"{_HEADLINES.get(verdict.severity or '', _status(verdict).upper())} {case.id}")
    yield printable(f"  {case.about}")
    if verdict.severity in WRONG_VERDICTS:
        route = _route(verdict)
        by = f", for type {route.type}" if isinstance(route, FleetEvaluate) else ""
        yield f"  route:    {' '.join(map(str, route.trip))}{by}"
        yield printable(f"  {_evidence(verdict)}")
    difference = verdict.difference
    if difference and difference.reason:
        yield printable(
            f"  The verdict is right, and the times in `B` are not. {difference.reason}"
        )
    elif difference and not (difference.field == "feasible" and verdict.severity in WRONG_VERDICTS):
        yield f"  field:    {difference.field}"
        yield printable(f"  expected: {json.dumps(difference.expected)[:_LONGEST_VALUE]}")
        yield printable(f"  got:      {json.dumps(difference.actual)[:_LONGEST_VALUE]}")
        cited = f" (the case is about {', '.join(case.rules)})" if case.rules else ""
        yield printable(f"  rule:     {difference.rule}{cited}")
    for line in verdict.detail[: 2 * _LONGEST_VALUE].splitlines():
        yield printable(f"  {line}")
    if verdict.retry:
        yield f"  {_describe_retry(verdict.retry)}"
    if replay:
        yield printable(REPLAY_PREFIX + replay(case))


def _status(verdict: AnswerVerdict) -> str:
    """Return the status in words. `unsupported` covers two things that a reader must tell apart."""
    if verdict.status != "unsupported":
        return verdict.status
    return "refused" if verdict.asked else "not asked"


def _route(verdict: AnswerVerdict) -> Evaluate:
    assert verdict.asked is not None and isinstance(verdict.asked.request, Evaluate)
    return verdict.asked.request


def _evidence(verdict: AnswerVerdict) -> str | None:
    if verdict.severity not in WRONG_VERDICTS:
        return None
    return evidence(_route(verdict).seen(), _route(verdict).trip)


def _describe_retry(retry: Retry) -> str:
    if retry.outcome == "not-tried":
        return (
            "Other failures pass in a fresh adapter, so the replay repeats the run up to this one."
        )
    if retry.outcome == "unrepeatable":
        return (
            "It passed in a fresh adapter, alone and after the earlier requests, so it may not "
            "fail every time."
        )
    sends = f"{len(retry.after)} of them" if retry.after else "them"
    return (
        "It passes in a fresh adapter, so it depends on earlier requests: look for state that "
        f"outlives a request. The replay sends {sends} first."
    )


def describe_diagnosis(diagnosis: Diagnosis) -> str:
    mistake = diagnosis.mistake
    if diagnosis.exact:
        fit = f"The {'verdicts' if diagnosis.by_verdicts else 'answers'} match"
    else:
        kind = "wrong verdicts" if diagnosis.by_verdicts else "mismatches examined"
        fit = f"{diagnosis.explained} of {diagnosis.examined} {kind} match"
    return f"{fit} the known mistake {mistake.name} ({mistake.rule}): {mistake.description}"


def describe_severities(counts: Mapping[str, int]) -> str:
    return " ".join(f"{_TALLIES[each]}: {counts[each]}." for each in SEVERITIES if counts.get(each))


def text_report(
    report: VerifyReport, replay: Replay | None = None, shown: int = 3
) -> Iterator[str]:
    """Yield the worst failures in full, then what they point to, the counts and the verdict."""
    failures = [(case, each) for case, each in report.worst_first if each.status != "not-run"]
    for case, verdict in failures[:shown]:
        yield from describe(case, verdict, replay)
        yield ""
    if len(failures) > shown:
        yield f"Failures not shown: {len(failures) - shown}."
    if severities := _severities(report):
        yield describe_severities(severities)
    yield from map(describe_diagnosis, report.diagnoses)
    yield from map(printable, report.notes)
    unchecked = Counter(
        f"expected to fail: {verdict.excuse}"
        if verdict.excuse
        else f"{_status(verdict)}: {verdict.detail}"
        for _, verdict in report.verdicts
        if verdict.status == "not-run" or not (verdict.failed or verdict.status == "pass")
    )
    for reason, count in unchecked.items():
        yield printable(f"{count} {reason}")
    for problem in report.problems:
        yield from map(printable, problem.splitlines())
    statuses = Counter("expected-failure" if v.excuse else _status(v) for _, v in report.verdicts)
    order = sorted(statuses, key=lambda each: (each != "pass", each in ("not asked", "skipped")))
    counts = ", ".join(f"{statuses[status]} {status}" for status in order)
    name = f" {report.name[:60]}" if report.name else ""
    yield printable(f"{'PASSED' if report.passed else 'FAILED'}{name}: {counts or 'no cases'}.")


def _severities(report: VerifyReport) -> Counter[str]:
    return Counter(verdict.severity for _, verdict in report.failures if verdict.severity)


def verdict_json(case: Case, verdict: AnswerVerdict, replay: Replay) -> Json:
    return {
        "id": case.id,
        "rules": case.rules,
        "status": verdict.status,
        "asked": verdict.asked is not None,
        "failed": verdict.failed,
        "severity": verdict.severity,
        "evidence": _evidence(verdict),
        "detail": verdict.detail,
        "difference": verdict.difference and asdict(verdict.difference),
        "retry": verdict.retry and verdict.retry.outcome,
        "expected_failure": verdict.excuse,
        "replay": replay(case) if verdict.failed else None,
    }


def diagnosis_json(diagnosis: Diagnosis) -> Json:
    mistake = diagnosis.mistake
    about = {"name": mistake.name, "rule": mistake.rule, "description": mistake.description}
    return {**about, "exact": diagnosis.exact, "by_verdicts": diagnosis.by_verdicts}


def json_report(report: VerifyReport, replay: Replay) -> Json:
    statuses = Counter(_status(verdict) for _, verdict in report.verdicts)
    return {
        "passed": report.passed,
        "adapter": report.name,
        "counts": dict(report.counts),
        "not_asked": statuses["not asked"],
        "refused": statuses["refused"],
        "severities": dict(_severities(report)),
        "problems": report.problems,
        "mistakes": [diagnosis_json(each) for each in report.diagnoses],
        "notes": report.notes,
        "cases": [verdict_json(case, verdict, replay) for case, verdict in report.verdicts],
    }


def junit_report(report: VerifyReport, replay: Replay) -> bytes:
    def entry(case: Case, verdict: AnswerVerdict) -> JUnitCase:
        group = case.id.split("/")[0]
        if verdict.status == "pass":
            return JUnitCase(group, case.id, None)
        if not verdict.failed:
            return JUnitCase(group, case.id, "skipped", verdict.excuse or verdict.detail)
        text = "\n".join(describe(case, verdict, replay))
        wrong = verdict.status == "mismatch"
        return JUnitCase(group, case.id, "failure" if wrong else "error", verdict.status, text)

    cases = [entry(case, verdict) for case, verdict in report.verdicts]
    for number, problem in enumerate(report.problems, start=1):
        cases.append(JUnitCase("run", f"problem {number}", "error", problem))
    return junit_xml("refdarp verify", cases)
