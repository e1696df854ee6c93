"""`refdarp.paper` as a backend."""

from collections.abc import Sequence

from refdarp.paper.evaluation import Reading, evaluate
from refdarp.paper.insertion import insertion_heuristic
from refdarp.paper.problem import Criteria, Instance, Node, Progress
from refdarp.paper.split import DEFAULT_LABEL_LIMIT, Decomposition, split


class ReferenceBackend:
    """The answers that every other backend must give."""

    evaluate = staticmethod(evaluate)
    insertion_heuristic = staticmethod(insertion_heuristic)

    def evaluate_batch(
        self, instance: Instance, trips: Sequence[Sequence[Node]], reading: Reading = "standard"
    ) -> Sequence[Criteria]:
        return [evaluate(instance, trip, reading).criteria for trip in trips]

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
        return split(
            instance,
            sequence,
            reading,
            feasible_only=feasible_only,
            label_limit=label_limit,
            progress=progress,
        ).splits
