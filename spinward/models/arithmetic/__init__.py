"""Outputs that a study defines by arithmetic. The text is parsed, and never evaluated as code.

- `tokens` cuts an expression into names, numbers with their units, and signs.
- `grammar` puts those in the order of computation.
- `terms` checks the units of each step, by the rules in `dimensions`.
- `definitions` does all that for a study's `[derived]`, and `compute` gives the values.
"""
