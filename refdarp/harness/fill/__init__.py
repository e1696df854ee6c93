"""Makes the files of `golden/`: requests from this package, and answers from the reference."""
