"""Independent answers, to compare the paper's with. Start reading at `timetable`.

The oracles take data types from `paper`, and none of its algorithms.

| Module        | What it holds                                                  |
|---------------|----------------------------------------------------------------|
| `differences` | systems of constraints `x[j] - x[i] >= gap`                    |
| `timetable`   | the least duration of a trip, or the constraints that conflict |
| `definitions` | timetables, seatings and dominance, straight from their rules  |
| `enumeration` | Split, by trying every cut                                     |
| `optimum`     | the least-cost plan of a small problem, by trying every plan   |
"""
