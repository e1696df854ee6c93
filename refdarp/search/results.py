"""From the search's individuals to a `Solution`, by the reference and the independent check."""

from collections.abc import Sequence
from dataclasses import replace
from operator import le

from refdarp.oracles.explain import why_infeasible
from refdarp.oracles.plan_check import check
from refdarp.paper.evaluation import evaluate
from refdarp.paper.labels import on_grid
from refdarp.paper.problem import Instance, Trip
from refdarp.plan import Plan
from refdarp.search.completion import completions
from refdarp.search.population import Individual
from refdarp.solution import Objective, Solution, Unplaced


class Findings:
    """The feasible plans that no other beats and, until there is one, the nearest miss."""

    def __init__(self, instance: Instance, objective: Objective, heuristic: Sequence[Trip]) -> None:
        self._instance, self._objective = instance, objective
        self._heuristic = self._evaluated(heuristic)
        self._front = [self._heuristic] if self._heuristic.feasible else []
        self._fullest: Individual | None = None

    def add(self, individual: Individual) -> None:
        if self._fullest is None or individual.unserved <= self._fullest.unserved:
            self._fullest = individual
        if individual.unserved == 0:
            self._keep(self._evaluated(individual.trips))

    def solution(self, iterations: int, interrupted: bool) -> Solution:
        """Return the best plan: for `service`, the least sum that is no worse than the seed."""
        if not self._front:
            assert self._fullest is not None
            seed = [node for trip in self._heuristic.trips for node in trip.nodes]
            plans = map(self._evaluated, completions(self._instance, self._fullest.trips, seed))
            nearest = min(plans, key=lambda plan: plan.criteria.violation)
            self._keep(nearest)
        if self._front:
            front = tuple(self._checked(plan) for plan in sorted(self._front, key=self._score))
            gains = [plan for plan in front if self._covers(plan, self._heuristic)]
            best = min(gains or front, key=lambda plan: sum(self._score(plan)))
            best = replace(best, front=front if self._objective == "service" else ())
        else:
            best = replace(self._checked(nearest), unplaced=self._unplaced())
        return replace(best, iterations=iterations, interrupted=interrupted)

    def _score(self, plan: Solution) -> tuple[int, ...]:
        z = plan.criteria
        return tuple(
            map(on_grid, [plan.cost] if self._objective == "cost" else [z.TD, z.TWT, z.TRT])
        )

    def _covers(self, plan: Solution, other: Solution) -> bool:
        return all(map(le, self._score(plan), self._score(other)))

    def _keep(self, plan: Solution) -> None:
        if plan.feasible and not any(self._covers(other, plan) for other in self._front):
            self._front = [other for other in self._front if not self._covers(plan, other)] + [plan]

    def _evaluated(self, trips: Sequence[Trip]) -> Solution:
        evaluations = tuple(evaluate(self._instance, trip) for trip in trips)
        return Solution(trips=evaluations, fleet=self._instance.vehicles, method="memetic")

    def _checked(self, plan: Solution) -> Solution:
        verdict = check(self._instance, Plan.of(trip.nodes for trip in plan.trips))
        if plan.feasible and not verdict.feasible:
            raise AssertionError(f"the independent check rejects the plan: {verdict.violations}")
        return plan

    def _unplaced(self) -> tuple[Unplaced, ...]:
        """Return the requests that the search left out and that fail in a trip of their own."""
        assert self._fullest is not None
        instance = self._instance
        served = {node for trip in self._fullest.trips for node in trip}
        reasons = {
            request: why_infeasible(instance, (request, request + instance.n))
            for request in instance.requests
            if request not in served
        }
        return tuple(Unplaced(request, reason) for request, reason in reasons.items() if reason)
