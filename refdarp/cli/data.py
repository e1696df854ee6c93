"""`refdarp data fetch`."""

import os

from refdarp.cli.console import emit_json, progress_bar, say
from refdarp.cli.options import JsonOption
from refdarp.experiments import benchmarks
from refdarp.formats.text import printable


def fetch(as_json: JsonOption = False) -> None:
    """Download the benchmarks into the cache, checked by SHA-256."""
    sources = benchmarks.SOURCES | benchmarks.MIXED_FLEET_SOURCES
    with progress_bar("Downloading") as progress:
        folder = benchmarks.fetch(sources, progress)
    if as_json:
        emit_json("refdarp-data", {"folder": str(folder), "files": list(sources)})
        return
    say(printable(f"{len(sources)} files, checked by SHA-256, are in {folder}"))
    if os.environ.get("REFDARP_DATA"):
        say("REFDARP_DATA is set, so files in that folder are used first. They were not checked.")
