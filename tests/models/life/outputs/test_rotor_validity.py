"""The warnings on the rotor's life."""

from spinward.models.evaluation import analyze
from spinward.models.life.outputs.rotor import MODEL as ROTOR_MODEL
from tests.models.caveat_support import caveats_by_code
from tests.support import (
    at_stress,
    example,
    one,
    sn_curve,
    warnings_of,
    with_curve,
)

LIVES = ["life.creep_fatigue_cycles", "life.fatigue_cycles", "life.cycles"]


def test_a_section_that_yields_fails_on_its_first_run():
    analysis = analyze(one(example("swing-bucket", operation={"speed": "9300 rpm"})), [ROTOR_MODEL])
    assert [analysis.values[name] for name in LIVES] == [0, 0, 0]
    (caveat,) = analysis.caveats
    assert caveat.code == "rotor-fails-on-first-run"
    assert "first run" in caveat.text
    assert set(LIVES) < set(caveat.outputs)


def test_each_placeholder_is_named_until_the_file_replaces_it():
    document = example("swing-bucket")
    names = ["strength_coefficient", "cyclic_exponent", "creep_fatigue.scatter", "active_share"]
    names += ["42CrMo4.fatigue_strength", "shaft.neck.notch_factor"]
    warnings = caveats_by_code(document)["placeholder-data"]
    assert all(name in warnings for name in names)
    constants = {"fatigue": {"strength_coefficient": "1400 MPa"}, "creep_fatigue": {"scatter": 0.2}}
    document["materials"] = {"7075-T73": constants, "42CrMo4": {"fatigue_strength": "280 MPa"}}
    document["containment"]["active_share"] = 0.25
    document["shaft"][1]["notch_factor"] = 2
    warnings = warnings_of(document)
    assert [name for name in names if name in warnings] == ["cyclic_exponent"]


def test_a_law_outside_its_tests_gets_a_warning():
    curve = sn_curve(tested_from="350 MPa", tested_to="450 MPa")
    outside = "life-law-outside-tested-range"
    beyond = "strain-life-beyond-tests"

    def caveats(document):
        return caveats_by_code(document, ROTOR_MODEL)

    assert "read at 320 MPa, outside the 350 to 450 MPa" in caveats(with_curve(320, curve))[outside]
    assert outside not in caveats_by_code(with_curve(400, curve))
    assert "life-law-without-tested-range" in caveats(with_curve(400, sn_curve()))
    assert "used at 460 MPa, outside the 470 to 500" in caveats(at_stress(460))[outside]
    assert not {outside, beyond} & caveats_by_code(at_stress(480)).keys()
    assert "beyond the ten million cycles" in caveats(at_stress(150))[beyond]


def test_a_curve_for_another_heat_or_an_unused_material_gets_a_warning():
    document = with_curve(400, sn_curve())
    assert not {"sn-curve-for-another-heat", "unused-material"} & caveats_by_code(document).keys()
    document["materials"]["7075-T73"]["calibration_yield"] = "447 MPa"
    document["materials"]["7075T73"] = {"sn_curve": sn_curve()}
    caveats = caveats_by_code(document)
    assert "sn-curve-for-another-heat" in caveats
    assert "No part is made of materials.7075T73" in caveats["unused-material"]
