"""Judge mutants of the JavaScript port by the golden cases alone. See spec/golden.md.

It needs Node.js 20 and npm, which fetches Stryker's instrumenter into a scratch folder.
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import msgspec

from refdarp.harness.diagnosis import naming
from refdarp.harness.diagnosis.fleet_mistakes import FLEET_MISTAKES
from refdarp.harness.diagnosis.mistakes import MISTAKES, Mistake, together
from refdarp.harness.diagnosis.naming import Diagnosis, diagnose
from refdarp.harness.generators.shrinking import size
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.cases import LATEST_SUITE, Question, golden_cases, matches, question
from refdarp.harness.protocol.compare import first_difference
from refdarp.harness.protocol.grading import AnswerVerdict, Offer, as_feasible, judge, verdict_in
from refdarp.harness.protocol.local import REFERENCE
from refdarp.harness.protocol.subject import NoAnswerError, decode_reply, read_answer, read_hello
from refdarp.harness.runner.fuzz import MAX_REQUESTS, fuzz
from refdarp.harness.runner.verify import verify

SCRIPTS = Path(__file__).resolve().with_suffix("")
INSTRUMENTER = "@stryker-mutator/instrumenter@9.0.1"
TARGET = 0.98
UNSEEN_REQUESTS = 2000  # that a diagnosis is held against
HELLO = wire.request_line("hello", wire.Hello(wire.PROTOCOL))
NO_REQUESTS = [b"nonsense\n", b"{}\n", b'{"id":"x"}\n', b'{"id":1,"op":"load"}\n']
NO_REQUESTS += [b'{"id":"x","op":"other"}\n', b'{"id":"x","op":"load"}\n']


class Mutant(msgspec.Struct, frozen=True):
    name: str
    planted: bool
    edits: list[wire.Json]


@dataclass
class Worker:
    """One Node.js process for all mutants. It is started again if one exhausts its memory."""

    lines: Path
    process: subprocess.Popen[bytes] | None = None

    def replies(self, edits: object, indices: Sequence[int], most: int) -> dict[int, str | None]:
        """Return the first replies that the edits change; with no edits, every reply."""
        command = ["node", "--max-old-space-size=1024", f"{SCRIPTS}/worker.js", str(self.lines)]
        self.process = self.process or subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        assert self.process.stdin and self.process.stdout
        task = {"edits": edits, "indices": list(indices), "most": most}
        self.process.stdin.write(msgspec.json.encode(task) + b"\n")
        self.process.stdin.flush()
        if line := self.process.stdout.readline():
            return dict(json.loads(line))
        self.close()
        return {indices[0]: None}

    def close(self) -> None:
        if self.process:
            self.process.communicate()
        self.process = None


@dataclass(frozen=True)
class Replay:
    """A `Subject` that gives replies which are already known, by the request's id."""

    replies: Mapping[str, str | None]

    def hello(self) -> wire.HelloResult:
        return read_hello(self._reply("hello"))

    def ask(self, request_id: str, request: wire.Request, patience: float = 1) -> wire.Answer:
        return read_answer(request, self._reply(request_id))

    def _reply(self, request_id: str) -> wire.Json:
        if (text := self.replies.get(request_id)) is None:
            raise NoAnswerError("crash", "no reply")
        if (reply := decode_reply(text.encode())).get("id") != request_id:
            raise NoAnswerError("malformed", "another id")
        return reply


@dataclass
class Recorder:
    """A `Subject` that notes what `fuzz` would ask of an adapter that offers everything."""

    asked: list[Question] = field(default_factory=list)

    def hello(self) -> wire.HelloResult:
        return REFERENCE.hello()

    def ask(self, request_id: str, request: wire.Request, patience: float = 1) -> wire.Answer:
        self.asked.append(Question(f"fuzz-{len(self.asked)}", request, REFERENCE.answer(request)))
        return self.asked[-1].expected


