"""Values as engineers write them, converted to SI or refused."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spinward import InputError
from spinward import units as u


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("50 Hz", u.SPEED, 100 * math.pi),
        ("3000 rpm", u.SPEED, 100 * math.pi),
        ("3000 1/min", u.SPEED, 100 * math.pi),
        ("0.05 kHz", u.SPEED, 100 * math.pi),
        ("314 rad/s", u.SPEED, 314),
        ("5 µm", u.LENGTH, 5e-6),
        ("1 in", u.LENGTH, 0.0254),
        ("4 mm²", u.AREA, 4e-6),
        ("40 g*mm", u.UNBALANCE, 4e-5),
        ("2 N·m/deg", u.TILT_STIFFNESS, 360 / math.pi),
        ("2 Nm/rad", u.TILT_STIFFNESS, 2),
        ("90 deg", u.ANGLE, math.pi / 2),
        ("15 %", u.SHARE, 0.15),
        (0, u.LENGTH, 0),
        (4.74, u.NUMBER, 4.74),
    ],
)
def test_to_si(text, kind, value):
    assert u.to_si(text, kind) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (12, u.LENGTH),
        ("12", u.LENGTH),
        ("50 1/s", u.SPEED),
        ("9**9**9 mm", u.LENGTH),
        ("1 mm**9**9**9", u.LENGTH),
        ("1e999 mm", u.LENGTH),
        ("12 mmm", u.LENGTH),
        (True, u.NUMBER),
        ("2 rad", u.NUMBER),
    ],
)
def test_a_malformed_or_unitless_value_is_refused(text, kind):
    with pytest.raises(InputError, match="found"):
        u.to_si(text, kind)


INCH = 0.0254
POUND = 0.45359237
POUND_FORCE = POUND * 9.80665


@pytest.mark.parametrize(
    ("units", "kind", "size"),
    [
        ("in in. inches", u.LENGTH, INCH),
        ("ft", u.LENGTH, 12 * INCH),
        ("mil mils thou", u.LENGTH, INCH / 1000),
        ("lb lbs lbm", u.MASS, POUND),
        ("lb lbf", u.FORCE, POUND_FORCE),
        ("psi lb/in2 lbf/in²", u.STRESS, POUND_FORCE / INCH**2),
        ("ksi", u.STRESS, 1e3 * POUND_FORCE / INCH**2),
        ("Msi", u.STRESS, 1e6 * POUND_FORCE / INCH**2),
        ("lb/in lbf/in", u.STIFFNESS, POUND_FORCE / INCH),
        ("lb-s/in lbf*s/in", u.DAMPING, POUND_FORCE / INCH),
        ("lb*in^2 lbm-in2", u.INERTIA, POUND * INCH**2),
        ("lb-in-s2 lbf*in*s^2", u.INERTIA, POUND_FORCE * INCH),
        ("lb/in^3", u.DENSITY, POUND / INCH**3),
        ("oz*in oz-in", u.UNBALANCE, POUND / 16 * INCH),
        ("oz*in", u.MOMENT, POUND_FORCE / 16 * INCH),
        ("ft-lb", u.MOMENT, 12 * INCH * POUND_FORCE),
        ("hp", u.POWER, 550 * 12 * INCH * POUND_FORCE),
        ("ips in/s", u.GRADE, INCH),
        ("min-1 min⁻¹ r/min cpm", u.SPEED, math.pi / 30),
        ("gmm g.mm g·mm", u.UNBALANCE, 1e-6),
    ],
)
def test_units_as_engineers_write_them(units, kind, size):
    for unit in units.split():
        assert u.to_si(f"2 {unit}", kind) == pytest.approx(2 * size, rel=1e-12), unit


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("1 lbm/in", u.STIFFNESS, "expected a stiffness"),
        ("1 lbf", u.MASS, "expected a mass"),
        ("1 mil", u.ANGLE, "expected an angle"),
        ("1 ton", u.MASS, "two meanings"),
        ("1 gr", u.MASS, "two meanings"),
        ("300 mPa", u.STRESS, 'Write "MPa"'),
        ("90 grad", u.ANGLE, 'Write "deg"'),
        ("1 Kg", u.MASS, 'Did you mean "kg"'),
        ("3 dB", u.NUMBER, "no known unit"),
        ("1 1/2 in", u.LENGTH, "expected a length"),
    ],
)
def test_a_unit_that_could_be_misread_is_refused(text, kind, words):
    with pytest.raises(InputError, match=words):
        u.to_si(text, kind)


def test_kind_of_refuses_a_pound_that_may_be_mass_or_force():
    assert u.kind_of("5 lbf").si == "N"
    with pytest.raises(InputError, match='"lbm" or "lbf"'):
        u.kind_of("5 lb")


@given(st.text("0123456789.e-+*/^ mkgN%()°", max_size=12))
def test_any_text_gives_a_finite_number_or_our_own_error(text):
    try:
        value = u.to_si(text, u.LENGTH)
    except InputError:
        return
    assert math.isfinite(value)
