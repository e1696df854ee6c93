"""Section 5's programme: a memetic search. An extension, on which the reference does not depend.

Start with `memetic`. Above the kernels: `beginning`, `population`, `crossover`, `improvement`,
`budget`, `completion` and `results`. Compiled: `decoding`, and `annealing`, which calls `removal`,
`tails`, `vehicles`, `scatter` and `insertion`. They edit the `routes` of a `network`, and ask
`timing` and `capacity` what is feasible.
"""
