"""Writes `golden/`: requests from this folder, answers from the reference. Start at `files`."""
