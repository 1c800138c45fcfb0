"""Fits to test data. Each folder has the mathematics, the table that it reads, and its `run`."""
