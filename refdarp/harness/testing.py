"""The tests that users run on a Python backend, in their own process.

`BackendProperties` is collected by pytest. The two functions work under any test runner, or none.
"""

from collections.abc import Mapping, Sequence

from refdarp.backends.protocol import METHODS
from refdarp.harness.properties.dominance import DominanceProperties
from refdarp.harness.properties.schedule import ScheduleProperties
from refdarp.harness.protocol.cases import LATEST_SUITE, format_cases, golden_cases, select
from refdarp.harness.protocol.local import from_backend
from refdarp.harness.runner.fuzz import fuzz
from refdarp.harness.runner.reports import describe, describe_diagnosis, text_report
from refdarp.harness.runner.verify import verify

__all__ = ["BackendProperties", "assert_agrees", "assert_conforms"]


class BackendProperties(DominanceProperties, ScheduleProperties):
    """Property tests for a backend. Write `class TestMine(BackendProperties): backend = Mine()`.

    pytest runs one test for each property, with the marker `schedule` or `dominance`. A test is
    skipped if the backend lacks the method that it is about. `spec/testing.md` lists the tests.

    Attributes
    ----------
    backend
        An object with some or all of the methods of a backend, or a registered backend's name.
    effort
        Multiplies the number of examples of every property. The default is 1.
    """

    def test_the_backend_has_a_method_to_test(self) -> None:
        """Without this test, a backend whose method names are all misspelt would pass."""
        from_backend(self._backend)  # warns about a name that is nearly right
        if not self._methods:
            raise AssertionError(f"the backend has none of the methods {', '.join(METHODS)}")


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
