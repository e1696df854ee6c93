"""An import path of earlier releases. New code uses `refdarp.harness.protocol.messages`."""

from refdarp.harness.protocol.messages import *  # noqa: F403
