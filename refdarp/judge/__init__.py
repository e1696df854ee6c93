"""Judge a whole solver, with no adapter. Start reading at `judging`.

| Module        | What it holds                                                     |
|---------------|-------------------------------------------------------------------|
| `judging`     | the run: try each case, then shrink the failures                  |
| `cases`       | the golden cases, the benchmarks and the user's files, by pattern |
| `golden`      | the files in `golden/judge/`; `fill` makes them                   |
| `reference`   | what is known of a least cost                                     |
| `sheets`      | the file that a solver is given                                   |
| `program`     | one run of a command                                              |
| `solver`      | a program, with the habits that a few probes show                 |
| `printout`    | the plan among a program's logs                                   |
| `route_lines` | the part of that for routes that stand a line each                |
| `ending`      | whether a program crashed, or said that it has no plan            |
| `verdict`     | what one run shows                                                |
| `shrinking`   | a smaller instance with the same failure                          |
| `saving`      | failures as files                                                 |
| `reports`     | text, JSON and JUnit                                              |
"""
