"""Writes `golden/`: requests from this folder, answers from the reference.

Start reading at `files`, which lists the groups of cases, and at `drafts`, which says how a case
is written. `tools/fill_golden.py` runs this code.
"""
