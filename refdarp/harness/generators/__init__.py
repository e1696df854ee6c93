"""Makes random inputs, and shrinks those that fail. Start reading at `sampling`."""
