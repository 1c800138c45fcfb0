"""A composite's low shear modulus is modelled, and a slip in a metal's does not pass."""

import numpy as np
import pytest

from spinward import InputError
from tests.support import build, one, roots_at, warnings_of


def tube(**material):
    section = {"length": "1 m", "diameter": "80 mm", "bore": "70 mm", "material": "own"}
    return {
        "format": 1,
        "materials": {"own": {"youngs_modulus": "140 GPa", "density": "1600 kg/m^3", **material}},
        "shaft": [section | {"rotary_inertia": False}],
        "bearing": [{"at": at, "stiffness": "rigid"} for at in (0, "1 m")],
    }


def test_a_pinned_composite_tube_is_slowed_by_shear():
    """1/ω² = ρA (L/π)⁴/EI + ρA (L/π)²/κGA, without rotary inertia."""
    document = tube(shear_modulus="5 GPa", family="composite")
    document["shaft"][0]["shear_factor"] = 0.5
    radius_squared = (0.08**2 + 0.07**2) / 16
    period = np.sqrt(1600 / (140e9 * radius_squared * np.pi**4) + 1600 / (2.5e9 * np.pi**2))
    assert abs(roots_at(one(document), 0, 1)[0]) == pytest.approx(1 / period, rel=3e-4)
    assert "shear" not in warnings_of(document)


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ({"shear_modulus": "54 MPa"}, "Check its unit"),
        ({"shear_modulus": "54 MPa", "family": "composite"}, "Check its unit"),
        ({"shear_modulus": "5.4 GPa", "family": "steel"}, "in a metal"),
        ({"shear_modulus": "5.4 GPa", "based_on": "6061-T6"}, "in a metal"),
    ],
)
def test_a_slip_is_refused(material, words):
    with pytest.raises(InputError, match=words):
        build(tube(**material))


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ({"shear_modulus": "5.4 GPa"}, "which no metal has"),
        ({"shear_modulus": "54000 GPa"}, "which no metal has"),
        ({"shear_modulus": "5 GPa", "family": "composite"}, "E/2G − 1 = 13 "),
    ],
)
def test_a_doubtful_modulus_gets_a_warning(material, words):
    assert words in warnings_of(tube(**material))
