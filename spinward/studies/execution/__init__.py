"""Run chunks of work in parallel, and resume them from checkpoints."""