class Trial:
    """The golden cases, the random requests and the lines that are no request, in one list."""

    def __init__(self, scratch: Path, random_requests: int) -> None:
        cases = [case for case in golden_cases(suite=LATEST_SUITE) if not case.benchmark]
        self.cases = sorted(cases, key=lambda case: matches(case, "large"))
        fuzz(recorder := Recorder(), cases=random_requests)
        self.asked = [*map(question, self.cases), *recorder.asked]
        lines = [wire.request_line(each.id, each.request) for each in self.asked]
        (scratch / "lines").write_bytes(b"".join([*lines, HELLO, *NO_REQUESTS]))
        self.golden, self.random = range(len(cases)), range(len(cases), len(lines))
        self.hello, self.other = (
            len(lines),
            range(len(lines) + 1, len(lines) + 1 + len(NO_REQUESTS)),
        )
        owned = {case_id for mistake in (*MISTAKES, *FLEET_MISTAKES) for case_id in mistake.cases}
        self.small = range(sum(not matches(case, "large") for case in cases))
        self.own = [k for k, case in enumerate(self.cases) if case.id in owned]

        self.worker = Worker(scratch / "lines")
        self.replies = self.worker.replies([], range(self.hello + 1), 0)
        self.passes = [self._verdict(k, self.replies[k]) for k in range(self.hello)]
        if failed := [each.asked for each in self.passes if each.failed]:
            sys.exit(f"the port fails before any mutation: {failed[0]}")

    def _verdict(self, index: int, reply: str | None) -> AnswerVerdict:
        asked = self.asked[index]
        return judge(Replay({asked.id: reply}), asked)

    def _replay(self, changed: Mapping[int, str | None]) -> Replay:
        replies = {**self.replies, **changed}
        by_id = {self.asked[k].id: replies[k] for k in self.golden}
        return Replay(by_id | {"hello": replies[self.hello]})

    def failures(self, mutant: Mutant, indices: Sequence[int]) -> Iterator[int]:
        most = 1
        while indices:
            changed = self.worker.replies(mutant.edits, indices, most)
            yield from (k for k, reply in changed.items() if self._verdict(k, reply).failed)
            if len(changed) < most:
                return
            indices, most = indices[indices.index(max(changed)) + 1 :], 8 * most

    def outcome(self, mutant: Mutant) -> str:
        if next(self.failures(mutant, self.golden), None) is not None:
            return "caught"
        if hello := self.worker.replies(mutant.edits, [self.hello], 1):
            strictly = verify(self._replay(hello), self.cases, strict=True)
            return "survived, with another handshake" if strictly.passed else "caught"
        if next(self.failures(mutant, self.random), None) is not None:
            return "survived, with a wrong answer"
        if self.worker.replies(mutant.edits, self.other, 1):
            return "survived, with another reply to a line that is no request"
        return "no answer changed"

    def diagnoses(self, mutant: Mutant) -> list[Diagnosis]:
        """Return what `verify --skip large` names: nothing, unless a mistake's own case fails."""
        own = self.worker.replies(mutant.edits, self.own, len(self.own))
        if not any(self._verdict(k, reply).status == "mismatch" for k, reply in own.items()):
            return []
        changed = self.worker.replies(mutant.edits, self.small, len(self.small))
        # After a reply that never comes, the rest are not known.
        last = next((k for k, reply in changed.items() if reply is None), self.small[-1])
        verdicts = [
            self._verdict(k, changed[k]) if k in changed else self.passes[k]
            for k in range(last + 1)
        ]
        subject = self._replay(changed)
        return diagnose(verdicts, Offer(subject, self._replay({}).hello()).probe())

    def refutes(self, mutant: Mutant, diagnoses: Sequence[Diagnosis]) -> bool:
        """Return whether the mutant and the mistakes named for it disagree on a random request.

        They do if it is right where one of them is wrong, or wrong as none of them is, unless
        they give its answer when made together: one mistake can undo another.
        """
        indices = self.random[:UNSEEN_REQUESTS]
        changed = self.worker.replies(mutant.edits, indices, len(indices))
        named = [each.mistake for each in diagnoses]
        combined = together(frozenset(named))
        mixed = named[0] in FLEET_MISTAKES
        for k in indices:
            verdict = self._verdict(k, changed[k]) if k in changed else self.passes[k]
            request, answer = self.asked[k].request, verdict.answer
            if bool(request.extension) != mixed or size(request) > MAX_REQUESTS:
                continue
            if isinstance(request, wire.Feasible):
                right = verdict_in(answer) == verdict_in(self.asked[k].expected)
            elif diagnoses[0].by_verdicts:
                continue
            else:
                right = not verdict.failed
            alike = [may_answer(each, request, answer) for each in named]
            if not (all(alike) if right else any(alike)) and not (
                combined and may_answer(combined, request, answer)
            ):
                return True
        return False


