"""Interchangeable implementations of the paper, each checked against the reference."""
