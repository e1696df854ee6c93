"""Answers by other means. These modules take data types from `paper`, and none of its algorithms.

Start at `timetable` for one trip, and at `plan_check` for a plan.

| Module        | What it holds                                                  |
|---------------|----------------------------------------------------------------|
| `differences` | systems of constraints `x[j] - x[i] >= gap`                    |
| `timetable`   | the least duration of a trip, or the constraints that conflict |
| `trips`       | whether one vehicle can drive one trip                         |
| `violation`   | what a check reports                                           |
| `wording`     | constraints as clauses whose figures add up                    |
| `explain`     | why a trip is infeasible, in plain words                       |
| `claims`      | whether the times that a route states can be true              |
| `rounding`    | how much doubt a stated number is given                        |
| `route_check` | the verdict on one route                                       |
| `totals`      | stated costs and totals                                        |
| `assignment`  | which vehicles could drive a plan's routes                     |
| `remarks`     | what was judged, what was not, and what a pass rests on        |
| `plan_check`  | the verdict on a whole plan                                    |
| `enumeration` | Split, by trying every cut                                     |
| `optimum`     | the least-cost plan of a small problem, by trying every one    |
"""
