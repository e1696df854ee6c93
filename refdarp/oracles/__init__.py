"""Answers by other means. These modules take data types from `paper`, and none of its algorithms.

| Module        | What it holds                                                  |
|---------------|----------------------------------------------------------------|
| `differences` | systems of constraints `x[j] - x[i] >= gap`                    |
| `timetable`   | the least duration of a trip, or the constraints that conflict |
| `violation`   | what a check reports                                           |
| `explain`     | a conflict in plain words                                      |
| `claims`      | whether the numbers that a plan states can be true             |
| `plan_check`  | the verdict on a whole plan                                    |
| `enumeration` | Split, by trying every cut                                     |
"""
