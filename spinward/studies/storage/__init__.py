"""A study's results: in memory, and in the results folder."""
