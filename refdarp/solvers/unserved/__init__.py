"""Whom to serve when not all can be, in pure Python: what `allow_unserved` adds to the heuristic.

Start with `choosing`. It asks `offers` where a request fits in a trip most cheaply.
"""
