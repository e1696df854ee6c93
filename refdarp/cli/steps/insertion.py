"""The candidates of `refdarp solve --method insertion`, one request after another."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from refdarp import fleet
from refdarp.cli.console import print_table, say
from refdarp.cli.steps.trace import Trace, spaced, type_name, type_number
from refdarp.fleet import FleetInsertionStep, FleetInstance, VehicleType
from refdarp.fleet.problem import Problem
from refdarp.model.notation import notation_of
from refdarp.paper.evaluation import Evaluation
from refdarp.paper.insertion import TIE_TOLERANCE, InsertionStep, insertion_heuristic, request_order
from refdarp.paper.problem import Instance, excess
from refdarp.paper.validation import validate_order
from refdarp.solvers.paper_steps import view_of


def trace_insertion(trace: Trace, problem: Problem, order: Sequence[int] | None) -> None:
    order = request_order(view_of(problem)) if order is None else order
    validate_order(view_of(problem), order)
    steps = _Steps(trace, problem)
    with trace.recording():
        trace.add_text(lambda: say(f"The order of the requests: {spaced(order)}."))
        if isinstance(problem, FleetInstance):
            unplaced = fleet.insertion_heuristic(problem, order, on_step=steps.add).unplaced
        else:
            unplaced = insertion_heuristic(problem, order, on_step=steps.add).unplaced
        if unplaced:
            trace.add_text(lambda: say(f"\nThe requests that no trip took: {spaced(unplaced)}."))


class _Steps:
    """Adds steps to a trace, and notices when a new trip starts."""

    def __init__(self, trace: Trace, problem: Problem) -> None:
        self.trace, self.problem = trace, problem
        self.number = 1  # of the current trip
        self.previous: InsertionStep | None = None

    def add(self, step: InsertionStep) -> None:
        before, self.previous = self.previous, step
        closed = before is not None and bool(before.best or before.trip) and not step.trip
        if closed:
            self.number += 1
        view, number, driver = view_of(self.problem), None, ""
        if isinstance(self.problem, FleetInstance) and (driving := _type(step)):
            view, number = self.problem.seen_by(driving), type_number(self.problem, driving)
            driver = f", with a vehicle of {type_name(self.problem, driving)}"
        if before is None or closed or _type(before) != _type(step):
            self.trace.add_text(lambda: say(f"\nTrip {self.number} starts empty{driver}."))
        if self.trace.as_json:
            candidates = [
                {
                    "nodes": each.nodes,
                    "feasible": each.feasible,
                    "TD": each.criteria.TD,
                    "reasons": list(self._reasons(view, each)),
                }
                for each in step.candidates
            ]
            offer = {"request": step.request, "trip": self.number, "type": number}
            self.trace.add_entry({**offer, "candidates": candidates, "best": step.best})
        self.trace.add_text(lambda: self._show(view, step))

    def _show(self, view: Instance, step: InsertionStep) -> None:
        notation = notation_of(self.problem)
        least = min((each.criteria.TD for each in step.candidates if each.feasible), default=0)

        def row(candidate: Evaluation) -> list[str]:
            TD = notation.duration(candidate.criteria.TD)
            if not candidate.feasible:
                outcome = "; ".join(self._reasons(view, candidate))
            elif candidate.nodes == step.best:
                outcome = "WINS"
            elif candidate.criteria.TD - least <= TIE_TOLERANCE:
                outcome = "feasible, but the last of equals wins"
            else:
                outcome = "feasible, but longer"
            return [spaced(candidate.nodes), "" if outcome.startswith("no road") else TD, outcome]

        trip = f"the trip {spaced(step.trip)}" if step.trip else "the empty trip"
        say(f"\nRequest {step.request} is offered to {trip}.")
        print_table(
            ["candidate", "TD", "outcome"], map(row, step.candidates), left=["candidate", "outcome"]
        )
        if step.best is None:
            say(f"No candidate is feasible, so request {step.request} is skipped.")

    def _reasons(self, view: Instance, candidate: Evaluation) -> Iterator[str]:
        """Yield a few words on each kind of constraint that a candidate violates."""
        notation, t, z = notation_of(self.problem), candidate.timetable, candidate.criteria
        for i, j in pairwise(t.node) if notation.has_missing_roads else ():
            if notation.no_road(view, i, j):
                yield f"no road from node {i} to node {j}"
                return
        stops = list(enumerate(candidate.nodes, start=1))
        if z.VTW:
            late = (f"at node {node}" for k, node in stops if excess(t.B[k], view.latest[node]))
            yield f"late {next(late, 'at the end')}"
        if z.VRT:
            rides = ((node - view.n, t.R[k]) for k, node in stops if view.is_delivery(node))
            request = next(each for each, R in rides if excess(R, view.ride_limit(each)))
            yield f"ride of request {request} too long"
        if z.VC:
            yield "over capacity"
        if z.VTD:
            yield "trip too long"


def _type(step: InsertionStep) -> VehicleType | None:
    return step.vehicle_type if isinstance(step, FleetInsertionStep) else None
