"""Runs `verify` and `fuzz`, and writes their reports. Start reading at `verify`."""
