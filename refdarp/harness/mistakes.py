"""Plausible wrong implementations, each told as the edit to `refdarp.paper` that makes it.

An edit goes into a private copy of the package. So a mistake in the evaluation reaches Split and
the heuristic, as it would in a real program, and the reference itself is never touched.
"""

import builtins
import inspect
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType, SimpleNamespace
from typing import Any, cast

from refdarp.backends.protocol import Backend
from refdarp.harness.local import Local

_MODULES = ("problem", "load", "evaluation", "labels", "split", "insertion")  # in import order


@dataclass(frozen=True)
class Mistake:
    name: str
    rule: str
    description: str
    right: str  # text that stands once in `refdarp.paper`
    wrong: str

    @cached_property
    def subject(self) -> Local:
        """The implementation that makes this mistake and no other."""
        copy = _edited_paper(self.right, self.wrong)
        backend = SimpleNamespace(
            evaluate=copy["evaluation"].evaluate,
            split=lambda *args, **options: copy["split"].split(*args, **options).splits,
            insertion_heuristic=copy["insertion"].insertion_heuristic,
        )
        return Local(
            self.name,
            cast(Backend, backend),
            model=copy["problem"].Instance,
            load_profile=copy["load"].load_profile,
            delimiters=copy["load"].delimiters,
            dominates=copy["labels"].dominates,
        )


def _edited_paper(right: str, wrong: str) -> dict[str, ModuleType]:
    sources = {name: inspect.getsource(import_module(f"refdarp.paper.{name}")) for name in _MODULES}
    if sum(source.count(right) for source in sources.values()) != 1:
        raise LookupError(f"{right!r} must stand once in refdarp.paper")
    copies: dict[str, ModuleType] = {}

    def import_copy(name: str, *args: Any) -> ModuleType:
        return copies.get(name.removeprefix("refdarp.paper.")) or builtins.__import__(name, *args)

    for name, source in sources.items():
        module = ModuleType(f"refdarp.paper.{name}")
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": import_copy}
        exec(compile(source.replace(right, wrong), f"<edited {name}>", "exec"), vars(module))
        copies[name] = module
    return copies


