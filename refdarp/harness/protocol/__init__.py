"""The messages, the right answers, and the comparison with them. Start reading at `messages`."""
