"""An executable specification of the dial-a-ride problem, and a harness to verify solvers.

`__all__` is the public API. `spec/guide/library.md` shows it in use.
"""

from refdarp import _moved as _moved  # installs the old import paths
from refdarp.backends.protocol import Backend
from refdarp.backends.registry import get_backend
from refdarp.checker.plan_check import CheckResult, check
from refdarp.experiments.benchmarks import load_instance, load_problem
from refdarp.experiments.generator import generate
from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.builder import build_instance
from refdarp.formats.instances import write_instance
from refdarp.formats.notes import InputNote
from refdarp.formats.plans import read_plan, write_solution
from refdarp.model.plan import Plan
from refdarp.model.solution import Solution
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import Evaluation, Reading, evaluate
from refdarp.paper.insertion import Construction, insertion_heuristic
from refdarp.paper.problem import Criteria, Instance
from refdarp.paper.split import Decomposition, SplitResult, split
from refdarp.solvers.solving import solve

__all__ = [
    "Backend",
    "CheckResult",
    "Construction",
    "Criteria",
    "Decomposition",
    "Evaluation",
    "FleetInstance",
    "InputError",
    "InputNote",
    "Instance",
    "Plan",
    "Problem",
    "Reading",
    "Solution",
    "SplitResult",
    "build_instance",
    "check",
    "evaluate",
    "generate",
    "get_backend",
    "insertion_heuristic",
    "load_instance",
    "load_problem",
    "read_plan",
    "solve",
    "split",
    "write_instance",
    "write_solution",
]
