"""The `[monte_carlo]` section: the distribution of each output over the study's scatter."""
