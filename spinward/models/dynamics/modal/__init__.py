"""The equations of motion in modal coordinates, which every solver works in.

system
    The `System`: the matrices in coordinates where K = I and M − G is diagonal.
transform
    Builds it from a rotor and its mesh.
shaft_damping, damping_transform
    The damping that no support holds, as a part of the `System`, and how that is built.
prestress
    Takes axial forces into it, or finds that the shaft buckles.
matrices
    Its dense M, D and K on any supports, at a speed and a frequency.
projection
    The system within any basis.
ritz_basis, reduction
    A small basis for all motion up to a frequency, and the system within that basis.
ranked_basis, support_bounds
    Smaller bases for free vibration, with a known error, and the bounds on the supports behind it.
anisotropic
    A form in which constant anisotropic supports can take the fast route.
"""
