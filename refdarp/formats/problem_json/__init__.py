"""The JSON instance format, for equal vehicles and mixed fleets.

`schema` is the format as types. Start at `reading`, which hands the `vehicles`, the `times` and the
`geography` to a module each. `writing` is its inverse.
"""
