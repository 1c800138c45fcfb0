"""The `[optimize]` section: search for the Pareto front, verify it, and recommend a design."""
