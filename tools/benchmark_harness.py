"""Time `verify` on the reference's adapter, and `fuzz` on an adapter for each known mistake."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from refdarp.harness.diagnosis.mistakes import MISTAKES
from refdarp.harness.generators.shrinking import size
from refdarp.harness.protocol.cases import LATEST_SUITE, golden_cases, select
from refdarp.harness.protocol.local import REFERENCE, serve
from refdarp.harness.runner.fuzz import fuzz
from refdarp.harness.runner.process import AdapterProcess
from refdarp.harness.runner.verify import verify


@contextmanager
def timed_adapter(name: str) -> Iterator[AdapterProcess]:
    """Run this file as the adapter `name`. The CPU time is that of both processes."""
    start, cpu = time.monotonic(), sum(os.times()[:4])
    with AdapterProcess([sys.executable, __file__, name], timeout=30, max_restarts=0) as adapter:
        yield adapter
    print(f"; {time.monotonic() - start:.1f} s, CPU {sum(os.times()[:4]) - cpu:.1f} s", flush=True)


def main() -> None:
    with timed_adapter("reference") as adapter:
        report = verify(adapter, select(golden_cases(suite=LATEST_SUITE), (), ["benchmark"]))
        print("verify:", dict(report.counts), end="")
    with timed_adapter("reference") as adapter:
        print("fuzz:", fuzz(adapter, cases=2000).agreed.total(), "cases agreed", end="")
    for mistake in MISTAKES:
        with timed_adapter(mistake.name) as adapter:
            result = fuzz(adapter, cases=1000)
            found = f"n = {size(result.finding.request)}" if result.finding else "NOT FOUND"
            print(f"{mistake.name}: {found}, {dict(result.failed)}", end="")


if __name__ == "__main__":
    if sys.argv[1:]:
        serve(next((each.subject for each in MISTAKES if each.name == sys.argv[1]), REFERENCE))
    else:
        main()
