"""Compile a function on first use, and keep the machine code on disk."""

import atexit
import hashlib
import inspect
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import caching, event, serialize

from refdarp.backends.fast.sources import with_imports

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile `function` with plain IEEE arithmetic, so that it rounds exactly as Python does."""
    compiled = numba.njit(function, nogil=True)
    if not numba.config.DISABLE_JIT and (folder := _cache_folder(Path(inspect.getfile(function)))):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # numba found nowhere to write
                store = _Cache(function)
                # Anywhere else that numba falls back on, it would miss a change of source.
                if Path(store.cache_path).is_relative_to(folder):
                    compiled._cache = store
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Callable[_P, _R], compiled)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a file that is damaged or unwritable costs only a compilation."""

    def __init__(self, function: object) -> None:
        super().__init__(function)
        self._cache_file: Any = _SealedFiles(self._cache_file)

    def save_overload(self, signature: object, code: object) -> None:
        with suppress(OSError):
            super().save_overload(signature, code)


class _SealedFiles:
    """Keeps a checksum with the machine code, since running damaged code may do anything."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def load(self, key: object) -> object:
        with suppress(Exception):  # unpickling damaged bytes can raise anything
            checksum, sealed = self._files.load(key)
            if hashlib.sha256(sealed).digest() == checksum:
                owner, code = pickle.loads(sealed)
                return code if owner == key else None  # two writers may have taken one file
        return None

    def save(self, key: object, code: object) -> None:
        sealed = serialize.dumps((key, code))
        entry = hashlib.sha256(sealed).digest(), sealed
        try:
            self._files.save(key, entry)
        except Exception:  # start a new index, in case the old one is at fault
            self._files.flush()
            self._files.save(key, entry)

    def flush(self) -> None:
        self._files.flush()


@cache
def _cache_folder(source: Path) -> Path | None:
    """Return a writable folder named after all the source that a kernel may have compiled in.

    numba watches only a kernel's own file, and would miss a changed callee or constant.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(with_imports(source)):
        digest.update(path.read_bytes())
    for root in _cache_roots():
        with suppress(OSError):
            folder = root.absolute() / f"kernels-{digest.hexdigest()[:16]}"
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
            with suppress(OSError):
                print("Compiling for this machine; later runs reuse the result.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
