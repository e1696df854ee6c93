"""Reads and writes instances, bookings and plans. Start at `instances`, `bookings` or `plans`.

`classic*` and `problem_json` are the two instance formats, and `builder` takes Python values.
All readers share `files`, `text`, `table` (CSV) and `json_text`. `foreign` names files of other
kinds. `spec/formats.md`, `spec/bookings.md` and `spec/plans.md` describe the formats.
"""
