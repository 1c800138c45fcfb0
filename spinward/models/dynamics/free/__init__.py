"""Free vibration: modes, critical speeds and stability.

eigenvalues
    What a root s = σ + iω says: damping ratio, logarithmic decrement and order.
modes, campbell
    The damped natural frequencies at one speed, and followed along many.
critical_speeds, separation
    Where a frequency meets the speed, and how far that is from the running range.
passivity, growth, stability
    Whether the supports can feed free vibration, how fast it grows, and from which speed on.
buckling
    Whether a compressed shaft stands on its true supports.
rigid_body
    The modes of a shaft that is not held.
rotating_onset, slow_whirl
    That speed where rotating damping alone can cause it: along each branch, or by a dense sweep.
bearable_damping, damping_threshold
    How much rotating damping a machine bears: up to a speed, and each mode at one speed.
continuation
    Follows roots along a parameter, to where they start to grow.
damped_perturbation, rayleigh_iteration
    The fast route's damped roots, from undamped ones or from other estimates.
general_eigenproblem
    All roots on any supports, with their shapes and their directions of whirl.
frequency_sweep, root_finding
    The roots on supports that depend on frequency or speed, and the search that finds them all.
coarse_sweep
    The critical speeds of that sweep, far sooner where it can prove them, by the next three.
coarse_grid, sweep_intervals, crossing_newton
    Its points and its basis, the test of what lies between two points, and its last digits.
coarse_growth
    How fast a root can be and still grow, and the growth of the roots up to there.
"""
