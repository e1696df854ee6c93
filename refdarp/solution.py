"""An import path of earlier releases. New code uses `refdarp.model.solution`."""

from refdarp.model.solution import *  # noqa: F403
