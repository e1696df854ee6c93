"""Plans in JSON, without an instance. `refdarp.formats.plans` does the work."""

from refdarp.formats.plans.json_plans import read_json
from refdarp.formats.plans.reader import Reader
from refdarp.model.plan import Plan


def parse_plan_json(text: str, n: int) -> Plan:
    return read_json(text, Reader(n))
