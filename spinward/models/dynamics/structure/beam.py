"""The two-node beam element: Timoshenko's or Euler-Bernoulli's, hollow and tapered.

Its unknowns are the deflection and the tilt at both ends, (w₁, θ₁, w₂, θ₂). It deforms in two ways:
a = θ₂ − θ₁, and the chord's slope less the mean tilt, b = (w₂ − w₁)/L − (θ₁ + θ₂)/2. With ξ from 0
to 1 along its length L, and the shear parameter φ = 12 EI / (κ G A L²), its shape functions are

    θ(ξ) = θ₁ + a ξ + 6 b ξ (1 − ξ) / (1 + φ)
    w(ξ) = w₁ + L [θ₁ ξ + a ξ²/2 + b (3ξ² − 2ξ³ + φ ξ) / (1 + φ)]

A "row" holds the four coefficients that give some quantity from the four unknowns. Throughout,
`length` is L in m, (designs, elements), and `section` holds values at the `GAUSS_POINTS`.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats

# Five Gauss points integrate a cone's mass exactly. They are moved from −1…1 to 0…1.
_LEGENDRE_POINTS, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(5)
GAUSS_POINTS = (_LEGENDRE_POINTS + 1) / 2
GAUSS_WEIGHTS = _LEGENDRE_WEIGHTS / 2
_MIDDLE = 2  # The Gauss point at ξ = ½.

# The rows that pick one unknown.
_W1, _THETA1, _W2, _THETA2 = np.eye(4)
_IS_TILT = np.array([False, True, False, True])


@dataclass(frozen=True)
class CrossSection:
    """A beam's properties at some points along it, each (designs, elements, points).

    Attributes
    ----------
    bending_stiffness
        EI, in N·m².
    shear_stiffness
        κGA, in N. Infinite in Euler-Bernoulli's beam.
    mass_per_length
        ρA, in kg/m.
    rotary_inertia, polar_inertia
        ρI and ρJ, in kg·m. Zero in Euler-Bernoulli's beam.
    axial_force
        N, in N. It has one value for all points.
    """

    bending_stiffness: Floats
    shear_stiffness: Floats
    mass_per_length: Floats
    rotary_inertia: Floats
    polar_inertia: Floats
    axial_force: Floats


def cowper_shear_factor(bore_ratio: Floats, poisson_ratio: Floats) -> Floats:
    """The shear factor of a hollow circle, by Cowper (1966).

        κ = 6 (1 + ν) (1 + m²)² / [(7 + 6ν) (1 + m²)² + (20 + 12ν) m²]

    Parameters
    ----------
    bore_ratio, poisson_ratio
        m, the bore over the diameter, and ν. Any shapes that broadcast.

    Returns
    -------
    κ, without a unit.
    """
    m_squared = bore_ratio**2
    hollowness = (1 + m_squared) ** 2
    numerator = 6 * (1 + poisson_ratio) * hollowness
    denominator = (7 + 6 * poisson_ratio) * hollowness + (20 + 12 * poisson_ratio) * m_squared
    return numerator / denominator


def area_and_second_moment(diameter: Floats, bore: Floats) -> tuple[Floats, Floats]:
    """A = π (D² − d²)/4 and I = A (D² + d²)/16 of a hollow circle, in closed form.

    Parameters
    ----------
    diameter, bore
        D and d, in m. Any shapes that broadcast.

    Returns
    -------
    A in m², and I in m⁴.
    """
    area = np.pi / 4 * (diameter**2 - bore**2)
    second_moment = area * (diameter**2 + bore**2) / 16
    return area, second_moment


def shear_parameter(length: Floats, section: CrossSection) -> Floats:
    """φ = 12 EI / (κGA L²) at each element's middle, (designs, elements). It is 0 without shear."""
    bending_stiffness = section.bending_stiffness[..., _MIDDLE]
    return 12 * bending_stiffness / (section.shear_stiffness[..., _MIDDLE] * length**2)


