"""Try each of mutmut's mutants of refdarp/paper/ in a scratch copy. Run it through tools/mutate.

mutmut's own runner starts Python afresh for each mutant. Forking is several times quicker.
"""

import difflib
import os
import shutil
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TARGET = 0.95
CPU_SECONDS = 5


def copy_project(scratch: Path) -> None:
    left_out = shutil.ignore_patterns("__pycache__", "test_properties.py")
    for folder in "refdarp/paper", "refdarp/fleet", "tests/paper":  # conftest.py needs the fleet
        shutil.copytree(ROOT / folder, scratch / folder, ignore=left_out)
    shutil.copy(ROOT / "refdarp/conftest.py", scratch / "refdarp")
    (scratch / "refdarp/__init__.py").touch()


def mutants(source: str) -> Iterator[tuple[int, str]]:
    mutmut = import_module("mutmut")
    for mutation in mutmut.list_mutations(mutmut.Context(source=source)):
        mutated, _ = mutmut.mutate(mutmut.Context(source=source, mutation_id=mutation))
        yield mutation.line_number + 1, mutated


def run_tests(module: str) -> str:
    """Return what became of the code as it now stands. The module's own tests run first."""
    if (child := os.fork()) == 0:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        for stream in sys.stdout, sys.stderr:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        options = ["-x", "--assert=plain", "--tb=no", "-p", "no:cacheprovider"]
        own = [str(path) for path in Path("tests/paper").glob(f"test_{module}.py")]
        rest = ["--doctest-modules", "tests/paper", "refdarp/paper"]
        os._exit(bool(own and pytest.main(options + own)) or pytest.main(options + rest) != 0)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return {0: "survived", 1: "killed", -signal.SIGPROF: "timed out"}[code]


def main(scratch: Path) -> int:
    copy_project(scratch)
    os.chdir(scratch)
    sys.path.insert(0, str(scratch))
    sys.dont_write_bytecode = True  # or one mutant could run from the cache of another
    import_module("networkx")  # once, and not in each child
    outcomes: Counter[str] = Counter()
    for path in sorted(Path("refdarp/paper").glob("*.py")):
        if run_tests(path.stem) != "survived":
            sys.exit("the tests fail before any mutation")
        source = path.read_text(encoding="utf-8")
        for line, mutated in mutants(source):
            path.write_text(mutated, encoding="utf-8")
            outcomes[outcome := run_tests(path.stem)] += 1
            if outcome != "killed":
                change = difflib.unified_diff(source.split("\n"), mutated.split("\n"), n=0)
                print(f"{outcome}: {path}:{line}", *list(change)[3:], sep="\n", flush=True)
        path.write_text(source, encoding="utf-8")
    caught = 1 - outcomes["survived"] / outcomes.total()
    print(f"{outcomes.total()} mutants, {dict(outcomes)}: {caught:.1%} caught")
    return caught < TARGET


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
