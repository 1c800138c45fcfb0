"""Response to unbalance: steady, and during a run-up."""