def strain_rows(length: Floats, section: CrossSection, use_shape_functions: Bools) -> Floats:
    """A factor S of each element's stiffness matrix, which is SᵀS.

    With the stiffness k for the deformations a and b, twice the strain energy is the sum of two
    squares (Cholesky's factorisation), whose roots are the rows of S:

        [(k_aa a + k_ab b) / √k_aa]² + [√(k_bb − k_ab²/k_aa) b]²

    Parameters
    ----------
    length, section
        See the module's docstring.
    use_shape_functions
        (elements,). Where set, k comes from the shape functions, as in other rotor codes: the same
        for a cylinder, and too stiff for a cone until the mesh is fine. Elsewhere it is the inverse
        of the element's flexibility, which is exact for a taper too.

    Returns
    -------
    S, (designs, elements, 2, 4). It takes the unknowns to strains in √J.
    """
    if use_shape_functions.all():
        k_aa, k_ab, k_bb = _stiffness_from_shape_functions(length, section)
    elif use_shape_functions.any():
        shaped = _stiffness_from_shape_functions(length, section)
        exact = _stiffness_from_flexibility(length, section)
        k_aa, k_ab, k_bb = np.where(use_shape_functions, shaped, exact)
    else:
        k_aa, k_ab, k_bb = _stiffness_from_flexibility(length, section)
    a, b = _deformation_rows(length)
    first_row = (k_aa[..., None] * a + k_ab[..., None] * b) / np.sqrt(k_aa)[..., None]
    second_row = np.sqrt(k_bb - k_ab**2 / k_aa)[..., None] * b
    return np.stack([first_row, second_row], axis=-2)


def _stiffness_from_flexibility(
    length: Floats, section: CrossSection
) -> tuple[Floats, Floats, Floats]:
    """k_aa, k_ab and k_bb in N·m, as the inverse of the flexibility. With r = ½ − ξ, that is

    f_aa = L ∫ dξ/EI,   f_ab = L ∫ r dξ/EI,   f_bb = L ∫ r² dξ/EI + (1/L) ∫ dξ/κGA
    """
    arm = 0.5 - GAUSS_POINTS
    bending_compliance = GAUSS_WEIGHTS / section.bending_stiffness
    shear_compliance = GAUSS_WEIGHTS / section.shear_stiffness
    f_aa = length * bending_compliance.sum(axis=-1)
    f_ab = length * (bending_compliance @ arm)
    f_bb = length * (bending_compliance @ arm**2) + shear_compliance.sum(axis=-1) / length
    determinant = f_aa * f_bb - f_ab**2
    return f_bb / determinant, -f_ab / determinant, f_aa / determinant


def _stiffness_from_shape_functions(
    length: Floats, section: CrossSection
) -> tuple[Floats, Floats, Floats]:
    """k_aa, k_ab and k_bb in N·m, from the strain energy of the shape functions.

    Their curvature is [a + 12 b (½ − ξ)/(1 + φ)]/L, and their shear strain is b φ/(1 + φ).
    """
    phi = shear_parameter(length, section)
    arm = 0.5 - GAUSS_POINTS
    curvature_of_b = 12 / (1 + phi)  # Per unit of the arm.
    bending = GAUSS_WEIGHTS * section.bending_stiffness / length[..., None]
    # A beam that does not shear has an infinite κGA, and no energy in shear.
    mean_shear_stiffness = np.where(phi > 0, section.shear_stiffness @ GAUSS_WEIGHTS, 0)
    shear = mean_shear_stiffness * length * (phi / (1 + phi)) ** 2
    k_aa = bending @ np.ones_like(arm)
    k_ab = curvature_of_b * (bending @ arm)
    k_bb = curvature_of_b**2 * (bending @ arm**2) + shear
    return k_aa, k_ab, k_bb


def shape_function_rows(length: Floats, phi: Floats, xi: Floats) -> tuple[Floats, Floats]:
    """The rows for w(ξ) and θ(ξ), by the equations in the module's docstring.

    Parameters
    ----------
    length, phi
        L in m, and φ, each (designs, elements).
    xi
        ξ, (points,).

    Returns
    -------
    The rows for the deflection, and those for the tilt, each (designs, elements, points, 4).
    """
    a, b = _deformation_rows(length)
    b = b[..., None, :]
    phi = phi[..., None]
    tilt_per_b = 6 * xi * (1 - xi) / (1 + phi)
    tilt = _THETA1 + np.outer(xi, a) + tilt_per_b[..., None] * b
    rise_per_b = (3 * xi**2 - 2 * xi**3 + phi * xi) / (1 + phi)
    rise = np.outer(xi, _THETA1) + np.outer(xi**2 / 2, a) + rise_per_b[..., None] * b
    deflection = _W1 + length[..., None, None] * rise
    return deflection, tilt


