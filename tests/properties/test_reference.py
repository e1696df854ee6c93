"""The shipped properties, on the backend that is `paper/` and `fleet/`."""

from refdarp.harness.testing import BackendProperties


class TestReference(BackendProperties):
    backend = "reference"
