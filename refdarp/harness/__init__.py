"""The verification harness: it puts requests to an implementation, and judges the answers.

Start with `messages`, the protocol, and then `verify` and `fuzz`. Both go through `asking`, which
decides what a `subject` may be sent, and `compare`. `routes` holds the yes-or-no route test,
`diagnosis` what can be said of a failure's cause, and `fill` the making of the golden `cases`.
"""
