"""Fits to test data: life, damage, balancing and mounts.

Each folder has the estimators, the reader of its table, and a `run` module that joins them. `run`
returns a frozen dataclass, whose `to_json` is what the command prints with `--json`.
"""
