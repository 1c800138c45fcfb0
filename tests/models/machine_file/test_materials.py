"""The material library, and a file's changes to it."""

import pytest

from spinward.models.evaluation import analyze
from spinward.models.machine_file.materials import MACHINE_FILE_ORIGIN, library
from tests.support import build, example, one


def test_a_file_overrides_and_extends_the_library():
    materials = {"S355": {"density": "7000 kg/m^3"}}
    materials["hard"] = {"based_on": "42CrMo4", "youngs_modulus": "200 GPa", "source": "Our test"}
    document = example("swing-bucket", materials=materials)
    document["shaft"][1]["material"] = "hard"
    machine = build(document)
    keys = ["S355.density", "S355.yield_strength", "hard.youngs_modulus", "hard.density"]
    assert [machine.inputs[f"materials.{key}"].value for key in keys] == [7000, 355e6, 2e11, 7850]
    assert machine.origins["materials.S355.density"] == MACHINE_FILE_ORIGIN
    assert machine.origins["materials.hard.youngs_modulus"] == "Our test"
    assert build(example("swing-bucket")).inputs["materials.S355.density"].value == 7850


@pytest.mark.parametrize("name", library())
def test_every_library_value_has_a_source(name):
    origins = build(example("swing-bucket", containment={"material": name})).origins
    assert f"materials.{name}.yield_strength" in origins
    assert MACHINE_FILE_ORIGIN not in origins.values()


@pytest.mark.parametrize("prefix", ["Placeholder: ", "Assumed: ", "Stand-in: "])
def test_a_source_can_mark_a_value_as_placeholder_data(prefix):
    materials = {"7075-T73": {"fatigue": {"scatter": 0.3}, "source": f"{prefix}a sister alloy"}}
    analysis = analyze(one(example("swing-bucket", materials=materials)))
    codes = [caveat.code for caveat in analysis.caveats if "a sister alloy" in caveat.text]
    assert set(codes) == {"placeholder-data"}