MISTAKES = (
    Mistake(
        "distances-rounded",
        "PROB-2",
        "Distances are rounded to whole numbers.",
        "return sqrt(dx * dx + dy * dy)",
        "return float(round(sqrt(dx * dx + dy * dy)))",
    ),
    Mistake(
        "distances-scaled",
        "PROB-2",
        "Distances are scaled by 100 and cut to integers, as for an integer solver.",
        "return sqrt(dx * dx + dy * dy)",
        "return int(100 * sqrt(dx * dx + dy * dy)) / 100",
    ),
    Mistake(
        "matrix-transposed",
        "PROB-2",
        "The time matrix is read by column, as if it were symmetric.",
        "return self.time_matrix[i][j]",
        "return self.time_matrix[j][i]",
    ),
    Mistake(
        "cost-is-time",
        "PROB-7",
        "The cost matrix is ignored, and travel times are added up instead.",
        "total(instance.cost(i, j)",
        "total(instance.time(i, j)",
    ),
    Mistake(
        "one-ride-limit",
        "PROB-1",
        "The first request's ride limit is used for every request.",
        "return self.max_ride[request - 1]",
        "return self.max_ride[0]",
    ),
    Mistake(
        "exact-limit-refused",
        "PROB-6",
        "A limit that is met exactly counts as broken.",
        "return value - limit if value - limit > TOLERANCE else 0.0",
        "return max(value - limit, 1e-12) if value >= limit else 0.0",
    ),
    Mistake(
        "no-tolerance",
        "PROB-6",
        "Rounding noise in the last bits counts as breaking a limit.",
        "value - limit > TOLERANCE",
        "value > limit",
    ),
    Mistake(
        "ride-from-start-of-service",
        "EVAL-5",
        "A ride is measured from the start of pickup service, not from its end.",
        "self.B[k] - self.D[self.pickup_position[k]]",
        "self.B[k] - self.B[self.pickup_position[k]]",
    ),
    Mistake(
        "departure-not-delayed",
        "EVAL-3",
        "The vehicle always leaves the depot when it opens.",
        "min(slack, schedule.waiting_after(0))",
        "0.0",
    ),
    Mistake(
        "delay-not-capped",
        "EVAL-3",
        "The departure is delayed by all the slack, even where no waiting is saved.",
        "min(slack, schedule.waiting_after(0))",
        "slack",
    ),
    Mistake(
        "pickups-not-delayed",
        "EVAL-4",
        "Pickups are not delayed, so passengers are left waiting aboard.",
        "min(schedule.forward_slack(j), waiting)",
        "0.0",
    ),
    Mistake(
        "slack-counts-every-delivery",
        "EVAL-2",
        "The slack takes in the rides of passengers who are not yet aboard.",
        " and self.pickup_position[k] < j:",
        ":",
    ),
    Mistake(
        "slack-ignores-rides",
        "EVAL-2",
        "The slack looks at windows only, so a delay can break the ride of someone aboard.",
        "margin = min(margin, limit - self.ride_time(k))",
        "pass",
    ),
    Mistake(
        "negative-slack",
        "EVAL-2",
        "The slack at the depot may be negative, so a late trip leaves before the depot opens.",
        'may_be_negative=reading == "paper"',
        "may_be_negative=True",
    ),
    Mistake(
        "return-window-ignored",
        "EVAL-7",
        "A late return to the depot is not counted.",
        "lateness.append(excess(B[-1], instance.return_window[1]))",
        "pass",
    ),
    Mistake(
        "return-uses-depot-window",
        "PROB-1",
        "The return is held to the window of the departure.",
        "        validate_instance(self)",
        "        validate_instance(self)\n"
        '        vars(self)["return_window"] = self.earliest[0], self.latest[0]',
    ),
    Mistake(
        "lateness-at-end-of-service",
        "EVAL-7",
        "A window is held against the end of service, not its beginning.",
        "excess(B[k], instance.latest[node[k]])",
        "excess(timetable.D[k], instance.latest[node[k]])",
    ),
    Mistake(
        "overload-summed",
        "EVAL-7",
        "VC adds up the overload at every stop, instead of taking the peak.",
        "excess(max(timetable.load), instance.capacity)",
        "total(excess(aboard, instance.capacity) for aboard in timetable.load)",
    ),
    Mistake(
        "load-counts-requests",
        "LOAD-1",
        "Every request counts as one passenger.",
        "accumulate(instance.load[node] for",
        "accumulate((instance.load[node] > 0) - (instance.load[node] < 0) for",
    ),
    Mistake(
        "dominance-ignores-vehicles",
        "SPLIT-4",
        "Dominance leaves the vehicles out.",
        "(-label.vehicles_left, *map",
        "(0, *map",
    ),
    Mistake(
        "dominance-without-grid",
        "SPLIT-3",
        "Criteria are compared exactly, so twins that differ by noise are told apart.",
        "*map(on_grid, label.criteria)",
        "*label.criteria",
    ),
    Mistake(
        "equal-labels-dominate",
        "SPLIT-4",
        "A label dominates its equal.",
        "score(first) != score(second) and ",
        "",
    ),
    Mistake(
        "split-ignores-fleet",
        "SPLIT-2",
        "A label with no vehicle left is still extended.",
        "if label.vehicles_left > 0",
        "",
    ),
    Mistake(
        "order-by-pickups",
        "INS-1",
        "Requests are ordered by their pickups' windows alone.",
        "sorted(range(1, 2 * instance.n + 1), key",
        "sorted(range(1, instance.n + 1), key",
    ),
    Mistake(
        "first-tie-wins",
        "INS-4",
        "Of insertions with equal duration the first wins, not the last.",
        "<= TIE_TOLERANCE][-1]",
        "<= TIE_TOLERANCE][0]",
    ),
    Mistake(
        "new-passenger-only",
        "INS-3",
        "An insertion checks the ride limit of the new passenger only.",
        "[each for each in evaluations if each.feasible]",
        "[each for each in evaluations if each.criteria._replace(VRT=0).feasible"
        " and each.timetable.R[each.nodes.index(request + instance.n) + 1]"
        " <= instance.ride_limit(request) + 1e-6]",
    ),
    Mistake(
        "pruned-on-earliest-times",
        "INS-3",
        "An insertion is dropped if a ride is too long in the earliest timetable, though a "
        "delay would mend it.",
        "            if not misses_a_window(instance, candidate, reading):",
        "            from refdarp.paper.evaluation import _Schedule\n"
        "            early = _Schedule(instance, candidate)\n"
        "            early.begin_at(0, instance.earliest[0])\n"
        "            if early.ride_time(p2 + 2) <= instance.ride_limit(request) + 1e-6:",
    ),
    Mistake(
        "insertion-stops-at-fleet",
        "INS-5",
        "The heuristic stops when the fleet is used up.",
        "while unserved:",
        "while unserved and len(trips) < instance.vehicles:",
    ),
)