def may_answer(mistake: Mistake, request: wire.Request, answer: wire.Answer | None) -> bool:
    if isinstance(request, wire.Feasible):
        said = verdict_in(answer)
        return said is not None and any(form.may_say(request, said) for form in mistake.variants)
    return answer is not None and not first_difference(
        request, mistake.subject.ask("", request), answer
    )


def remember_answers() -> None:
    """Let the diagnosis work out each answer once, and not once for each mutant."""
    vars(naming)["as_feasible"] = cache(as_feasible)
    for mistake in *MISTAKES, *FLEET_MISTAKES:
        for form in mistake.variants:
            subject = form.subject
            vars(form)["subject"] = SimpleNamespace(ask=cache(subject.ask), model=subject.model)


def list_mutants(scratch: Path) -> list[Mutant]:
    options = ["--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts", "--silent"]
    subprocess.run(["npm", "install", *options, "--prefix", scratch, INSTRUMENTER], check=True)
    listed = subprocess.check_output(["node", SCRIPTS / "mutants.js", scratch])
    return msgspec.json.decode(listed, type=list[Mutant])


def try_planted(trial: Trial, faults: Sequence[Mutant]) -> bool:
    caught, found_at = 0, []
    for fault in faults:
        case = next(trial.failures(fault, trial.golden), None)
        drawn = next(trial.failures(fault, trial.random), None)
        caught += case is not None
        found_at += [] if drawn is None else [drawn - trial.random.start + 1]
        by_case = "NO CASE" if case is None else trial.cases[case].id
        by_fuzz = "NOT BY FUZZ" if drawn is None else f"random request {found_at[-1]}"
        print(f"planted: {fault.name}: {by_case}, {by_fuzz}", flush=True)
    print(f"Of {len(faults)} planted faults, the cases catch {caught}, and fuzz {len(found_at)}.")
    return caught == len(faults)


def try_mutants(trial: Trial, mutants: Sequence[Mutant]) -> bool:
    outcomes: Counter[str] = Counter()
    for mutant in mutants:
        outcomes[outcome := trial.outcome(mutant)] += 1
        if outcome != "caught":
            print(f"{outcome}: {mutant.name}", flush=True)
    changing = len(mutants) - outcomes["no answer changed"]
    print(f"{len(mutants)} mutants: {dict(outcomes)}")
    share = outcomes["caught"] / (changing or 1)
    print(f"Of the {changing} that change an answer, {share:.1%} are caught.")
    return outcomes["caught"] >= TARGET * changing


def try_diagnosis(trial: Trial, mutants: Sequence[Mutant]) -> bool:
    remember_answers()
    counts: Counter[bool] = Counter()
    for mutant in mutants:
        if diagnoses := trial.diagnoses(mutant):
            counts[false := trial.refutes(mutant, diagnoses)] += 1
            names = ", ".join(
                each.mistake.name + " (by verdicts)" * each.by_verdicts for each in diagnoses
            )
            print(f"{'FALSELY ' * false}named {names}: {mutant.name}", flush=True)
    print(f"A mistake is named for {counts.total()} of {len(mutants)}, falsely for {counts[True]}.")
    return not counts[True]


def main() -> int:
    parts = "planted", "mutants", "diagnosis"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=parts, action="append", help="run only these")
    parser.add_argument("--only", default="", metavar="TEXT", help="mutants whose name holds it")
    parser.add_argument("--random", type=int, default=8000, metavar="N", help="random requests")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        chosen = [each for each in list_mutants(Path(scratch)) if options.only in each.name]
        trial = Trial(Path(scratch), options.random)
        runs = {
            "planted": lambda: try_planted(trial, [each for each in chosen if each.planted]),
            "mutants": lambda: try_mutants(trial, [each for each in chosen if not each.planted]),
            "diagnosis": lambda: try_diagnosis(trial, chosen),
        }
        met = [runs[part]() for part in options.part or parts]
        trial.worker.close()
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
