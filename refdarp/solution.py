"""What `solve` returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal, TypeAlias

from refdarp.paper.evaluation import Evaluation
from refdarp.paper.problem import Criteria, total

Method: TypeAlias = Literal["split", "insertion", "memetic"]
Objective: TypeAlias = Literal["cost", "service"]


def total_criteria(trips: Sequence[Evaluation]) -> Criteria:
    """Return the criteria of several trips taken together."""
    return reduce(Criteria.plus, (trip.criteria for trip in trips), Criteria())


@dataclass(frozen=True)
class Unplaced:
    """A request that fits in no feasible trip. The plan still serves it, with a violation."""

    request: int
    reason: str


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Evaluated trips that serve every request once."""

    trips: tuple[Evaluation, ...]
    fleet: int  # the vehicles that the instance offers
    method: Method
    heuristic_vehicles: int | None = None  # the trips that the insertion heuristic built
    proven_best_cut: bool | None = None  # for `split`: whether no better cut can exist
    unplaced: tuple[Unplaced, ...] = ()
    front: tuple["Solution", ...] = ()  # for the objective `service`: the non-dominated plans
    iterations: int | None = None  # for `memetic`
    interrupted: bool = False  # for `memetic`: whether Ctrl-C ended the search

    @property
    def vehicles(self) -> int:
        return len(self.trips)

    @property
    def cost(self) -> float:
        return total(trip.cost for trip in self.trips)

    @property
    def criteria(self) -> Criteria:
        return total_criteria(self.trips)

    @property
    def feasible(self) -> bool:
        """Whether every trip is feasible and the fleet is large enough."""
        return self.criteria.feasible and self.vehicles <= self.fleet

    def __str__(self) -> str:
        z = self.criteria
        return (
            f"{'feasible' if self.feasible else 'infeasible'}: "
            f"{self.vehicles} of {self.fleet} vehicles, cost {self.cost:.2f}, "
            f"TD {z.TD:.2f}, TWT {z.TWT:.2f}, TRT {z.TRT:.2f}"
        )
