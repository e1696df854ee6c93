"""`.res` plans without an instance. `refdarp.formats.plans` does the work."""

from refdarp.formats.plans.reader import Reader
from refdarp.formats.plans.res import looks_like_res as looks_like_res
from refdarp.formats.plans.res import read_res
from refdarp.formats.plans.writers import write_res
from refdarp.model.plan import Plan
from refdarp.model.solution import Solution


def parse_res(text: str, n: int) -> Plan:
    return read_res(text, Reader(n))


def format_res(solution: Solution) -> str:
    return write_res(None, solution)
