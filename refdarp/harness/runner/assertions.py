"""The golden cases and the fuzzer for a Python backend, in this process, under any test runner."""

import sys
from collections.abc import Mapping, Sequence

from refdarp.harness.protocol.cases import LATEST_SUITE, Case, format_cases, golden_cases, select
from refdarp.harness.protocol.local import from_backend
from refdarp.harness.runner.fuzz import fuzz
from refdarp.harness.runner.reports import describe, describe_diagnosis, text_report
from refdarp.harness.runner.verify import verify


def assert_conforms(
    backend: object,
    *,
    only: Sequence[str] = (),
    skip: Sequence[str] = (),
    expected_failures: Mapping[str, str] | None = None,
    suite: int = LATEST_SUITE,
) -> None:
    """Run the golden cases on a backend. After a pass, list the tested methods on standard error.

    Parameters
    ----------
    backend
        An object with any of the methods in `refdarp.backends.protocol`, or a backend's name.
    only, skip
        Patterns that choose cases, as for `refdarp verify --only` and `--skip`.
    expected_failures
        Patterns of cases that are known to fail, each with a reason.
    suite
        The number of the golden suite.

    Raises
    ------
    AssertionError
        If a case fails, or no case passes. The message is the report of `refdarp verify`.
    InputError
        If the name, the suite or a pattern is unknown.

    Examples
    --------
    >>> from refdarp.harness.testing import assert_conforms
    >>> assert_conforms("reference", only=["named"])
    """
    cases = select(golden_cases(suite=suite), only, skip)
    report = verify(from_backend(backend), cases, expected_failures=expected_failures)
    if not report.passed:
        raise AssertionError("\n".join(text_report(report, _replay)))
    _show(report.notes)


def assert_agrees(
    backend: object, *, cases: int = 1000, seed: int = 0, max_requests: int | None = None
) -> None:
    """Compare a backend with the reference on random inputs, as `refdarp fuzz` does.

    Parameters
    ----------
    backend
        An object with any of the methods in `refdarp.backends.protocol`, or a backend's name.
    cases
        The number of inputs.
    seed
        The same seed gives the same inputs.
    max_requests
        The size of the largest instance, from 1 to 12. By default, a few instances are larger.

    Raises
    ------
    AssertionError
        If an answer differs. The message ends with the shrunk input, as a file of cases.
    InputError
        If the name is unknown, or `max_requests` is out of range.

    Examples
    --------
    >>> from refdarp.harness.testing import assert_agrees
    >>> assert_agrees("reference", cases=20)
    """
    result = fuzz(from_backend(backend), cases=cases, seed=seed, max_requests=max_requests)
    if found := result.finding:
        lines = [*describe(found.case, found.verdict), *map(describe_diagnosis, found.diagnoses)]
        raise AssertionError("\n".join([*lines, *result.notes, format_cases([found.case])]))
    if result.problem:
        raise AssertionError("\n".join([result.problem, *result.notes]))
    _show(result.notes)


def _replay(case: Case) -> str:
    return f'assert_conforms(backend, only=["{case.id}"])'


def _show(notes: Sequence[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)
