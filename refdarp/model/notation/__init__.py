"""The user's own notation: clock times, degrees, missing roads, and the digits that matter.

The model knows only plain numbers. Start at `notation_of` in `showing`, which gives them back as
the user wrote them. `conventions` is what a file said beyond the numbers, `clock` turns moments
into text and back, and `spelling` takes a written time apart.
"""

from refdarp.model.notation.clock import Clock
from refdarp.model.notation.conventions import Conventions
from refdarp.model.notation.showing import Notation, notation_of

__all__ = ["Clock", "Conventions", "Notation", "notation_of"]
