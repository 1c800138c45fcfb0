"""Plain discs, which solve in a second and have closed forms."""

import math

import pytest

from spinward.models.stress.finite_elements import fem_is_installed
from tests.support import example

needs_fem = pytest.mark.skipif(not fem_is_installed(), reason="NGSolve is not installed")

POISSON = 0.33
# ρΩ² of the example's rotor, in Pa/mm².
RHO_OMEGA_SQUARED = 2810 * (20_000 * math.pi / 30) ** 2 / 1e6


def turned(*corners):
    """The example's machine with a rotor of this profile, in mm, and no cavities or shell."""
    profile = [{"radius": f"{radius} mm", "height": f"{height} mm"} for radius, height in corners]
    disc = {"shape": {"profile": profile}, "cavities": None, "stress_table": None}
    return example("shaped-rotor", disc=disc, containment=None)


def plain_disc(bore_radius, rim_radius, thickness):
    corners = [(bore_radius, 0), (rim_radius, 0), (rim_radius, thickness), (bore_radius, thickness)]
    return turned(*corners)


def bore_stress(bore_radius, rim_radius):
    """The hoop stress at the bore of a thin spinning disc, in Pa, for radii in mm."""
    return RHO_OMEGA_SQUARED * ((3 + POISSON) * rim_radius**2 + (1 - POISSON) * bore_radius**2) / 4
