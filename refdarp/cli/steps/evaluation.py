"""The eight steps of `refdarp evaluate`."""

from collections.abc import Sequence

from refdarp.cli.console import say
from refdarp.cli.steps.trace import Trace, print_rows
from refdarp.model.notation import Notation
from refdarp.paper.evaluation import EvaluationStep, Reading, Timetable, evaluate
from refdarp.paper.problem import Instance, Node, excess


def trace_evaluation(
    trace: Trace, notation: Notation, view: Instance, trip: Sequence[Node], reading: Reading
) -> None:
    """Record the steps. A vehicle type's timetable is the paper's, on its `view` (FLEET-6)."""
    shown: list[Timetable] = []  # the timetables in the text so far

    def on_step(step: EvaluationStep) -> None:
        if trace.as_json:
            t = step.timetable
            delay = {"position": step.position, "F": step.slack, "waiting": step.waiting}
            trace.add_entry({"step": step.step, "B": t.B, "W": t.W, "R": t.R, **delay})
        trace.add_text(lambda: show(step))

    def show(step: EvaluationStep) -> None:
        say(f"Step {step.step}. {_sentence(notation, step)}")
        if step.step in (2, 5, 6) or (step.step == 7 and _delay(step)):
            _print_times(notation, view, step, shown[-1] if shown else step.timetable)
            shown.append(step.timetable)

    with trace.recording():
        evaluate(view, trip, reading, on_step=on_step)


def _delay(step: EvaluationStep) -> float:
    return min(step.slack or 0.0, step.waiting or 0.0)


def _sentence(notation: Notation, step: EvaluationStep) -> str:
    t, j = step.timetable, step.position or 0
    slack, waiting, delay = map(
        notation.duration, (step.slack or 0, step.waiting or 0, _delay(step))
    )
    measured = f"forward slack F = {slack}, waiting time ahead = {waiting}."
    moves = f"by min(F, waiting) = {delay}, to {notation.moment(t.B[j])}."
    match step.step:
        case 1:
            return f"Leave the depot at the earliest time, {notation.moment(t.B[0])}."
        case 2:
            return "Serve each stop as early as possible. B is the start of service."
        case 3:
            return f"At the depot: {measured}"
        case 4:
            return f"Move the departure {moves}" if _delay(step) else "The departure stays."
        case 5:
            return "Update the later times. A * marks each value that changed."
        case 6:
            return "Compute the ride time R at each delivery."
        case 7:
            outcome = f"Delay it {moves}" if _delay(step) else "It is not delayed."
            return f"Pickup {t.node[j]}: {measured}\n        {outcome}"
        case _:
            return "Compute the criteria from the final timetable."


def _print_times(
    notation: Notation, view: Instance, step: EvaluationStep, before: Timetable
) -> None:
    def marked(cell: str, value: float, old: float) -> str:
        return cell + ("*" if step.step != 6 and excess(abs(value - old), 0) else " ")

    t = step.timetable
    rows = {"node": [f"{node} " for node in t.node]}
    if step.step != 6:
        rows["B"] = list(map(marked, map(notation.moment, t.B), t.B, before.B))
        rows["W"] = list(map(marked, map(notation.duration, t.W), t.W, before.W))
    if step.step >= 6:
        rides = map(marked, map(notation.duration, t.R), t.R, before.R)
        rows["R"] = [
            R if view.is_delivery(node) else "" for node, R in zip(t.node, rides, strict=True)
        ]
    print_rows(rows)
