"""Hypothesis strategies for testing dial-a-ride code, with equal vehicles or a mixed fleet."""

from refdarp.harness.generators.fleet_strategies import *  # noqa: F403
from refdarp.harness.generators.strategies import *  # noqa: F403
