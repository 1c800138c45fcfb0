"""Mistakes in a `[calibrate]` section."""

import pytest

from spinward import InputError
from tests.studies.calibration.support import FREQUENCY_AT_REST, STIFFNESS, calibrate_oscillator


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value": 120}, "measured.1: value: .*no unit"),
        ({"at": "1 mm"}, "at: does not go with frequency"),
        ({"of": "response"}, "at: is missing"),
        ({"of": "frequenzy"}, 'mean "frequency"'),
        ({"error": "0 Hz"}, "above 0"),
        ({"set": {"bearing.1.stiffness": "1 N/m"}}, "is to be fitted"),
    ],
)
def test_a_faulty_measurement_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        calibrate_oscillator(tmp_path, STIFFNESS, FREQUENCY_AT_REST | change)
