"""Names the known mistakes that an implementation can be shown to make.

Terms:

- A *named case* is a small golden case with one idea. Each mistake lists some as its *own cases*.
- A *program* is the reference with a set of known mistakes made together. One mistake can hide
  another, so mistakes are always tried together, and never only side by side.
- A *hit* of a mistake is a request that the program answers like the implementation with that
  mistake, but not without it. A *miss* is the opposite.

The search finds the smallest program that answers the most named cases like the implementation.
Each mistake of that program is then named or not on its own hits and misses.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeAlias

from refdarp.harness.diagnosis.fleet_mistakes import FLEET_MISTAKES
from refdarp.harness.diagnosis.mistakes import MISTAKES, Mistake, together
from refdarp.harness.diagnosis.symptoms import Symptom, constraint_of, symptom_of
from refdarp.harness.generators.shrinking import size
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.cases import LATEST_SUITE, Question, golden_cases, matches, question
from refdarp.harness.protocol.compare import first_difference
from refdarp.harness.protocol.grading import (
    WRONG_VERDICTS,
    AnswerVerdict,
    as_evaluate,
    as_feasible,
    verdict_in,
)

Probe: TypeAlias = Callable[[Question], AnswerVerdict | None]
"""Sends one more request to the implementation, if it may be sent."""

_Program: TypeAlias = frozenset[Mistake]
_MOST_REQUESTS = 48  # of a `split` or an `insertion`: on more, a mistake may take minutes
_MOST_MISTAKES = 4
_BEAM = 6  # the number of programs that the search extends by one more mistake
_SHARE_TO_EXPLAIN = 0.75
_LEAST_HITS = 3  # for a mistake whose own cases are hidden


@dataclass(frozen=True)
class Diagnosis:
    """A known mistake that gives the same wrong answers as the implementation."""

    mistake: Mistake
    explained: int
    examined: int
    exact: bool  # the mistake gives every wrong answer that the implementation gave
    by_verdicts: bool = False  # only verdicts on routes were compared
    request_ids: frozenset[str] = frozenset()  # the failures that the mistake explains


def diagnose(verdicts: Sequence[AnswerVerdict], probe: Probe | None = None) -> list[Diagnosis]:
    """Name mistakes by whole answers or, if that fails, by the verdicts on routes alone."""
    answered = [each for each in verdicts if each.asked and each.answer is not None]
    known, ask = {each.request: each for each in answered}, probe or (lambda _: None)
    # A fault with identical vehicles comes first, since it may cause the faults with a fleet.
    mixed = all(each.request.extension for each in answered if each.status == "mismatch")
    mistakes = FLEET_MISTAKES if mixed else MISTAKES
    run = [each for each in answered if bool(each.request.extension) == mixed]
    run.sort(key=lambda each: (each.status == "pass", size(each.request)))

    def answers_to(case_ids: Sequence[str]) -> dict[str, AnswerVerdict]:
        asked = {name: _named_cases()[name] for name in case_ids}
        found = {name: known.get(q.request) or ask(q) for name, q in asked.items()}
        return {name: each for name, each in found.items() if each and each.answer is not None}

    # An adapter's own `feasible` need not run through the code that a mistake is in.
    whole = [
        each
        for each in run
        if each.through_evaluate
        or each.request.op in ("load", "evaluate")
        or (each.request.op != "feasible" and size(each.request) <= _MOST_REQUESTS)
    ]
    if any(each.status == "mismatch" and not each.through_evaluate for each in whole):
        own = [name for each in mistakes for name in each.cases if not name.startswith("feasible/")]
        if found := _Evidence(answers_to(own), whole, by_verdicts=False).diagnoses(mistakes):
            return found
    if not any(each.severity in WRONG_VERDICTS for each in run):
        return []
    routes = [name for name in _named_cases() if name.startswith("feasible/")]
    named = answers_to([name for name in routes if ("/fleet/" in name) == mixed])
    named = {name: route for name, each in named.items() for route in _as_routes([each])}
    if len({verdict_in(each.answer) for each in named.values()}) < 2:
        return []  # a constant answer would match every mistake of one direction
    return _Evidence(named, list(_as_routes(run)), by_verdicts=True).diagnoses(mistakes)


class _Evidence:
    """The implementation's answers to the named cases, and to the requests of the run."""

    def __init__(
        self, named: dict[str, AnswerVerdict], run: Sequence[AnswerVerdict], by_verdicts: bool
    ) -> None:
        self._by_verdicts = by_verdicts
        self._verdicts = [*named.values(), *run]  # a number below is an index into this list
        self._number = {name: k for k, name in enumerate(named)}
        self._named, self._run = range(len(named)), range(len(named), len(self._verdicts))
        self._wrong = {k for k, each in enumerate(self._verdicts) if each.status == "mismatch"}
        self._has_timetables = any(
            each.evaluation or isinstance(each.answer, wire.EvaluateResult) for each in run
        )
        self._agrees = cache(self._agrees_uncached)

    def diagnoses(self, mistakes: Sequence[Mistake]) -> list[Diagnosis]:
        programs = self._best_programs(mistakes)
        if self._by_verdicts:
            errors = {each: len(self._differing(each, self._run)) for each in programs}
            programs = [each for each in programs if errors[each] == min(errors.values())]
            programs = self._completed(programs[0], mistakes) or programs
        else:
            programs = [p for p in programs if all(self._agrees(p, k) for k in self._run)]
        if not programs:
            return []
        program = programs[0]
        while doubtful := [each for each in program if not self._is_shown(each, program)]:
            program -= {min(doubtful, key=lambda each: (self._gain(each, program), each.name))}
        # Where several programs fit equally well, only what they all contain is certain.
        certain = [m for m in mistakes if all(m.name in {x.name for x in p} for p in programs)]
        forms = {form.name: form for form in program}
        found = (self._diagnosis(m, forms[m.name], program) for m in certain if m.name in forms)
        return sorted(filter(None, found), key=lambda each: -each.explained)

    def _best_programs(self, mistakes: Sequence[Mistake]) -> list[_Program]:
        """Add one mistake at a time, while that lowers the number of differing named cases."""
        suspects = [form for m in mistakes if self._own(m) & self._wrong for form in m.variants]
        best: list[_Program] = [frozenset()]
        beam, fewest = best, len(self._differing(frozenset(), self._named))
        while fewest and len(best[0]) < _MOST_MISTAKES:
            larger = {
                program | {each}: len(self._differing(program | {each}, self._named))
                for program in beam
                for each in suspects
                if together(program | {each}) and self._hits_own_case(each, program | {each})
            }
            beam = sorted(larger, key=larger.__getitem__)
            if not beam or larger[beam[0]] >= fewest:
                break
            fewest = larger[beam[0]]
            best = [each for each in beam if larger[each] == fewest]
            beam = beam[:_BEAM]
        return best

    def _completed(self, program: _Program, mistakes: Sequence[Mistake]) -> list[_Program]:
        """Return the program plus one mistake, if it then gives all the implementation's verdicts.

        This finds a mistake whose own cases are hidden by the other mistakes.
        """
        unexplained = self._differing(program, self._run)
        if not program or len(unexplained) < _LEAST_HITS:
            return []
        order = [*unexplained, *self._named, *self._run]
        fitting = [
            each
            for each in mistakes
            if self._own(each)
            and together(larger := program | {each})
            and all(self._agrees(larger, k) for k in order)
        ]
        return [program | {each} for each in [m for m in fitting if not m.undecided] or fitting]

    def _is_shown(self, mistake: Mistake, program: _Program) -> bool:
        """Return whether the hits and misses of one mistake are evidence enough to name it."""
        if not self._by_verdicts:
            before = self._differing(program - {mistake}, self._named)
            no_miss = self._differing(program, self._named) <= before
            return no_miss and self._hits_own_case(mistake, program)
        hits, misses = self._hits_and_misses(mistake, program)
        differing = self._differing(program, range(len(self._verdicts)))
        if not self._hits_own_case(mistake, program):
            return not differing and len(hits) >= _LEAST_HITS
        if self._has_timetables:  # then any bug in the eight steps can imitate a mistake in part
            return not differing
        kinds = {self._kind(k) for k in hits & self._wrong}
        unexplained = differing & self._wrong
        # An unknown bug that causes failures of the same kind may be the true cause of the hits.
        same_kind = {k for k in self._wrong if self._kind(k) in kinds}
        alike = unexplained & same_kind
        if alike & set(self._named) or len(alike) > (1 - _SHARE_TO_EXPLAIN) * len(same_kind):
            return False
        # A bug of another kind may hide the mistake, if it is unknown or not fully decided.
        is_vague = any(each.undecided for each in program - {mistake})
        others = [
            self._symptom(k) for k in (self._wrong - hits if is_vague else unexplained) - alike
        ]
        return len(misses) < len(hits) and all(
            sum(self._may_hide(symptom, k) for symptom in others) >= len(misses) for k in misses
        )

    def _may_hide(self, symptom: Symptom, miss: int) -> bool:
        """Return whether a bug with this symptom could have given the verdict of a miss."""
        verdict = self._verdicts[miss]
        if verdict_in(verdict.answer):
            return symptom == ("accepts-infeasible", constraint_of(verdict.request))
        return symptom.severity == "rejects-feasible" and miss not in self._named

    def _diagnosis(self, mistake: Mistake, form: Mistake, program: _Program) -> Diagnosis | None:
        """Return None for a mistake that causes none of the failures of the run."""
        if form.undecided and not self._hits_own_case(form, program):
            return None  # it allows either verdict on many routes, so it fits too easily
        wrong = [k for k in self._run if k in self._wrong]
        hits = self._differing(program - {form}, wrong) - self._differing(program, wrong)
        if not hits:
            return None
        if not form.undecided:  # add the failures that another mistake would cause too
            hits |= {k for k in wrong if self._agrees(frozenset({form}), k)}
        ids = frozenset(asked.id for k in hits if (asked := self._verdicts[k].asked))
        exact = len(hits) == len(wrong)
        return Diagnosis(mistake, len(hits), len(wrong), exact, self._by_verdicts, ids)

    def _hits_and_misses(self, mistake: Mistake, program: _Program) -> tuple[set[int], set[int]]:
        every = range(len(self._verdicts))
        before, after = self._differing(program - {mistake}, every), self._differing(program, every)
        return before - after, after - before

    def _gain(self, mistake: Mistake, program: _Program) -> int:
        hits, misses = self._hits_and_misses(mistake, program)
        return len(hits) - len(misses)

    def _hits_own_case(self, mistake: Mistake, program: _Program) -> bool:
        own = self._own(mistake) & self._wrong
        return any(
            self._agrees(program, k) and not self._agrees(program - {mistake}, k) for k in own
        )

    def _own(self, mistake: Mistake) -> set[int]:
        return {self._number[name] for name in mistake.cases if name in self._number}

    def _kind(self, k: int) -> tuple[str | None, bool]:
        """Group failures coarsely, since one bug in the times affects all but the capacity."""
        severity, where = self._symptom(k)
        return severity, where == "capacity"

    def _symptom(self, k: int) -> Symptom:
        return symptom_of(self._verdicts[k])

    def _differing(self, program: _Program, numbers: Sequence[int]) -> set[int]:
        return {k for k in numbers if not self._agrees(program, k)}

    def _agrees_uncached(self, program: _Program, k: int) -> bool:
        """Return whether a program can give the implementation's answer to one request."""
        if (mistake := together(program)) is None:
            return k not in self._wrong
        request, answer = self._verdicts[k].request, self._verdicts[k].answer
        assert answer is not None
        if not isinstance(request, wire.Feasible):
            return first_difference(request, mistake.subject.ask("", request), answer) is None
        if self._by_verdicts:
            return mistake.may_say(request, bool(verdict_in(answer)))
        return verdict_in(mistake.subject.ask(*as_evaluate("", request))) == verdict_in(answer)


def _as_routes(verdicts: Sequence[AnswerVerdict]) -> Iterator[AnswerVerdict]:
    """Yield each answer about a route whose verdict is clear, graded by its verdict alone."""
    for each in verdicts:
        assert each.asked is not None
        asked = as_feasible(each.asked) or each.asked
        if asked.request.op == "feasible" and verdict_in(each.answer) is not None:
            wrong = each.severity in WRONG_VERDICTS
            yield replace(each, asked=asked, status="mismatch" if wrong else "pass")


@cache
def _named_cases() -> dict[str, Question]:
    named = "named", "limits", "feasible/varied/[a-z]*", "fleet"
    others = "large", "*/fleet/edge-*", "*/fleet/generated-*", "*/fleet/invalid-*"
    return {
        case.id: question(case)
        for case in golden_cases(suite=LATEST_SUITE)
        if any(matches(case, each) for each in named) and not any(matches(case, x) for x in others)
    }
