"""Plans as one route a line, without an instance. `refdarp.formats.plans` does the work."""

from refdarp.formats.plans.lists import read_lists
from refdarp.formats.plans.reader import Reader
from refdarp.formats.plans.reader import is_depot as is_depot
from refdarp.formats.plans.reader import without_depot as without_depot
from refdarp.formats.plans.writers import write_vrplib
from refdarp.model.plan import Plan
from refdarp.model.solution import Solution


def parse_route_lists(text: str, n: int) -> Plan:
    return read_lists(text, Reader(n))


def format_vrplib(solution: Solution) -> str:
    return write_vrplib(None, solution)
