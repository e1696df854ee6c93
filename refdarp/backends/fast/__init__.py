"""A second implementation of the paper, compiled by numba. `spec/backends.md` explains it."""
