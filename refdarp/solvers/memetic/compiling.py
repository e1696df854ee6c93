"""How the search's kernels are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from refdarp.backends.fast.compiling import kernel

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

_P = ParamSpec("_P")
_R = TypeVar("_R")


def hot(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile a kernel that allocates nothing, so that its arrays need no reference counts."""
    compiled = kernel(function)
    getattr(compiled, "targetoptions", {}).update(_nrt=False, error_model="numpy")
    return compiled
