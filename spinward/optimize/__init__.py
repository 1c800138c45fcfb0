"""Searches over a plain batched function, and choosing from a front. Every cost is minimised."""
