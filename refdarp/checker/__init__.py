"""The plan check and its explanations. Start reading at `plan_check`.

The checker takes data types from `paper`, and none of its algorithms.

| Module        | What it holds                                           |
|---------------|---------------------------------------------------------|
| `plan_check`  | the verdict on a whole plan                             |
| `route_check` | the verdict on one route                                |
| `trips`       | whether one vehicle can drive one trip                  |
| `violation`   | what a check reports                                    |
| `wording`     | constraints as clauses whose figures add up             |
| `explain`     | why a trip is infeasible, in plain words                |
| `claims`      | whether the times that a route states can be true       |
| `rounding`    | how much doubt a stated number is given                 |
| `totals`      | stated costs and totals                                 |
| `assignment`  | which vehicles could drive a plan's routes              |
| `remarks`     | what was judged, what was not, and what a pass rests on |
"""
