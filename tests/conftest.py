import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of benchmark files."""
    if not os.environ.get("REFDARP_DATA"):
        pytest.skip("set REFDARP_DATA to the folder of benchmark files")
    return Path(os.environ["REFDARP_DATA"])


@pytest.fixture(scope="session")
def dialects():
    """The folder of real files in other spellings."""
    if not os.environ.get("REFDARP_DIALECTS"):
        pytest.skip("set REFDARP_DIALECTS to the folder of dialect files")
    return Path(os.environ["REFDARP_DIALECTS"])
