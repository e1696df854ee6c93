"""Files of cases, as `spec/golden.md` describes them."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal

import msgspec
from msgspec import Struct

from refdarp.experiments.benchmarks import find_benchmark
from refdarp.formats.files import read_text
from refdarp.formats.instances import read_instance
from refdarp.harness import messages as wire
from refdarp.harness.local import REFERENCE
from refdarp.paper.errors import InputError

_LINE_WIDTH = 100


class Benchmark(Struct, frozen=True):
    """The file that supplies a request's `instance`."""

    name: str
    sha256: str


class Case(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A request without its id, and the reference's reply to it."""

    id: str
    about: str
    rules: tuple[str, ...]
    benchmark: Benchmark | None = None
    request: wire.Json
    expected: wire.Json


class CaseFile(Struct, frozen=True):
    format: Literal["refdarp-cases"]
    version: Literal[1]
    cases: tuple[Case, ...]


class ManifestEntry(Struct, frozen=True):
    path: str
    sha256: str
    cases: int


class Manifest(Struct, frozen=True):
    format: Literal["refdarp-golden"]
    version: Literal[1]
    protocol: int
    tolerance: float
    files: tuple[ManifestEntry, ...]


@dataclass(frozen=True)
class Question:
    """A case, ready to be asked."""

    id: str  # opaque, since a case's own id may give its answer away
    request: wire.Request
    expected: wire.Answer


class MissingBenchmarkError(Exception):
    """A case needs a benchmark file that is not there as it was."""


def make_case(case_id: str, about: str, rules: Iterable[str], request: wire.Request) -> Case:
    """Fill in a case from the reference."""
    request = msgspec.convert(msgspec.to_builtins(request), wire.Request)  # 1 becomes 1.0
    answer = REFERENCE.answer(request)
    if isinstance(answer, wire.Refusal):
        answer = wire.Refusal(answer.code)  # messages are free to change
    asked, expected = msgspec.to_builtins(request), wire.reply_body(answer)
    return Case(id=case_id, about=about, rules=tuple(rules), request=asked, expected=expected)


def question(case: Case) -> Question:
    """Read a case's request and answer. It may raise `MissingBenchmarkError`."""
    fields = case.request
    if case.benchmark:
        fields = {**fields, "instance": msgspec.to_builtins(benchmark_instance(case.benchmark))}
    try:
        request = msgspec.convert(fields, wire.Request)
        expected = wire.parse_answer(request, case.expected)
    except msgspec.ValidationError as error:
        raise InputError("bad-case", f"case {case.id}: {error}") from error
    return Question(hashlib.sha256(case.id.encode()).hexdigest()[:16], request, expected)


def benchmark_instance(benchmark: Benchmark) -> wire.WireInstance:
    path = find_benchmark(benchmark.name)
    if path is None:
        raise MissingBenchmarkError("the benchmark file is absent: run `refdarp data fetch`")
    if hashlib.sha256(path.read_bytes()).hexdigest() != benchmark.sha256:
        raise MissingBenchmarkError("the benchmark file has another checksum than the original")
    return wire.WireInstance.of(read_instance(path))


def golden_folder() -> Path:
    """Return `golden/`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "golden" if (package / "golden").is_dir() else package.parent / "golden"


def golden_cases(folder: Path | None = None) -> list[Case]:
    """Return the golden cases, simplest first, having checked each file against the manifest."""
    folder = folder or golden_folder()
    manifest = msgspec.json.decode(read_text(folder / "manifest.json"), type=Manifest)
    cases: list[Case] = []
    for entry in manifest.files:
        path = folder / entry.path
        if text_hash(read_text(path)) != entry.sha256:
            raise InputError("bad-checksum", f"{path} does not have the hash in the manifest")
        if entry.cases:
            cases += read_cases(path)
    return cases


def text_hash(text: str) -> str:
    return hashlib.sha256(text.replace("\r\n", "\n").encode()).hexdigest()


def read_cases(path: Path) -> tuple[Case, ...]:
    try:
        return msgspec.json.decode(read_text(path), type=CaseFile).cases
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError("bad-case", f"{path} is not a file of cases: {error}") from error


def select(cases: Sequence[Case], only: Sequence[str], skip: Sequence[str] = ()) -> list[Case]:
    """Keep the cases that match one of `only`, if given, and none of `skip`."""
    for pattern in *only, *skip:
        if not any(matches(case, pattern) for case in cases):
            raise InputError("unknown-case", f"no case has the id, group or rule {pattern!r}")
    return [
        case
        for case in cases
        if (not only or any(matches(case, pattern) for pattern in only))
        and not any(matches(case, pattern) for pattern in skip)
    ]


def matches(case: Case, pattern: str) -> bool:
    """Return whether a pattern is a glob for the id, one part of the id, or a rule cited."""
    return pattern in (case.id, *case.id.split("/"), *case.rules) or fnmatchcase(case.id, pattern)


def format_cases(cases: Iterable[Case]) -> str:
    return format_json(CaseFile("refdarp-cases", 1, tuple(cases)))


def format_json(value: object) -> str:
    """Lay JSON out for a diff: a row of numbers, or whatever else is short, on one line."""
    return _layout(msgspec.to_builtins(value), "") + "\n"


def _layout(value: object, indent: str) -> str:
    line, inner = json.dumps(value), indent + " "
    if isinstance(value, dict) and len(line) > _LINE_WIDTH:
        if all(isinstance(item, float) for item in value.values()):
            return line
        rows = (f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    is_long_list = isinstance(value, list | tuple) and len(line) > _LINE_WIDTH
    if is_long_list and isinstance(value, list | tuple) and not isinstance(value[0], int | float):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return line