def inertia_matrices(length: Floats, section: CrossSection) -> tuple[Floats, Floats]:
    """The consistent mass and gyroscopic matrices, from the shape functions' rows Nw and Nθ.

        M = L ∫ (ρA NwᵀNw + ρI NθᵀNθ) dξ          G = L ∫ ρJ NθᵀNθ dξ

    Parameters
    ----------
    length, section
        See the module's docstring.

    Returns
    -------
    M and G, each (designs, elements, 4, 4), in kg between deflections and kg·m² between tilts.
    """
    # For speed, the products NᵀN of a unit length are tabulated once, by powers of 1/(1 + φ).
    # Each integral is then one matrix product for the whole batch.
    bending_share = 1 / (1 + shear_parameter(length, section))[..., None]
    unknown_scale = np.where(_IS_TILT, length[..., None], 1.0)
    scale = (unknown_scale[..., None] * unknown_scale[..., None, :]) * length[..., None, None]

    def integral(products: Floats, density: Floats) -> Floats:
        by_power = [density, density * bending_share, density * bending_share**2]
        weights = np.concatenate(by_power, axis=-1).reshape(-1, len(products))
        return np.asarray(scale * (weights @ products).reshape(scale.shape))

    inverse_square_length = length[..., None] ** -2
    translation = integral(_DEFLECTION_PRODUCTS, section.mass_per_length)
    rotation = integral(_TILT_PRODUCTS, section.rotary_inertia * inverse_square_length)
    gyroscopic = integral(_TILT_PRODUCTS, section.polar_inertia * inverse_square_length)
    return translation + rotation, gyroscopic


def geometric_stiffness(length: Floats, section: CrossSection) -> Floats:
    """Kg of the axial force N, from the slope of the shape functions. With the chord's slope c,

        qᵀ Kg q = N ∫ w'² dx = N L [c² + a²/12 + b²/5(1 + φ)²]

    Returns
    -------
    Kg in SI, (designs, elements, 4, 4).
    """
    a, b = _deformation_rows(length)
    chord = (_W2 - _W1) / length[..., None]
    bending = b / (1 + shear_parameter(length, section))[..., None]
    rows = np.stack(np.broadcast_arrays(chord, a / 12**0.5, bending / 5**0.5), axis=-2)
    return np.asarray((section.axial_force * length[..., None])[..., None] * (rows.mT @ rows))


def bending_moment_rows(matrices: Floats, xi: Floats) -> Floats:
    """The bending moment between the moments M₁ and M₂ on an element's ends: ξ M₂ − (1 − ξ) M₁.

    Parameters
    ----------
    matrices
        Element matrices, (…, 4, 4), which take the unknowns to the forces and moments on the ends.
    xi
        ξ, (points,).

    Returns
    -------
    Rows, (…, points, 4). Those of a stiffness matrix give N·m.
    """
    return np.outer(xi, _THETA2) @ matrices - np.outer(1 - xi, _THETA1) @ matrices


def distributed_inertia_moment_rows(length: Floats, section: CrossSection, xi: Floats) -> Floats:
    """What the element's own inertia adds to the moment between its ends, per Ω².

    Closed form for a simply supported span under an even load: ρA w L² ξ (1 − ξ)/2.

    Parameters
    ----------
    length, section
        See the module's docstring.
    xi
        ξ, (points,).

    Returns
    -------
    Rows, (designs, elements, points, 4), that give N·m·s².
    """
    deflection, _ = shape_function_rows(length, shear_parameter(length, section), xi)
    load = (section.mass_per_length[..., _MIDDLE] * length**2)[..., None, None] * deflection
    return (xi * (1 - xi) / 2)[:, None] * load


def _deformation_rows(length: Floats) -> tuple[Floats, Floats]:
    """The rows for a, (4,), and for b, (designs, elements, 4)."""
    a = _THETA2 - _THETA1
    b = (_W2 - _W1) / length[..., None] - (_THETA1 + _THETA2) / 2
    return a, b


def _tabulate_products(pure_shear: Floats, pure_bending: Floats) -> Floats:
    """Each Gauss point's weight times NᵀN, for the powers 0, 1 and 2 of 1/(1 + φ): (15, 16).

    The shape functions are linear in it: N = pure_shear + (pure_bending − pure_shear)/(1 + φ).
    """

    def product(left: Floats, right: Floats) -> Floats:
        return np.asarray(np.einsum("p,pi,pj->pij", GAUSS_WEIGHTS, left, right))

    difference = pure_bending - pure_shear
    constant = product(pure_shear, pure_shear)
    linear = product(pure_shear, difference) + product(difference, pure_shear)
    quadratic = product(difference, difference)
    return np.reshape([constant, linear, quadratic], (-1, 16))


# Two elements of unit length: one with φ as good as infinite, and one with φ = 0.
_DEFLECTIONS, _TILTS = shape_function_rows(np.ones(2), np.array([1e200, 0]), GAUSS_POINTS)
_DEFLECTION_PRODUCTS = _tabulate_products(*_DEFLECTIONS)
_TILT_PRODUCTS = _tabulate_products(*_TILTS)
