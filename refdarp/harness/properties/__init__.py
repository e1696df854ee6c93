"""The properties that every backend must have, as tests that pytest collects.

Start reading at `schedule` and `dominance`. Each property is written once, for equal vehicles and
for heterogeneous fleets.

| Module      | What it holds                                                    |
|-------------|------------------------------------------------------------------|
| `schedule`  | the properties of timetables, the load and the heuristic         |
| `dominance` | the properties of labels and Split                               |
| `inputs`    | the inputs of the properties, and the strategies that draw them  |
| `running`   | how a property becomes a test, and how it reports a failure      |
"""
