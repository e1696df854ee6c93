"""Replies that a program wrote to a file, judged without running it."""

from pathlib import Path

from refdarp.formats.files import read_text
from refdarp.harness import messages as wire
from refdarp.harness.subject import NoAnswerError, decode_reply, read_answer, read_hello
from refdarp.paper.errors import InputError


class SavedReplies:
    """A `Subject` that looks its answers up by id, in a file of JSON lines."""

    def __init__(self, path: Path) -> None:
        self._name = path.name
        self._replies: dict[str, wire.Json] = {}
        for number, line in enumerate(read_text(path).split("\n"), start=1):
            if line.strip():
                self._add(line, f"{path}, line {number}")

    def _add(self, line: str, place: str) -> None:
        try:
            reply = decode_reply(line.encode())
        except NoAnswerError as error:
            raise InputError("bad-replies", f"{place}: {error}") from error
        request_id = reply.get("id")
        if not isinstance(request_id, str):
            raise InputError("bad-replies", f"{place}: the reply has no string `id`")
        if request_id in self._replies:
            raise InputError("bad-replies", f"{place}: a second reply to {request_id!r}")
        self._replies[request_id] = reply

    def hello(self) -> wire.HelloResult:
        if "hello" in self._replies:
            return read_hello(self._replies["hello"])
        return wire.HelloResult(
            protocol=wire.PROTOCOL,
            name=self._name,
            operations=wire.OPERATIONS,
            features=wire.FEATURES,
        )

    def ask(self, request_id: str, request: wire.Request, patience: float = 1) -> wire.Answer:
        if request_id not in self._replies:
            raise NoAnswerError("malformed", f"the file has no reply with the id {request_id!r}")
        return read_answer(request, self._replies[request_id])
