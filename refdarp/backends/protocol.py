"""The methods of a backend. `Backend` is what `solve` needs; the other protocols are optional."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from refdarp.fleet.insertion import FleetConstruction
from refdarp.fleet.problem import FleetInstance, VehicleType
from refdarp.fleet.split import FleetDecomposition
from refdarp.paper.evaluation import Evaluation, Reading
from refdarp.paper.insertion import Construction
from refdarp.paper.labels import Label
from refdarp.paper.problem import Criteria, Instance, Node, Progress
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition


class Backend(Protocol):
    """The paper's algorithms, with the answers and the `InputError` codes of `refdarp.paper`.

    The parameters of each method are those of the function with the same name there.
    """

    def evaluate(
        self, instance: Instance, trip: Sequence[Node], reading: Reading = "standard"
    ) -> Evaluation:
        """Evaluate one trip (§2.1)."""

    def evaluate_batch(
        self, instance: Instance, trips: Sequence[Sequence[Node]], reading: Reading = "standard"
    ) -> Sequence[Criteria]:
        """Return the criteria that `evaluate` gives for each trip, in the order of `trips`."""

    def split(
        self,
        instance: Instance,
        sequence: Sequence[Node],
        reading: Reading = "standard",
        *,
        feasible_only: bool = False,
        label_limit: int = DEFAULT_LABEL_LIMIT,
        progress: Progress | None = None,
    ) -> Sequence[Decomposition]:
        """Return the non-dominated decompositions of a node list (§2.3)."""

    def insertion_heuristic(
        self,
        instance: Instance,
        order: Sequence[int] | None = None,
        reading: Reading = "standard",
        *,
        progress: Progress | None = None,
    ) -> Construction:
        """Run the insertion heuristic (§3)."""


@runtime_checkable
class FleetBackend(Protocol):
    """The methods of `Backend` for a heterogeneous fleet, with the answers of `refdarp.fleet`."""

    def fleet_evaluate(
        self,
        fleet: FleetInstance,
        vehicle_type: VehicleType,
        trip: Sequence[Node],
        reading: Reading = "standard",
    ) -> Evaluation:
        """Evaluate one trip for one vehicle type (FLEET-6)."""

    def fleet_evaluate_batch(
        self,
        fleet: FleetInstance,
        vehicle_type: VehicleType,
        trips: Sequence[Sequence[Node]],
        reading: Reading = "standard",
    ) -> Sequence[Criteria]:
        """Return the criteria that `fleet_evaluate` gives for each trip, in the same order."""

    def fleet_split(
        self,
        fleet: FleetInstance,
        sequence: Sequence[Node],
        reading: Reading = "standard",
        *,
        feasible_only: bool = False,
        label_limit: int = DEFAULT_LABEL_LIMIT,
        progress: Progress | None = None,
    ) -> Sequence[FleetDecomposition]:
        """Return the non-dominated decompositions, with a type for each trip (FLEET-10)."""

    def fleet_insertion_heuristic(
        self,
        fleet: FleetInstance,
        order: Sequence[int] | None = None,
        reading: Reading = "standard",
        *,
        progress: Progress | None = None,
    ) -> FleetConstruction:
        """Run the insertion heuristic (FLEET-11, FLEET-12)."""


@runtime_checkable
class LoadBackend(Protocol):
    """A backend that lets the harness test its load function. `delimiters` is tested if present."""

    def load_profile(self, instance: Instance, sequence: Sequence[Node]) -> Sequence[int]:
        """Return f(λ), the passengers aboard after each node (§2.2)."""


@runtime_checkable
class DominanceBackend(Protocol):
    """A backend that lets the harness test dominance. `fleet_dominates` is tested if present."""

    def dominates(self, first: Label, second: Label) -> bool:
        """Return whether the label `first` dominates the label `second` (§2.3)."""


_ALSO_FOR_FLEETS = ("evaluate", "evaluate_batch", "split", "insertion_heuristic", "dominates")
METHODS = (
    *_ALSO_FOR_FLEETS,
    "load_profile",
    "delimiters",
    *(f"fleet_{name}" for name in _ALSO_FOR_FLEETS),
)
"""The names of all the methods that the harness can test."""


def methods_of(backend: object) -> tuple[str, ...]:
    """Return the `METHODS` that a backend has. An empty method of a protocol does not count."""
    protocols = Backend, FleetBackend, LoadBackend, DominanceBackend
    empty = [getattr(protocol, name, None) for protocol in protocols for name in METHODS]
    found = {name: getattr(backend, name, None) for name in METHODS}
    return tuple(
        name
        for name, method in found.items()
        if callable(method) and getattr(method, "__func__", method) not in empty
    )
