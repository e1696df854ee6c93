"""Results as JSON objects, at full precision."""

from dataclasses import asdict

from refdarp.paper.evaluation import Evaluation
from refdarp.paper.problem import Instance
from refdarp.solution import Solution


def evaluation_json(evaluation: Evaluation) -> dict[str, object]:
    return {
        "nodes": list(evaluation.nodes),
        "criteria": evaluation.criteria._asdict(),
        "cost": evaluation.cost,
        "feasible": evaluation.feasible,
        "timetable": {key: list(column) for key, column in vars(evaluation.timetable).items()},
    }


def solution_json(instance: Instance, solution: Solution) -> dict[str, object]:
    return {
        "format": "refdarp-solution",
        "version": 1,
        "instance": instance.name,
        "request_names": list(instance.request_names),
        "method": solution.method,
        "fleet": solution.fleet,
        "heuristic_vehicles": solution.heuristic_vehicles,
        "proven_best_cut": solution.proven_best_cut,
        "iterations": solution.iterations,
        "interrupted": solution.interrupted,
        "unplaced": [asdict(each) for each in solution.unplaced],
        **_plan_json(solution),
        "front": [_plan_json(each) for each in solution.front],
    }


def _plan_json(solution: Solution) -> dict[str, object]:
    return {
        "feasible": solution.feasible,
        "vehicles": solution.vehicles,
        "cost": solution.cost,
        "criteria": solution.criteria._asdict(),
        "trips": [evaluation_json(trip) for trip in solution.trips],
    }
