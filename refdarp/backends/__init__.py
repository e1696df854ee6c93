"""Interchangeable implementations of the paper's algorithms. Start reading at `protocol`."""
