"""The message for an optional dependency that is not installed."""

from importlib.util import find_spec
from typing import Literal

from refdarp.paper.errors import InputError

_PACKAGES = {"fast": "numba", "plot": "matplotlib"}


def require_extra(extra: Literal["fast", "plot"], purpose: str) -> None:
    """Raise `InputError`, saying what to install, unless the extra is there."""
    if find_spec(_PACKAGES[extra]) is None:
        message = f'{purpose} needs an extra: pip install ".[{extra}]" in the checkout'
        raise InputError("missing-extra", message)
