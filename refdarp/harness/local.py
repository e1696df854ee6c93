"""An import path of earlier releases. New code uses `refdarp.harness.protocol.local`."""

from refdarp.harness.protocol.local import *  # noqa: F403
