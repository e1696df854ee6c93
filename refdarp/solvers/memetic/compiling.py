"""How the search's kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from refdarp.backends.fast.compiling import helper, if_supported, kernel

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

_P = ParamSpec("_P")
_R = TypeVar("_R")
_Class = TypeVar("_Class", bound=type)

# The search allocates nothing in compiled code, so its arrays need no reference counts.
_UNCOUNTED = if_supported(_nrt=False)


def hot(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile a `kernel` of the search: a function that Python calls."""
    return kernel(function, error_model="numpy", **_UNCOUNTED)


def inner(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile a `helper` of the search: a function that only compiled code needs to run fast."""
    return helper(function, error_model="numpy")


def by_reference(named_tuple: _Class) -> _Class:
    """Pass these named tuples to kernels by address. Kernels must read their fields by name."""
    if _UNCOUNTED:  # numba cannot count the references to arrays behind an address
        with suppress(Exception):
            from refdarp.solvers.memetic.references import register

            register(named_tuple)
    return named_tuple
