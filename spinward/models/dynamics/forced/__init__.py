"""Response to unbalance and other excitation: steady, and during a run-up or a run-down.

applied_loads
    The forces of unbalances and excitations at a speed.
unbalance_response
    Steady deflections, support forces and bending stresses, as complex amplitudes.
support_forces
    That response on general supports, by solving for their forces alone.
orbits
    The size of the orbit that such amplitudes describe.
peaks, amplification
    The maxima of a response against speed, and their amplification factors by API 684.
transient
    A run-up or run-down in time.
ramp, passage_basis, state_space
    Its speeds and resonances, its coordinates, and its equations in first-order form.
ramp_damping
    The forces of the shaft's own damping in those equations.
time_integration
    One long step of those equations. It draws on the next two.
collocation, step_modes
    The forced motion within a step, and the modes with their free vibration.
"""
