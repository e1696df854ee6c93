"""The requests, the right answers, and the comparison. Start reading at `messages`.

`local` computes the right answers, `cases` reads stored ones, and `grading` judges one reply.
"""
