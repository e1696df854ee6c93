"""Makes `golden/judge/`. Start at `suite`; `tools/fill_judge.py` runs it."""
