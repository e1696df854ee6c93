"""Instances and plans, read and written. Start at `instances`, `bookings` or `plans`.

`spec/formats.md`, `spec/bookings.md` and `spec/plans.md` describe the formats.
"""
