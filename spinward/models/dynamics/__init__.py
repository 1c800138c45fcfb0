"""Lateral rotordynamics. On isotropic supports, in complex coordinates q = x + iy,

    M q'' + (C − iΩG) q' + K q = Ω² u exp(iΩt)

M, C, G and K are the mass, damping, gyroscopic and stiffness matrices, Ω is the spin speed, and u
the unbalance. A root s = σ + iω of the free vibration whirls forward if ω > 0. All values are in
SI, so speeds and frequencies are in rad/s. Arrays lead with an axis of designs, unless they say
otherwise.

Each design takes one of three routes, by its supports: see `structure.springs.Route`.

structure
    From the inputs to the mesh, the elements and the springs.
modal
    From those to the modal `System`, on which every solver works.
free, forced
    The solvers for free vibration, and for the response to unbalance.
grouped_solve
    Meshes a batch, and runs a solver on each group of like designs.
analyses
    Modes, critical speeds and response curves of a batch.
operability
    Whether a design is held by its supports, and stable.
loads
    The loads of one run on the shaft and the bearings, for the life models.
large_angle
    The machine as a rigid top, beyond the linear range.
outputs
    The named outputs, and their warnings.
diagrams
    The curves of one design, for reports.
"""
