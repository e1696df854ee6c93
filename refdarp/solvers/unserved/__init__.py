"""Requests that cannot be served. Start reading at `choosing`, which selects the requests to serve.

`offers` finds the cheapest insertion of a request. `obstacles` proves that a request fits nowhere.
"""
