"""The `[reliability]` section: the probability of a failure, and its design point."""
