"""What a backend must offer."""

from collections.abc import Sequence
from typing import Protocol

from refdarp.paper.evaluation import Evaluation, Reading
from refdarp.paper.insertion import Construction
from refdarp.paper.problem import Criteria, Instance, Node, Progress
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition


class Backend(Protocol):
    """The paper's algorithms, with the answers and the `InputError` codes of `refdarp.paper`."""

    def evaluate(
        self, instance: Instance, trip: Sequence[Node], reading: Reading = "standard"
    ) -> Evaluation:
        """Evaluate one trip (§2.1)."""

    def evaluate_batch(
        self, instance: Instance, trips: Sequence[Sequence[Node]], reading: Reading = "standard"
    ) -> Sequence[Criteria]:
        """Return the criteria of each trip."""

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
