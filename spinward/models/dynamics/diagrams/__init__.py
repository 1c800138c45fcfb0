"""The numbers behind the diagrams of one design, as TypedDicts of SI values.

Each function takes a batch of one design, and raises `SolveError` if it cannot be solved. The keys
of the TypedDicts are stored in `designs.json` and printed by `--json`, so they never change.
"""
