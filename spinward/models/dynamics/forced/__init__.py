"""Response to unbalance: steady, and during a run-up or a run-down.

unbalance_response
    Steady deflections, support forces and bending stresses, as complex amplitudes.
orbits
    The size of the orbit that such amplitudes describe.
peaks, amplification
    The maxima of a response against speed, and their amplification factors by API 684.
transient
    A run-up or run-down in time.
state_space, time_integration
    Its equations in first-order form, and the integrator that solves them in long steps.
"""
