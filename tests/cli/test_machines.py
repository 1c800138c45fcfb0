"""The commands `analyze` and `outputs`."""

import re

import pytest

from spinward import examples
from tests.support import as_json

PICO = str(examples.path("pico21"))
BUCKET = str(examples.path("swing-bucket"))
UNDAMPED = ("--set", "mounts.loss_factor=0")


def test_analyze(spinward):
    assert as_json(spinward("analyze", BUCKET, "--json"))["containment.mass"] == pytest.approx(
        16.647, rel=1e-4
    )
    printed = spinward("analyze", BUCKET, "--set", "bucket.load=0.4 kg")
    assert re.search(r"bucket.floor_pressure +4.445\d* +MPa", printed.out)
    assert "burst test" in printed.out
    assert "placeholder" in printed.err


def test_a_setting_that_undermines_a_result_gets_a_warning(spinward):
    words_by_setting = {
        "materials.S355.yield_strength=600 MPa": "above its ultimate_strength",
        "operation.speed=2400 rpm": "min_speed is above",
        "bucket.material=6061-T6": "Without materials.6061-T6.hardening_exponent",
    }
    usual_warnings = spinward("analyze", BUCKET).err
    for setting, words in words_by_setting.items():
        assert words in spinward("analyze", BUCKET, "--set", setting).err
        assert words not in usual_warnings


def test_an_unbounded_output_is_null_with_a_warning(spinward):
    printed = spinward("analyze", PICO, *UNDAMPED, "--json")
    assert as_json(printed)["vibration.peak_displacement"] is None
    assert "unbounded" in printed.err


def test_outputs(spinward):
    printed = spinward("outputs", PICO).out
    assert re.search(r"shaft.neck.diameter +9.02867 +mm", printed)
    assert re.search(r"life.cycles .*needs \[bucket\]", printed)
