"""Gives the docstring examples their instance."""

from typing import Any

import pytest

from refdarp.paper.problem import Instance


@pytest.fixture(autouse=True)
def _two_requests(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace["two_requests"] = Instance(
        vehicles=2,
        capacity=2,
        max_duration=100,
        max_ride=(20, 20),
        coordinates=((0, 0), (1, 0), (2, 0), (3, 0), (4, 0)),
        load=(0, 1, 1, -1, -1),
        service=(0, 1, 1, 1, 1),
        earliest=(0, 0, 0, 0, 50),
        latest=(100, 10, 100, 100, 60),
        return_window=(0, 100),
    )
