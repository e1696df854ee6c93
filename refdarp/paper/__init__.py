"""The paper as code. Read the modules in this order, with the paper or `spec/` beside them.

| Module       | Section | What it holds                                     |
|--------------|---------|---------------------------------------------------|
| `problem`    | 1       | the data, the criteria and when a limit is broken |
| `evaluation` | 2.1     | the timetable of one trip                         |
| `load`       | 2.2     | f(λ) and the delimiters                           |
| `labels`     | 2.3     | labels and dominance                              |
| `split`      | 2.3     | the auxiliary graph H and its paths               |
| `insertion`  | 3       | the heuristic                                     |

`validation` and `errors` say which inputs are refused, and `bounds` only saves time. A tag such as
EVAL-3 names a rule in `spec/`. To watch `evaluate`, `split` or `insertion_heuristic` at work, pass
a function such as `print` as `on_step`.
"""
