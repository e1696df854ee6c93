"""The JSON instance format, for equal vehicles and mixed fleets.

`schema` states the format as types. Start at `reading`, which calls `vehicles`, `times`,
`geography` and `units` for the parts of a document. `writing` is the inverse of `reading`.
"""
