"""Small probabilities, in the space of independent standard normal scores. It knows no machine.

Start at `method_selection.estimate_probability`. An event is a `limit_state`. `subset_simulation`
and `form` explore it, `importance_sampling` fits a `gaussian_mixture` to what they found, and the
`estimators` sample until the probability is precise enough.
"""
