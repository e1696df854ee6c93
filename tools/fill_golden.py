"""Fill `golden/` from the reference: `python tools/fill_golden.py [--check]`.

Without the benchmark files, the benchmark cases stay as they are.
"""

import argparse
import sys

from refdarp.fill.bulk import benchmark_cases
from refdarp.fill.feasible_routes import published_route_cases
from refdarp.fill.files import filled_paths, golden_files
from refdarp.formats.files import write_atomically
from refdarp.harness.protocol.cases import MissingBenchmarkError, golden_folder, read_cases


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 on drift")
    check = parser.parse_args().check
    folder = golden_folder()
    try:
        benchmarks = [*benchmark_cases(), *published_route_cases()]
    except MissingBenchmarkError as error:
        print(f"The benchmark cases are not refilled, since {error}.", file=sys.stderr)
        benchmarks = [case for path in folder.glob("benchmark/*.json") for case in read_cases(path)]

    files = {folder / name: text.encode() for name, text in golden_files(benchmarks).items()}
    present = {path: path.read_bytes() for path in filled_paths(folder)}
    drift = sorted(path for path in files | present if files.get(path) != present.get(path))
    for path in drift:
        print("differs:" if check else "updated:", path.relative_to(folder))
        if check:
            continue
        if path in files:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, files[path])
        else:
            path.unlink()
    return int(check and bool(drift))


if __name__ == "__main__":
    sys.exit(main())
