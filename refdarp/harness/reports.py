"""A run of `verify` as text, as JSON and as JUnit XML."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import TypeAlias
from xml.etree import ElementTree

from refdarp.formats.text import printable
from refdarp.harness.cases import Case
from refdarp.harness.messages import Json
from refdarp.harness.verify import Diagnosis, Report, Verdict

Replay: TypeAlias = Callable[[Case], str]
"""Gives the command that runs one case again."""

REPLAY_PREFIX = "  replay:   "
_LONGEST_VALUE = 600


def describe(case: Case, verdict: Verdict, replay: Replay | None = None) -> Iterator[str]:
    """Yield the lines that explain one failure."""
    yield printable(f"{verdict.status.upper()} {case.id}")
    yield printable(f"  {case.about}")
    if difference := verdict.difference:
        yield f"  field:    {difference.field}"
        yield printable(f"  expected: {json.dumps(difference.expected)[:_LONGEST_VALUE]}")
        yield printable(f"  got:      {json.dumps(difference.actual)[:_LONGEST_VALUE]}")
        cited = f" (the case is about {', '.join(case.rules)})" if case.rules else ""
        yield printable(f"  rule:     {difference.rule}{cited}")
    for line in verdict.detail[: 2 * _LONGEST_VALUE].splitlines():
        yield printable(f"  {line}")
    if replay:
        yield printable(REPLAY_PREFIX + replay(case))


def describe_diagnosis(diagnosis: Diagnosis) -> str:
    mistake = diagnosis.mistake
    fit = f"{diagnosis.explained} of {diagnosis.examined} mismatches examined match"
    return (
        f"{'The answers match' if diagnosis.exact else fit} the known mistake "
        f"{mistake.name} ({mistake.rule}): {mistake.description}"
    )


def text_report(report: Report, replay: Replay | None = None, shown: int = 3) -> Iterator[str]:
    """Yield the first failures in full, then the counts and the verdict."""
    failures = [(case, verdict) for case, verdict in report.failures if verdict.status != "not-run"]
    for case, verdict in failures[:shown]:
        yield from describe(case, verdict, replay)
        yield ""
    if len(failures) > shown:
        yield f"Failures not shown: {len(failures) - shown}."
    yield from map(describe_diagnosis, report.diagnoses)
    unchecked = Counter(
        f"expected to fail: {verdict.excuse}"
        if verdict.excuse
        else f"{verdict.status}: {verdict.detail}"
        for _, verdict in report.verdicts
        if verdict.status == "not-run" or not (verdict.failed or verdict.status == "pass")
    )
    for reason, count in unchecked.items():
        yield printable(f"{count} {reason}")
    for problem in report.problems:
        yield from map(printable, problem.splitlines())
    counts = ", ".join(f"{count} {status}" for status, count in report.counts.most_common())
    name = f" {report.name[:60]}" if report.name else ""
    yield printable(f"{'PASSED' if report.passed else 'FAILED'}{name}: {counts or 'no cases'}.")


def verdict_json(case: Case, verdict: Verdict, replay: Replay) -> Json:
    return {
        "id": case.id,
        "rules": case.rules,
        "status": verdict.status,
        "failed": verdict.failed,
        "detail": verdict.detail,
        "difference": verdict.difference and asdict(verdict.difference),
        "expected_failure": verdict.excuse,
        "replay": replay(case) if verdict.failed else None,
    }


def diagnosis_json(diagnosis: Diagnosis) -> Json:
    mistake = diagnosis.mistake
    about = {"name": mistake.name, "rule": mistake.rule, "description": mistake.description}
    return {**about, "exact": diagnosis.exact}


def json_report(report: Report, replay: Replay) -> Json:
    return {
        "passed": report.passed,
        "adapter": report.name,
        "counts": dict(report.counts),
        "problems": report.problems,
        "mistakes": [diagnosis_json(each) for each in report.diagnoses],
        "cases": [verdict_json(case, verdict, replay) for case, verdict in report.verdicts],
    }


def junit_report(report: Report, replay: Replay) -> bytes:
    suite = ElementTree.Element("testsuite", name="refdarp verify")

    def add(group: str, name: str, tag: str | None, kind: str, text: str) -> None:
        test = ElementTree.SubElement(suite, "testcase", classname=_xml(group), name=_xml(name))
        if tag:
            ElementTree.SubElement(test, tag, message=_xml(kind)).text = _xml(text)

    for case, verdict in report.verdicts:
        if verdict.failed:
            tag = "failure" if verdict.status == "mismatch" else "error"
            text = "\n".join(describe(case, verdict, replay))
            add(case.id.split("/")[0], case.id, tag, verdict.status, text)
        else:
            skipped = None if verdict.status == "pass" else "skipped"
            add(case.id.split("/")[0], case.id, skipped, verdict.excuse or verdict.detail, "")
    for number, problem in enumerate(report.problems, start=1):
        add("run", f"problem {number}", "error", problem, "")
    suite.set("tests", str(len(suite)))
    for attribute, tag in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(suite)
    return bytes(ElementTree.tostring(suite, encoding="utf-8", xml_declaration=True)) + b"\n"


def _xml(text: str) -> str:
    """Drop what XML cannot hold, even escaped."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
