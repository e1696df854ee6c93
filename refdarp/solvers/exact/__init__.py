"""Proven optima and lower bounds, by an event-based mixed-integer program (`spec/7-exact.md`).

Start with `program`, which is the model, and `proof`, which solves it until a plan is proven best.

| Module     | What it holds                                                        |
|------------|----------------------------------------------------------------------|
| `solving`  | `solve_exactly`: the options, and the steps in their order           |
| `day`      | the problem as one pool of vehicles sees it, with tightened windows  |
| `labels`   | what is known of the times at a stop, given the way there            |
| `events`   | the event graph                                                      |
| `start`    | the first plan, from a heuristic                                     |
| `program`  | the objective and the rows                                           |
| `forks`    | cuts against flow that arrives late and goes on as if it were early  |
| `subtours` | cuts against flow that circles                                       |
| `pruning`  | the arcs that, by their reduced costs, no better plan takes          |
| `proof`    | the loop: relax, prune, branch, check, cut off                       |
| `trips`    | from chosen arcs to trips, and from trips to a checked `Solution`    |
| `highs`    | the solver; the only module that knows it                            |
| `deadline` | the time limit, Ctrl-C and progress                                  |
"""
