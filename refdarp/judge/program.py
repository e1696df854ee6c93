"""One run of a program, which may hang, flood its output or leave children. POSIX only."""

import os
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from refdarp.formats.files import read_text
from refdarp.paper.errors import InputError

INSTANCE, PLAN = "{instance}", "{plan}"
PLAN_NAME = "plan.sol"
KEPT_BYTES = 2**21
"""So much is kept of each end of a stream."""

_LOGGED = 2**17
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Run:
    code: int | None  # None if it ran out of time; negative for a signal
    seconds: float
    stdout: str = ""
    stderr: str = ""
    written: str | InputError | None = None  # the text of `{plan}`, or why it has none

    @property
    def log(self) -> str:
        """The end of each output, under a heading."""
        parts = {"standard output": self.stdout, "standard error": self.stderr, PLAN: self.written}
        texts = ((name, text) for name, text in parts.items() if text and isinstance(text, str))
        return "".join(f"--- {name}\n{text[-_LOGGED:].rstrip()}\n" for name, text in texts)


@dataclass(frozen=True)
class Program:
    """A command, which runs in the caller's folder so that its relative paths hold."""

    command: Sequence[str]
    timeout: float

    def __post_init__(self) -> None:
        if os.name != "posix":
            raise InputError("bad-platform", "judge needs a POSIX system")
        if not any(INSTANCE in word for word in self.command):
            message = (
                f"give the solver after `--`, with {INSTANCE} where it takes the instance's file, "
                f"as in `-- refdarp solve {INSTANCE}`"
            )
            raise InputError("bad-command", message)

    def run(self, name: str, content: bytes) -> Run:
        """Run it on a file that lies alone in a new folder, so that no earlier plan is read."""
        with TemporaryDirectory(prefix="refdarp-", ignore_cleanup_errors=True) as scratch:
            instance, plan = Path(scratch).resolve() / name, Path(scratch).resolve() / PLAN_NAME
            instance.write_bytes(content)
            words = [
                word.replace(INSTANCE, str(instance)).replace(PLAN, str(plan))
                for word in self.command
            ]
            code, seconds, stdout, stderr = _execute(words, self.timeout)
            return Run(code, seconds, stdout, stderr, _written(plan))


class _Ends:
    """The beginning and the end of a stream, however long it is."""

    def __init__(self) -> None:
        self._kept = bytearray()
        self._cut = False

    def add(self, chunk: bytes) -> None:
        self._kept += chunk
        if len(self._kept) > 3 * KEPT_BYTES:
            del self._kept[KEPT_BYTES:-KEPT_BYTES]
            self._cut = True

    def text(self) -> str:
        kept = self._kept
        if self._cut:  # half a line could pass for a route
            head, tail = kept[:KEPT_BYTES].rpartition(b"\n"), kept[KEPT_BYTES:].partition(b"\n")
            kept = head[0] + b"\n[the middle of the output is left out]\n" + tail[2]
        return kept.decode(errors="replace")


def _execute(words: Sequence[str], timeout: float) -> tuple[int | None, float, str, str]:
    pipe, start = subprocess.PIPE, time.monotonic()
    try:
        child = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True
        )
    except OSError as error:
        raise InputError("bad-command", f"cannot start {words[0]}: {error.strerror}") from error
    stdout, stderr = _Ends(), _Ends()
    with child, selectors.DefaultSelector() as selector:
        try:
            assert child.stdout and child.stderr
            selector.register(child.stdout, selectors.EVENT_READ, stdout)
            selector.register(child.stderr, selectors.EVENT_READ, stderr)
            # Its children may hold the pipes open after it has gone, so its own end is what counts.
            while child.poll() is None and (left := start + timeout - time.monotonic()) > 0:
                if selector.get_map():
                    _read(selector, min(left, _POLL_SECONDS))
                else:
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(left)
            code, seconds = child.returncode, time.monotonic() - start
            # What is still in the pipes, or on its way through a `tee`.
            last_call = time.monotonic() + 2 * _POLL_SECONDS
            while _read(selector, _POLL_SECONDS) and time.monotonic() < last_call:
                pass
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
    return code, seconds, stdout.text(), stderr.text()


def _read(selector: selectors.BaseSelector, patience: float) -> bool:
    """Take what the pipes hold, and return whether any had news."""
    ready = selector.select(patience) if selector.get_map() else []
    for key, _ in ready:
        if chunk := os.read(key.fd, 2**20):
            key.data.add(chunk)
        else:
            selector.unregister(key.fd)
    return bool(ready)


def _written(plan: Path) -> str | InputError | None:
    """Read the plan's file. The command, or the program, may have added to its name."""
    for path in sorted(plan.parent.glob(f"{plan.name}*")):
        if path.is_file() and (size := path.stat().st_size):
            if size > 8 * KEPT_BYTES:
                return InputError("too-large", f"the file is over {8 * KEPT_BYTES >> 20} MiB long")
            try:
                return read_text(path, any_code_page=True)
            except InputError as error:
                return InputError(error.code, error.message.removeprefix(f"{path}: "))
    return None
