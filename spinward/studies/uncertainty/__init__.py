"""Uncertain inputs: their distributions, random samples, and rare events.

- `distributions` maps a standard normal score to an input's value, and `changed_moments` gives a
  distribution another mean or standard deviation.
- `joint_distribution` is the scatter of a whole study, and `random_samples` draws its scores.
- `rare_events` finds probabilities that are too small for plain sampling.
"""
