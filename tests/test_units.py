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
def test_what_is_unclear_is_refused(text, kind):
    with pytest.raises(InputError, match="found"):
        u.to_si(text, kind)


@given(st.text("0123456789.e-+*/^ mkgN%()°", max_size=12))
def test_any_text_gives_a_finite_number_or_our_own_error(text):
    try:
        value = u.to_si(text, u.LENGTH)
    except InputError:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("number", "count", "text"),
    [(121.5, 2, "120"), (14104.4, 3, "14,100"), (0.012345, 3, "0.0123"), (math.nan, 3, "failed")],
)
def test_digits(number, count, text):
    assert u.digits(number, count) == text
