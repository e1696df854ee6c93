"""What the harness asks of an implementation, however it is reached."""

from typing import Literal, Protocol, TypeAlias

import msgspec

from refdarp.harness.messages import PROTOCOL, Answer, HelloResult, Json, Request, parse_answer

Status: TypeAlias = Literal[
    "pass", "mismatch", "unsupported", "crash", "timeout", "malformed", "not-run", "skipped"
]


class NoAnswerError(Exception):
    """The implementation gave nothing that can be compared."""

    def __init__(self, status: Status, detail: str) -> None:
        super().__init__(detail)
        self.status: Status = status
        self.detail = detail


class Subject(Protocol):
    """An implementation under test. Both methods may raise `NoAnswerError`."""

    def hello(self) -> HelloResult:
        """Return what it offers."""

    def ask(self, request_id: str, request: Request, patience: float = 1) -> Answer:
        """Return its answer, allowing `patience` times the usual time."""


def decode_reply(line: bytes) -> Json:
    try:
        return msgspec.json.decode(line, type=Json)
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        shown = line[:60].decode(errors="replace").strip()
        raise NoAnswerError("malformed", f"not a JSON object: {shown!r}") from error


def read_answer(request: Request, reply: Json) -> Answer:
    try:
        return parse_answer(request, reply)
    except (msgspec.ValidationError, RecursionError) as error:
        raise NoAnswerError("malformed", f"the reply has the wrong shape: {error}") from error


def read_hello(reply: Json) -> HelloResult:
    try:
        hello = msgspec.convert(reply.get("result"), HelloResult)
    except msgspec.ValidationError as error:
        raise NoAnswerError("malformed", f"the `result` of hello is wrong: {error}") from error
    if hello.protocol != PROTOCOL:
        raise NoAnswerError("malformed", f"it speaks protocol {hello.protocol}, not {PROTOCOL}")
    return hello
