"""`refdarp data fetch`."""

from refdarp.cli.console import emit_json, progress_bar, say
from refdarp.cli.options import JsonOption
from refdarp.experiments import benchmarks


def fetch(as_json: JsonOption = False) -> None:
    """Download the benchmarks into the cache, checked by SHA-256."""
    with progress_bar("Downloading") as progress:
        folder = benchmarks.fetch(benchmarks.SOURCES, progress)
    if as_json:
        emit_json("refdarp-data", {"folder": str(folder), "files": list(benchmarks.SOURCES)})
    else:
        say(f"{len(benchmarks.SOURCES)} files, checked by SHA-256, are in {folder}")
