"""The verification harness: cases, adapters, comparison and fuzzing."""
