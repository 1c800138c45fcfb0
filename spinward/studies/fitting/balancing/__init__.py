"""Field balancing: the correction mass that follows from trial runs.

A mass on the rotor is a complex number: its size in kg, in the direction of its angle.
"""
