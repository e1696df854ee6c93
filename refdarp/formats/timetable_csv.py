"""CSV timetables, read without an instance. `refdarp.formats.plans` does the work."""

from refdarp.formats.plans.manifest import looks_like_timetable as looks_like_timetable
from refdarp.formats.plans.manifest import read_manifest
from refdarp.formats.plans.reader import Reader
from refdarp.formats.plans.writers import write_manifest
from refdarp.model.plan import Plan

format_timetable_csv = write_manifest


def parse_timetable_csv(text: str, n: int) -> Plan:
    return read_manifest(text, Reader(n))
