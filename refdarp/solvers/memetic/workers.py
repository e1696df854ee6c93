"""The threads that improve individuals. The kernels release the GIL, so they run in parallel."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeAlias

from refdarp.solvers.memetic.budget import Budget
from refdarp.solvers.memetic.population import Individual

Job: TypeAlias = Callable[[], Individual]

_SECONDS_BETWEEN_REPORTS = 0.1


@contextmanager
def workers(threads: int, budget: Budget) -> Iterator[Callable[[Job], Job]]:
    """Yield a function that starts a job, and returns a function that waits for its result.

    Only the calling thread reports progress. With one thread, it also runs the jobs.
    """

    def start(job: Job) -> Job:
        future = pool.submit(job)

        def result() -> Individual:
            while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                budget.report()
            budget.report()
            return future.result()

        return result

    if threads == 1:
        yield lambda job: job
        return
    with ThreadPoolExecutor(threads) as pool:
        try:
            yield start
        except BaseException:
            budget.interrupted = True  # so that the running jobs end at once
            raise
