"""Compares an implementation with the reference on random requests, and shrinks a disagreement."""

import hashlib
import time
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import cycle
from math import inf

from refdarp.harness import messages as wire
from refdarp.harness.cases import Case, Question, make_case
from refdarp.harness.local import REFERENCE
from refdarp.harness.sampling import Sampler
from refdarp.harness.shrinking import shrink
from refdarp.harness.subject import NoAnswerError, Subject
from refdarp.harness.verify import Diagnosis, Verdict, diagnose, judge
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Progress

MAX_REQUESTS = 12  # 2^11 ways to cut a list stay under Split's label limit
SHRINK_SECONDS = 20.0
_SHARES = {"load": 1, "evaluate": 4, "dominance": 1, "split": 2, "insertion": 2}
_PASSES_KEPT = 300


@dataclass(frozen=True)
class Finding:
    case: Case
    verdict: Verdict
    request: wire.Request
    diagnoses: list[Diagnosis]


@dataclass(frozen=True)
class FuzzResult:
    agreed: Counter[str]  # by operation
    finding: Finding | None = None
    problem: str = ""

    @property
    def passed(self) -> bool:
        return self.finding is None and not self.problem


def fuzz(
    subject: Subject,
    *,
    seed: int = 0,
    seconds: float | None = None,
    cases: int | None = None,
    operations: Collection[str] = wire.OPERATIONS,
    max_requests: int = 6,
    progress: Progress | None = None,
) -> FuzzResult:
    """Stop at the first disagreement, or when `seconds` or `cases` are used up."""
    if seconds is None and cases is None:
        raise InputError("bad-limit", "fuzzing needs a limit: seconds or cases")
    if unknown := set(operations) - set(wire.OPERATIONS):
        message = f"the operation {min(unknown)!r} is not one of {', '.join(wire.OPERATIONS)}"
        raise InputError("unknown-operation", message)
    if not 1 <= max_requests <= MAX_REQUESTS:
        raise InputError("bad-limit", f"an instance may have 1 to {MAX_REQUESTS} requests")
    agreed: Counter[str] = Counter()
    try:
        hello = subject.hello()
    except NoAnswerError as error:
        return FuzzResult(agreed, problem=f"{error.status} in the handshake: {error.detail}")

    offered = [op for op in _SHARES if op in hello.operations and op in operations]
    sampler, start = Sampler(seed, hello.features), time.monotonic()
    passes: list[Verdict] = []
    for op in cycle(each for each in offered for _ in range(_SHARES[each])):
        done = max(_share(time.monotonic() - start, seconds), _share(agreed.total(), cases))
        if done >= 1:
            break
        if progress:
            progress(int(1000 * done), 1000)
        request = sampler.request(op, max_requests)
        verdict = judge(subject, _question(str(agreed.total()), request))
        if verdict.failed:
            return FuzzResult(agreed, _shrunk(subject, request, verdict, passes, seed))
        agreed[op] += 1
        if len(passes) < _PASSES_KEPT:
            passes.append(verdict)
    return FuzzResult(agreed, problem="" if agreed else "no case was compared")


def _share(used: float, limit: float | None) -> float:
    if limit is None:
        return 0
    return used / limit if limit > 0 else inf


def _question(request_id: str, request: wire.Request) -> Question:
    return Question(request_id, request, REFERENCE.answer(request))


def _shrunk(
    subject: Subject, request: wire.Request, first: Verdict, passes: list[Verdict], seed: int
) -> Finding:
    deadline, failures = time.monotonic() + SHRINK_SECONDS, [first]

    def fails(candidate: wire.Request) -> bool:
        if time.monotonic() > deadline:
            return False
        asked = _question(f"shrink-{len(failures)}", candidate)
        if isinstance(asked.expected, wire.Refusal):
            return False
        verdict = judge(subject, asked)
        if verdict.status == first.status:
            failures.append(verdict)
        return verdict.status == first.status

    smallest = shrink(request, fails)
    digest = hashlib.sha256(wire.request_line("", smallest)).hexdigest()[:8]
    about = f"Found by fuzzing with seed {seed}, then shrunk."
    case = make_case(f"{smallest.op}/fuzz/{digest}", about, (), smallest)
    exact = [each for each in diagnose(failures[::-1] + passes) if each.explained == each.examined]
    return Finding(case, failures[-1], smallest, exact)
