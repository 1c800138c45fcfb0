"""From a batch's inputs to the finite-element model of the machine.

excitations
    Forces and moments at multiples of the speed.
rotor
    Gathers all inputs into a `Rotor`, with its bodies, unbalances and housing.
shaft
    The shaft's sections and layers, and the properties of a cross-section.
supports, support_tables
    Bearings, pedestals and mounts as springs, and their tables against speed or frequency.
springs
    The coefficients of those springs, and the route by which each design is solved.
seats
    The joints between bodies and the shaft.
damping
    The damping of the sections and the seats.
couplings
    Sections of the shaft that are springs, and not beams.
hanging
    Springs without force, by which a shaft on no bearings gets its coordinates.
restraint
    Whether the supports leave a rigid-body motion free.
mesh
    Where the nodes go, and which designs share a topology.
beam, elements
    The formulas of one beam element, and their values for every element of a mesh.
assembly
    The inertia, unbalances and springs of the whole machine.
strain_coordinates
    Coordinates in which the stiffness matrix is the identity.
"""
