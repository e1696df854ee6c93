"""What can be said of a failure's cause, and no more.

`rules` cites the narrowest rule for one difference, and `history` finds whether a failure depends
on earlier requests. Over a whole run, `naming` names known mistakes and `hints` notes patterns.
"""
