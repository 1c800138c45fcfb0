"""From a study file to a checked `Study`.

`load` runs the steps: the `schema`, the `machine_source`, the variables, the `uncertain_inputs`
and their `correlations`, a `user_model` if there is one, and then each section's own checks.
"""
