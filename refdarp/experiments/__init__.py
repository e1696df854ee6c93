"""Section 4: the benchmarks, the published tables and an instance generator."""
