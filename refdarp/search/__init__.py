"""Section 5's programme: a memetic search. An extension, on which the reference does not depend.

Start with `memetic`. Above the kernels: `population`, `crossover`, `decoding`, `budget` and
`results`. Compiled: `annealing` calls `removal`, `tails` and `insertion`, which edit the `routes`
of a `network` and ask `timing` what is feasible.
"""
