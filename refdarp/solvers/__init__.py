"""The methods that make a plan. Start reading at `solving`, which picks one.

| Module        | What it holds                                                          |
|---------------|------------------------------------------------------------------------|
| `solving`     | `solve`                                                                |
| `exact/`      | proven optima and lower bounds, with HiGHS                             |
| `memetic/`    | the memetic search, with numba                                         |
| `unserved/`   | which requests to serve when not all can be served                     |
| `best_cut/`   | the one best way to cut a node list, without all the labels of Split   |
| `paper_steps` | the paper's steps, for equal vehicles and for a heterogeneous fleet    |
"""
