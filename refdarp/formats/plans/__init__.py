"""Read plans and write solutions; see `spec/plans.md`. Start reading at `detection`.

`detection` chooses a reader from the content: `lists`, `res`, `manifest`, `json_plans`, `printout`,
`vroom` or `ortools`. They share `reader`. `foreign` explains a file that is not a plan. `logs`
finds a plan in a program's output, and `writers` writes solutions.
"""

from pathlib import Path

from refdarp.fleet.problem import Problem
from refdarp.formats.files import naming, read_text
from refdarp.formats.plans.detection import parse_plan as parse_plan
from refdarp.formats.plans.writers import check_solution_path as check_solution_path
from refdarp.formats.plans.writers import write_solution as write_solution
from refdarp.model.plan import Plan


def read_plan(path: str | Path, instance: Problem) -> Plan:
    """Read routes and the numbers claimed for them. Whether they are right is for `check`."""
    text = read_text(path, any_code_page=True)
    with naming(path):
        return parse_plan(text, instance)
