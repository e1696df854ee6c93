"""Instances and plans, read and written. `spec/formats.md` describes each format."""
