"""An import path of earlier releases. New code uses `refdarp.harness.strategies`."""

from refdarp.harness.generators.fleet_strategies import *  # noqa: F403
