"""The user's own notation: clock times, degrees, missing roads, booking ids and decimals.

The algorithms use only plain numbers. This folder shows those numbers in the form in which the
user wrote them. Start at `notation_of` in `showing`. `conventions` holds what a file stated beyond
the numbers, `clock` converts between numbers and clock times, and `spelling` parses a written time.
"""

from refdarp.model.notation.clock import Clock as Clock
from refdarp.model.notation.conventions import Conventions as Conventions
from refdarp.model.notation.showing import Notation as Notation
from refdarp.model.notation.showing import notation_of as notation_of
