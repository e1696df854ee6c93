"""Compile a function on first use, and keep the machine code on disk."""

import atexit
import hashlib
import inspect
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event

_P = ParamSpec("_P")
_R = TypeVar("_R")
_PACKAGE = Path(__file__).parents[2]


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile `function` with plain IEEE arithmetic, so that it rounds exactly as Python does."""
    compiled = numba.njit(function, nogil=True)
    if not numba.config.DISABLE_JIT and (folder := _cache_folder(Path(inspect.getfile(function)))):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Callable[_P, _R], compiled)


@cache
def _cache_folder(source: Path) -> Path | None:
    """Return a writable folder named after all the source that a kernel may have compiled in.

    numba watches only a kernel's own file, and would miss a changed callee or constant.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for folder in source.parent, Path(__file__).parent, _PACKAGE / "paper":
        for path in sorted(folder.glob("*.py")):
            digest.update(path.read_bytes())
    for root in _cache_roots():
        with suppress(OSError):
            folder = root / f"kernels-{digest.hexdigest()[:16]}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    with suppress(RuntimeError):  # there is no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "refdarp"
    with suppress(OSError):
        yield _private_temporary_folder()


@cache
def _private_temporary_folder() -> Path:
    """Return a folder that no other user can write to, since what it holds will be run."""
    if sys.platform != "win32":
        folder = Path(tempfile.gettempdir()) / f"refdarp-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return folder
    folder = Path(tempfile.mkdtemp(prefix="refdarp-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


class _Announcer(event.Listener):  # type: ignore[misc]
    """Explains the pause, once, when one of our kernels is not in the cache."""

    announced = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__
        if module.startswith("refdarp.") and not self.announced:
            self.announced = True
            print("Compiling for this machine; later runs reuse the result.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
