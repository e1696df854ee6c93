"""Where the benchmark files are, and how a name on the command line becomes an instance."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from refdarp.experiments.generator import generate
from refdarp.formats.instances import read_instance
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance, Progress

_PR_FOLDER = (
    "https://raw.githubusercontent.com/nraghuveer/DARP-Multi-CPU/"
    "ea100fcae72b9f45ee743b60dac6857e67954ea0/benchmark-data/chairedistributique/data/darp/tabu"
)
_AB_FOLDER = (
    "https://raw.githubusercontent.com/ksmountakis/darp-research/"
    "199f7b8055acebeaf65e17d069b7ed8f469e4e79/src/instances-cordeau"
)
_OFFLINE_ADVICE = "set REFDARP_DATA to a folder that holds the benchmark files"


@dataclass(frozen=True)
class Source:
    sha256: str
    url: str


def _sources() -> dict[str, Source]:
    lines = Path(__file__).with_name("checksums.txt").read_text(encoding="ascii").splitlines()
    return {
        name: Source(sha256, f"{_PR_FOLDER if name.startswith('pr') else _AB_FOLDER}/{name}")
        for sha256, name in map(str.split, lines)
    }


SOURCES = _sources()
BENCHMARKS = [name for name in SOURCES if not name.endswith(".res")]
# Cordeau and Laporte call pr01 to pr10 R1a to R10a, and pr11 to pr20 R1b to R10b.
_ALIASES = {f"r{k % 10 + 1}{'ab'[k // 10]}": f"pr{k + 1:02}" for k in range(20)}


def example() -> Instance:
    """Return the small instance that the quick start and the chapters of `spec/` work through."""
    return replace(generate(5, seed=27, vehicles=3), name="example")


def load_instance(source: str | os.PathLike[str]) -> Instance:
    """Return the instance at a path, or the one called `example`, `pr01`, `R1a` and so on."""
    if isinstance(source, str) and not Path(source).is_file():
        name = _ALIASES.get(source.lower(), source.lower())
        if name == "example":
            return example()
        if name in BENCHMARKS:
            return read_instance(require_benchmark(name))
    return read_instance(Path(source))


def cache_folder() -> Path:
    """Return the folder that `fetch` fills."""
    if folder := os.environ.get("REFDARP_CACHE"):
        return Path(folder)
    import pooch

    return Path(pooch.os_cache("refdarp"))


def find_benchmark(name: str) -> Path | None:
    """Look for a benchmark file in `$REFDARP_DATA`, then in the cache."""
    if (folder := os.environ.get("REFDARP_DATA")) and (Path(folder) / name).is_file():
        return Path(folder) / name
    cached = cache_folder() / name
    return cached if cached.is_file() else None


def require_benchmark(name: str) -> Path:
    """Return the path of a benchmark file, or say how to get it."""
    if path := find_benchmark(name):
        return path
    message = f"benchmark {name} was not found: run `refdarp data fetch`, or {_OFFLINE_ADVICE}"
    raise InputError("missing-benchmark", message)


def fetch(sources: Mapping[str, Source], progress: Progress | None = None) -> Path:
    """Download the files that the cache lacks or holds damaged, and return the cache."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    folder = cache_folder()
    for done, (name, source) in enumerate(sources.items(), start=1):
        try:
            pooch.retrieve(source.url, f"sha256:{source.sha256}", fname=name, path=folder)
        except ValueError as error:
            message = f"the download of {name} has the wrong SHA-256, and was discarded"
            raise InputError("bad-checksum", message) from error
        except OSError as error:
            message = (
                f"could not download {name} into {folder} ({type(error).__name__}). "
                f"To work offline, {_OFFLINE_ADVICE}"
            )
            raise InputError("download-failed", message) from error
        if progress:
            progress(done, len(sources))
    return folder
