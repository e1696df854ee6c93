"""Section 4: the benchmarks, the published tables and a generator. Start at `reproduce`."""
