"""The yes-or-no route test: the operation `feasible`.

Start with `truth`, which says what is right and when that is beyond dispute. `sampling` draws
routes near their limits, with the help of `building`, `limits` and `editing`.
"""
