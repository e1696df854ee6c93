"""Gives the docstring examples their instances."""

from typing import Any

import pytest

from refdarp import examples


@pytest.fixture(autouse=True)
def _instances(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update({name: getattr(examples, name) for name in examples.__all__})
