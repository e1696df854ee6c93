"""An import path of earlier releases. New code uses `refdarp.harness.generators.strategies`."""
