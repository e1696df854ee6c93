"""Small cases at the edges of the rules: each fails if one clause is changed. Ids are permanent.

Start reading at `timetables`.

No case depends on rounding errors. Large numbers are sums of powers of two, so that every
order of operations gives the same result.
"""

from collections.abc import Iterator

from refdarp.fill.drafts import filled
from refdarp.fill.edges import (
    insertions,
    invalid,
    labels,
    magnitudes,
    timetables,
    tolerances,
)
from refdarp.harness.protocol.cases import Case


def edge_cases() -> Iterator[Case]:
    modules = timetables, tolerances, labels, insertions, magnitudes, invalid
    return filled("edges", *(module.edges for module in modules))
