"""Mistakes in a `[shell]` section."""

import pytest

from spinward import InputError
from tests.support import example, study

FIXED_THICKNESS = {"distribution": "uniform", "min": "9 mm", "max": "1 cm"}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"shell": {"materials": ["S335"]}}, 'shell.materials: "S335" is not in the library. *or'),
        ({"shell": {"thicknesses": [8]}}, "shell.thicknesses: found 8, which has no unit"),
        ({"shell": {"confidence": 99}}, "shell.confidence: found 9900 %"),
        ({"shell": {"samples": 1000}}, "cannot show a probability of 0.0001"),
        ({"shell": {"catalogue": "none.csv"}}, "shell.catalogue: .*none.csv: cannot be read"),
        ({"shell": {"catalogue": "a.csv", "materials": ["304"]}}, "leave out materials"),
        ({"shell": {}, "machine": example("pico21")}, r"needs \[containment\]"),
        (
            {"shell": {}, "uncertain": {"containment.thickness": FIXED_THICKNESS}},
            "must be centred on each design",
        ),
    ],
)
def test_a_mistake_is_refused_before_any_work(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, **tables)
