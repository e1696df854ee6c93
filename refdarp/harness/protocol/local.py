"""Answers requests in this process, from the reference or from a Python backend."""

import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import msgspec
from msgspec.structs import astuple

from refdarp.backends.protocol import Backend
from refdarp.backends.reference import ReferenceBackend
from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.feasibility import exact_answer
from refdarp.harness.protocol.fleet_answers import FleetFunctions
from refdarp.harness.protocol.fleet_messages import FEATURE, FleetRequest, parse_request
from refdarp.paper import labels, load
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import Reading
from refdarp.paper.problem import Criteria, Instance
from refdarp.paper.split import Decomposition
from refdarp.paper.validation import validate_trip

_METHODS = {"evaluate": "evaluate", "split": "split", "insertion": "insertion_heuristic"}


@dataclass(frozen=True)
class Local:
    """A `Subject` made of Python functions. The known mistakes replace some of them."""

    name: str
    backend: Backend
    operations: tuple[str, ...] = wire.OPERATIONS
    model: type[Instance] = Instance
    load_profile: Callable[[Instance, Sequence[int]], list[int]] = load.load_profile
    delimiters: Callable[[Instance, Sequence[int]], list[int]] = load.delimiters
    dominates: Callable[[labels.Label, labels.Label], bool] = labels.dominates
    fleet: FleetFunctions | None = None  # without them, it does not offer mixed fleets

    def hello(self) -> wire.HelloResult:
        return wire.HelloResult(
            protocol=wire.PROTOCOL,
            name=self.name,
            operations=self.operations,
            features=(*wire.FEATURES, FEATURE) if self.fleet else wire.FEATURES,
        )

    def ask(self, request_id: str, request: wire.Request, patience: float = 1) -> wire.Answer:
        if request.op not in self.operations:
            return wire.Refusal("unsupported", f"{self.name} does not offer {request.op}")
        try:
            return self.answer(request)
        except Exception:  # whatever a backend raises is a finding, not our failure
            return wire.Refusal("internal", traceback.format_exc(limit=-2))

    def answer(self, request: wire.Request) -> wire.Answer:
        try:
            return self._compute(request)
        except InputError as error:
            return wire.Refusal(error.code, error.message)

    def _compute(self, request: wire.Request) -> wire.Result:
        if isinstance(request, FleetRequest):
            if self.fleet is None:
                raise InputError("unsupported", f"{self.name} does not offer {FEATURE}")
            return self.fleet.compute(request)
        if isinstance(request, wire.Dominance):
            first, second = (
                labels.Label(label.vehicles_left, Criteria(*astuple(label.criteria)))
                for label in (request.first, request.second)
            )
            return wire.DominanceResult(self.dominates(first, second))
        instance = request.instance.validated(self.model)
        if isinstance(request, wire.Load):
            validate_trip(instance, request.sequence)
            profile = self.load_profile(instance, request.sequence)
            delimiters = self.delimiters(instance, request.sequence)
            return wire.LoadResult(tuple(profile), tuple(delimiters))
        if isinstance(request, wire.Feasible):
            validate_trip(instance, request.trip)
            return exact_answer(instance, request.trip)
        reading = cast(Reading, request.reading)  # the backend must refuse any other
        if isinstance(request, wire.Evaluate):
            return wire.EvaluateResult.of(self.backend.evaluate(instance, request.trip, reading))
        if isinstance(request, wire.Split):
            only = request.feasible_only
            found = self.backend.split(instance, request.sequence, reading, feasible_only=only)
            return wire.SplitResult(tuple(map(_wire_split, found)))
        built = self.backend.insertion_heuristic(instance, request.order, reading)
        return wire.InsertionResult(tuple(map(_ints, built.trips)), _ints(built.unplaced))


REFERENCE = Local(
    "refdarp reference", ReferenceBackend(), wire.ALL_OPERATIONS, fleet=FleetFunctions()
)


def from_backend(backend: object) -> Local:
    """Wrap a `Backend`, or the name of one. It offers the operations that it has methods for."""
    name = type(backend).__name__
    if isinstance(backend, str):
        if backend == "reference":
            return REFERENCE
        from refdarp.backends.registry import get_backend

        name, backend = f"refdarp {backend}", get_backend(backend)
    offered = tuple(op for op, method in _METHODS.items() if hasattr(backend, method))
    return Local(name, cast(Backend, backend), offered)


def replies(subject: Local, lines: Iterable[bytes]) -> Iterator[bytes]:
    """Be an adapter: yield a line of reply for each line of request."""
    for line in lines:
        if not line.strip():
            continue
        request_id = None
        answer: wire.Answer | wire.HelloResult
        try:
            message = msgspec.json.decode(line, type=wire.Json)
            request_id = message.get("id")
            answer = _respond(subject, message)
        except (ValueError, msgspec.DecodeError, RecursionError) as error:
            answer = wire.Refusal("bad-request", str(error))
        yield msgspec.json.encode({"id": request_id, **wire.reply_body(answer)}) + b"\n"


def serve(subject: Local) -> None:
    """Answer standard input on standard output until it closes."""
    for reply in replies(subject, sys.stdin.buffer):
        sys.stdout.buffer.write(reply)
        sys.stdout.buffer.flush()


def _respond(subject: Local, message: wire.Json) -> wire.Answer | wire.HelloResult:
    op = message.get("op")
    if op == "hello":
        return subject.hello()
    if isinstance(op, str) and op not in wire.ALL_OPERATIONS:
        return wire.Refusal("unsupported", f"there is no operation {op!r}")
    return subject.ask("", parse_request(message))


def _wire_split(each: Decomposition) -> wire.WireSplit:
    criteria = wire.WireCriteria.of(each.criteria)
    return wire.WireSplit(each.vehicles, criteria, bool(each.feasible), _ints(each.cuts))


def _ints(values: Iterable[Any]) -> tuple[int, ...]:
    """Convert a backend's integers, which may be numpy's."""
    return tuple(map(int, values))
