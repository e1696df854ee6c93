"""The algorithms of the paper again, compiled by numba. Start reading at `backend`."""
