"""The golden cases and the fuzzer for a Python backend, in this process, under any test runner."""

from collections.abc import Mapping, Sequence

from refdarp.harness.protocol.cases import LATEST_SUITE, format_cases, golden_cases, select
from refdarp.harness.protocol.local import from_backend
from refdarp.harness.runner.fuzz import fuzz
from refdarp.harness.runner.reports import describe, describe_diagnosis, text_report
from refdarp.harness.runner.verify import verify

__all__ = ["assert_agrees", "assert_conforms"]


def assert_conforms(
    backend: object,
    *,
    only: Sequence[str] = (),
    skip: Sequence[str] = (),
    expected_failures: Mapping[str, str] | None = None,
    suite: int = LATEST_SUITE,
) -> None:
    """Raise `AssertionError` unless a backend, or the one of that name, passes the golden cases.

    >>> assert_conforms("reference", only=["named"])
    """
    cases = select(golden_cases(suite=suite), only, skip)
    report = verify(from_backend(backend), cases, expected_failures=expected_failures)
    if not report.passed:
        raise AssertionError("\n".join(text_report(report)))


def assert_agrees(
    backend: object, *, cases: int = 1000, seed: int = 0, max_requests: int | None = None
) -> None:
    """Raise `AssertionError`, with a shrunk case, unless it agrees on `cases` random requests.

    >>> assert_agrees("reference", cases=20)
    """
    result = fuzz(from_backend(backend), cases=cases, seed=seed, max_requests=max_requests)
    if found := result.finding:
        lines = [*describe(found.case, found.verdict), *map(describe_diagnosis, found.diagnoses)]
        raise AssertionError("\n".join([*lines, *result.notes, format_cases([found.case])]))
    if result.problem:
        raise AssertionError(result.problem)
