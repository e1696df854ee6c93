"""How numba compiles our code: on first use, with the IEEE arithmetic of plain Python.

`caching`, `deferring`, the notice and some options use private parts of numba. If those parts
change, the code is compiled without them, which is slower but gives the same answers.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.extending import register_jitable

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R], **options: object) -> Callable[_P, _R]:
    """Compile a function that Python calls. It releases the GIL, and is kept on disk."""
    compiled = numba.njit(function, nogil=True, **if_supported(no_cfunc_wrapper=True), **options)
    with suppress(Exception):
        from refdarp.backends.fast.caching import keep_on_disk

        keep_on_disk(compiled)
    return cast(Callable[_P, _R], compiled)


def helper(function: Callable[_P, _R], **options: object) -> Callable[_P, _R]:
    """Compile a function only as a part of the kernels that call it. Python runs its source.

    A helper needs no code to convert Python arguments, so it compiles much faster than a kernel.
    """
    with suppress(Exception):
        from refdarp.backends.fast.deferring import DeferringCompiler

        options["pipeline_class"] = DeferringCompiler
    register_jitable(inline="never", **options)(function)
    return function


def if_supported(**options: object) -> dict[str, object]:
    """Return the private options that this version of numba has."""
    with suppress(Exception):
        from numba.core.cpu import CPUTargetOptions

        return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}
    return {}


def _announce_compiling() -> None:
    """Explain the pause, once, when one of our kernels is not in the cache."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, compilation: Any) -> None:
            with suppress(Exception):
                module = compilation.data["dispatcher"].py_func.__module__
                if module.startswith("refdarp.") and not self.announced:
                    self.announced = True
                    notice = "Compiling for this machine; later runs reuse the result."
                    print(notice, file=sys.stderr)

        def on_end(self, compilation: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


with suppress(Exception):
    _announce_compiling()
