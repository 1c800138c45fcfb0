"""The table of common units, against Pint."""

import pytest

from spinward.units import parser


@pytest.mark.parametrize("word", parser.COMMON_UNITS)
@pytest.mark.parametrize("form", ["{}", "1/{}", "kg*{}^2", "N*m/{}*s", "{}/mm^3/h"])
def test_common_units_are_as_pint_has_them(word, form):
    from_table = parser.measure(form.format(word))
    from_pint = parser.measure_with_pint(form.format(word))
    assert from_table.size == pytest.approx(from_pint.size, rel=1e-15)
    assert from_table.powers == from_pint.powers
