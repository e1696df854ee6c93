"""What an implementation may be asked, and how one answer is judged."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.cases import Question
from refdarp.harness.protocol.compare import Difference, first_difference
from refdarp.harness.protocol.feasibility import clear_verdict
from refdarp.harness.protocol.restrictions import broken
from refdarp.harness.protocol.subject import NoAnswerError, PartialAnswerError, Status, Subject

Severity: TypeAlias = Literal[
    "accepts-infeasible", "rejects-feasible", "no-answer", "numbers-differ"
]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)  # worst first
WRONG_VERDICTS = SEVERITIES[:2]
PAPER_HELLO = wire.HelloResult(
    protocol=wire.PROTOCOL, operations=wire.OPERATIONS, features=wire.FEATURES
)


@dataclass(frozen=True)
class Retry:
    """A failure that a new process does not repeat alone, or may not since others were so."""

    outcome: Literal["passes-alone", "unrepeatable", "not-tried"]
    after: tuple[Question, ...] = ()  # few earlier requests that bring it back, if found


@dataclass(frozen=True)
class AnswerVerdict:
    """How one request went."""

    status: Status
    failed: bool = True
    detail: str = ""
    difference: Difference | None = None
    asked: Question | None = None
    answer: wire.Answer | None = None
    excuse: str | None = None  # the reason given for an expected failure
    severity: Severity | None = None
    through_evaluate: bool = False  # a `feasible` request that was sent as `evaluate`
    retry: Retry | None = None


def offers(hello: wire.HelloResult, name: str) -> bool:
    """Return whether an adapter can be sent an operation or a feature."""
    declared = {*hello.operations, *hello.features}
    return name in declared or (name == "feasible" and "evaluate" in declared)


def objection(hello: wire.HelloResult, asked: Question) -> str | None:
    """Say why an adapter is not to be asked this, if so."""
    request = asked.request
    if lacking := {name for name in wire.needs(request, asked.expected) if not offers(hello, name)}:
        first = next(
            name for name in (request.extension, request.op, min(lacking)) if name in lacking
        )
        return f"the handshake does not offer `{first}`"
    if restriction := broken(request, hello.restrictions):
        return f"the handshake declares `{restriction}`"
    return None


@dataclass(frozen=True)
class Offer:
    """An implementation, with what its handshake declares."""

    subject: Subject
    hello: wire.HelloResult

    def has(self, name: str) -> bool:
        return offers(self.hello, name)

    def judge(self, asked: Question, patience: float = 1) -> AnswerVerdict:
        if isinstance(asked.request, wire.Feasible) and "feasible" not in self.hello.operations:
            verdict = judge(_VerdictOfEvaluate(self.subject), asked, patience)
            return replace(verdict, through_evaluate=True)
        return judge(self.subject, asked, patience)

    def probe(self) -> Callable[[Question], AnswerVerdict | None]:
        """Return a way to ask a little more after a run. It gives up at the first silence."""
        answering = True

        def ask(asked: Question) -> AnswerVerdict | None:
            nonlocal answering
            if not answering or objection(self.hello, asked):
                return None
            verdict = self.judge(asked)
            answering = verdict.answer is not None
            return verdict

        return ask


def evaluate_id(request_id: str) -> str:
    """Return another id for the other form, so that saved replies show which was asked."""
    return f"{request_id}e"


def as_evaluate(request_id: str, request: wire.Feasible) -> tuple[str, wire.Evaluate]:
    """Return the id and the request for an adapter that has `evaluate` and not `feasible`."""
    return evaluate_id(request_id), request.as_evaluate()


def as_feasible(asked: Question) -> Question | None:
    """Return what an `evaluate` case asks of a yes-or-no test, if its verdict is clear."""
    request, expected = asked.request, asked.expected
    if (
        isinstance(request, wire.Evaluate)
        and isinstance(expected, wire.EvaluateResult)
        and _is_clearly(request, expected.feasible)
    ):
        result = wire.FeasibleResult(expected.feasible, expected.cost)
        return Question(asked.id, request.as_feasible(), result)
    return None


@dataclass(frozen=True)
class _VerdictOfEvaluate:
    subject: Subject

    def hello(self) -> wire.HelloResult:
        return self.subject.hello()

    def ask(self, request_id: str, request: wire.Request, patience: float = 1) -> wire.Answer:
        assert isinstance(request, wire.Feasible)
        try:
            answer = self.subject.ask(*as_evaluate(request_id, request), patience)
        except PartialAnswerError as partial:
            return wire.FeasibleResult(partial.feasible)
        if isinstance(answer, wire.EvaluateResult):
            return wire.FeasibleResult(answer.feasible)
        return answer


def judge(subject: Subject, asked: Question, patience: float = 1) -> AnswerVerdict:
    def unanswered(status: Status, detail: str) -> AnswerVerdict:
        if status == "not-run":
            return AnswerVerdict(status, detail=detail)
        return AnswerVerdict(status, detail=detail.strip(), asked=asked, severity="no-answer")

    try:
        answer = subject.ask(asked.id, asked.request, patience)
    except NoAnswerError as error:
        return unanswered(error.status, error.detail)
    message = answer.message if isinstance(answer, wire.Refusal) else ""
    if isinstance(answer, wire.Refusal) and answer.code == "internal":
        return unanswered("crash", f"it replied `internal`: {message}")
    if isinstance(answer, wire.Refusal) and answer.code == "unsupported":
        advice = "If the input is outside its model, declare that in `restrictions`."
        return unanswered("unsupported", f"it declined what it offered. {message}\n{advice}")
    if difference := first_difference(asked.request, asked.expected, answer):
        severity = _severity(asked, answer)
        return AnswerVerdict(
            "mismatch", True, message, difference, asked, answer, severity=severity
        )
    return AnswerVerdict("pass", False, asked=asked, answer=answer)


def _severity(asked: Question, answer: wire.Answer) -> Severity:
    request, truth, said = asked.request, verdict_in(asked.expected), verdict_in(answer)
    if isinstance(answer, wire.Refusal) and not isinstance(asked.expected, wire.Refusal):
        return "no-answer"
    if truth is None or said in (None, truth):
        return "numbers-differ"
    if isinstance(request, wire.Evaluate) and not _is_clearly(request, truth):
        return "numbers-differ"
    return "accepts-infeasible" if said else "rejects-feasible"


def verdict_in(answer: wire.Answer | None) -> bool | None:
    """Return what an answer says of a route, if it is about one."""
    if isinstance(answer, wire.EvaluateResult | wire.FeasibleResult):
        return answer.feasible
    return None


def _is_clearly(request: wire.Evaluate, feasible: bool) -> bool:
    """Under the reading `paper` a verdict is no fact about the route, so it is never clear."""
    return request.reading == "standard" and clear_verdict(request.seen(), request.trip) is feasible
