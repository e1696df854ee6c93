"""The harness's side of the protocol feature `mixed-fleet`. Start with `messages`."""
