"""An import path of earlier releases. New code uses `refdarp.harness.protocol.cases`."""

from refdarp.harness.protocol.cases import *  # noqa: F403
