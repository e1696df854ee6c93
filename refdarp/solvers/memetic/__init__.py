"""The memetic algorithm that the paper's §5 proposes. `spec/5-search.md` explains it.

Start reading at `memetic`, the main loop, and `evolution`. Each individual is improved by
`annealing`, which numba compiles together with the moves: `removal`, `tails`, `vehicles`, `scatter`
and `insertion`. A move edits the `routes` of a `network`, and asks `timing` and `capacity` whether
a route is feasible.
"""
