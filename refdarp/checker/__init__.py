"""Checks any plan, and explains which constraints the plan violates.

Start reading at `plan_check`, which calls `route_check` for each route. `claims` and `totals` test
the numbers that a plan states. `explain`, `wording` and `remarks` put the results into words.
The checker takes data types from `paper`, and none of its algorithms.
"""
