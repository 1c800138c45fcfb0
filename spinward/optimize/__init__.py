"""Multi-objective optimization of a plain batched function, and choosing from a Pareto front.

A cost is an objective with the sign that makes less better. A point is a design in the unit cube.
"""
