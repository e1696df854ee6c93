"""Measure what `refdarp judge` adds to a solver's own time: `python tools/benchmark_judge.py`."""

import json
import subprocess
import sys
from tempfile import TemporaryDirectory
from time import perf_counter

REFDARP = [sys.executable, "-m", "refdarp.cli"]


def main() -> None:
    solver = [*REFDARP, "solve", "{instance}", "--json"]
    with TemporaryDirectory() as folder:
        start = perf_counter()
        command = [*REFDARP, "judge", "--json", "--save", folder, "--", *solver]
        report = json.loads(subprocess.run(command, stdout=subprocess.PIPE).stdout)
        whole = perf_counter() - start
    own = sum(case["seconds"] for case in report["cases"])
    print(f"{report['counts']}: the solver took {own:.2f} s, and judge added {whole - own:.2f} s")


if __name__ == "__main__":
    main()
