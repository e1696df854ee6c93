"""The JSON instance format, for callers who need equal vehicles. `problem_json` does the work."""

from refdarp.fleet.problem import Problem
from refdarp.formats.problem_json.reading import parse_problem_json as parse_problem_json
from refdarp.formats.problem_json.reading import problem_from as problem_from
from refdarp.formats.problem_json.writing import format_instance_json as format_instance_json
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance


def parse_instance_json(text: str, name: str) -> Instance:
    return require_equal_vehicles(parse_problem_json(text, name), "parse_problem_json")


def instance_from(data: object, name: str) -> Instance:
    """Build the instance that plain dictionaries and lists describe."""
    return require_equal_vehicles(problem_from(data, name), "problem_from")


def require_equal_vehicles(problem: Problem, instead: str) -> Instance:
    """Return the problem as an `Instance`, or refuse a mixed fleet and name the way to read it."""
    if isinstance(problem, Instance):
        return problem
    message = "this is a mixed-fleet instance, but equal vehicles are needed here"
    raise InputError("mixed-fleet", f"{message}. In Python, {instead} reads it")
