"""Small cases at the edges of the rules: each fails if one clause is changed. Ids are permanent.

None turns on rounding noise. Where numbers are large they are sums of powers of two, so that every
order of operations gives the same result.
"""

from collections.abc import Iterator

from refdarp.fill.edges import (
    insertions,
    invalid,
    labels,
    magnitudes,
    timetables,
    tolerances,
)
from refdarp.harness.protocol.cases import Case, make_case


def edge_cases() -> Iterator[Case]:
    for module in timetables, tolerances, labels, insertions, magnitudes, invalid:
        for name, rules, about, request in module.edges():
            yield make_case(f"{request.op}/edges/{name}", about, rules.split(), request)
