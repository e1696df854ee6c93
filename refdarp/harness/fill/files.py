"""Lays the cases out in files, with their schemas and their manifest."""

from collections.abc import Iterable, Iterator

import msgspec

from refdarp.harness import messages as wire
from refdarp.harness.cases import (
    Case,
    CaseFile,
    Manifest,
    ManifestEntry,
    format_cases,
    format_json,
    text_hash,
)
from refdarp.harness.compare import TOLERANCE
from refdarp.harness.fill.bulk import generated_cases
from refdarp.harness.fill.invalid import invalid_cases
from refdarp.harness.fill.named import named_cases


def golden_files(benchmark_cases: Iterable[Case]) -> dict[str, str]:
    """Return the text of each file of `golden/`, by its path there."""
    groups = {
        "named": list(named_cases()),
        "generated": list(generated_cases()),
        "invalid": list(invalid_cases()),
        "benchmark": list(benchmark_cases),
    }
    files: dict[str, tuple[str, int]] = {}
    for group, members in groups.items():
        for op in wire.OPERATIONS:
            if cases := [case for case in members if case.request["op"] == op]:
                files[f"{group}/{op}.json"] = format_cases(cases), len(cases)
    for name, schema in _schemas():
        dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
        files[f"schema/{name}.json"] = format_json(dialect | schema), 0
    entries = (ManifestEntry(path, text_hash(text), count) for path, (text, count) in files.items())
    manifest = Manifest("refdarp-golden", 1, wire.PROTOCOL, TOLERANCE, tuple(entries))
    texts = {path: text for path, (text, _) in files.items()}
    return texts | {"manifest.json": format_json(manifest)}


def _schemas() -> Iterator[tuple[str, wire.Json]]:
    with_id = {"properties": {"id": {"type": "string"}}, "required": ["id"]}
    yield "request", msgspec.json.schema(wire.Request | wire.Hello) | with_id
    for op, result in {"hello": wire.HelloResult, **wire.RESULT_TYPES}.items():
        success = msgspec.defstruct("Success", [("id", str), ("result", result)])
        failure = msgspec.defstruct("Failure", [("id", str | None), ("error", wire.Refusal)])
        either, definitions = msgspec.json.schema_components([success, failure])
        yield f"reply-{op}", {"oneOf": either, "$defs": definitions}
    yield "cases", msgspec.json.schema(CaseFile)
    yield "manifest", msgspec.json.schema(Manifest)
