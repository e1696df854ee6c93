"""Section 5 (i): unequal vehicles. The paper only proposes this, so the rules are ours.

Read the modules in this order, with `spec/6-fleet.md` beside them.

| Module       | What it holds                                                |
|--------------|--------------------------------------------------------------|
| `problem`    | vehicle types, resources and vehicle numbers                 |
| `seating`    | whether a load fits, with upgrading                          |
| `view`       | the paper's instance as one type sees it                     |
| `evaluation` | one trip by one type                                         |
| `labels`     | labels that hold the vehicles left of each type              |
| `split`      | the multigraph H and its paths                               |
| `insertion`  | the heuristic, and which vehicle it opens next               |

The first three and `validation` are the data, which the oracles may import. The examples run on
`ambulance_and_cars`, the chapter's worked example.
"""
