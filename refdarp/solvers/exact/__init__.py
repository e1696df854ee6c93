"""Proven optima and lower bounds, by an event-based mixed-integer program (`spec/7-exact.md`).

Start reading at `solving`. It builds the graph in `events` (from `day` and `labels`), takes a first
plan from `start`, and runs the loop in `proof`. The model is in `program`, and its cutting planes
are in `forks` and `subtours`. Only `highs` knows the solver.
"""
