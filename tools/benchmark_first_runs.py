"""Time what users wait for on a fresh clone, for this commit and for others beside it.

    python tools/benchmark_first_runs.py readme compile --beside 6cc6a03 --rounds 3
    python tools/benchmark_first_runs.py check

`readme` is the README's first `tools/run` command, `compile` is the first memetic search with the
extra already installed, and `check` is `tools/check`. Each run gets a new clone and an empty cache
of machine code, but pip keeps its cache. The commits take turns. It needs a Unix system.
"""

import argparse
import os
import re
import resource
import shlex
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from statistics import median
from time import perf_counter

ROOT = Path(__file__).parents[1]
SEARCH = "tools/run solve example --method memetic --iterations 1"


def timed(command: str, folder: Path) -> tuple[float, float]:
    """Run a command with an empty cache of machine code. Return its wall and CPU seconds."""

    def cpu() -> float:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime

    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    with tempfile.TemporaryDirectory() as empty:
        start, cpu_start = perf_counter(), cpu()
        variables["NUMBA_CACHE_DIR"] = empty
        done = subprocess.run(shlex.split(command), cwd=folder, env=variables, capture_output=True)
        seconds = perf_counter() - start, cpu() - cpu_start
    if done.returncode:
        sys.exit(f"{command} failed:\n{(done.stdout + done.stderr).decode(errors='replace')}")
    return seconds


def first_run(wait: str, commit: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder) / "refdarp"
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
        subprocess.run(["git", "checkout", "--quiet", "--detach", commit], cwd=clone, check=True)
        if wait == "readme":
            readme = (clone / "README.md").read_text(encoding="utf-8")
            return timed(re.findall(r"tools/run [^`#\n]+", readme)[0], clone)
        if wait == "compile":
            timed(SEARCH, clone)  # installs the extra
            return timed(SEARCH, clone)
        return timed("tools/check", clone)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("waits", nargs="+", choices=["readme", "compile", "check"])
    parser.add_argument("--beside", nargs="+", default=[], metavar="COMMIT")
    parser.add_argument("--rounds", type=int, default=1, help="runs of each; the median counts")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    for wait in options.waits:
        runs: dict[str, list[tuple[float, float]]] = {c: [] for c in ["HEAD", *options.beside]}
        for _, commit in product(range(options.rounds), runs):
            runs[commit].append(first_run(wait, commit))
        for commit, times in runs.items():
            wall, cpu = zip(*times, strict=True)
            spread = f"({min(cpu):.1f} to {max(cpu):.1f})"
            line = f"{wait:8} {commit:8} {median(wall):6.1f} s {median(cpu):6.1f} s of CPU {spread}"
            print(line, flush=True)


if __name__ == "__main__":
    main()
