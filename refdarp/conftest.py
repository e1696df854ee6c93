"""Runs each docstring example as if it had been pasted into a new Python session."""

import pytest


@pytest.fixture(autouse=True)
def _no_names(request: pytest.FixtureRequest) -> None:
    """Take away the names of the module, which doctest would lend to the example."""
    if isinstance(request.node, pytest.DoctestItem):
        request.node.dtest.globs.clear()
