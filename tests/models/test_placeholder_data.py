"""The warnings about constants that the user has not given."""

from dataclasses import replace

import numpy as np
import pytest

from spinward.caveats import PLACEHOLDER_DATA
from spinward.models.batch import Batch
from spinward.models.placeholder_data import placeholder_caveats
from tests.support import build, example

PATHS = ["containment.stretch_strain", "containment.active_share"]


@pytest.fixture(scope="module")
def machine():
    return build(example("swing-bucket"))


@pytest.mark.parametrize("label", ["Placeholder", "Stand-in", "Assumed"])
def test_inputs_of_one_origin_share_a_warning(machine, label):
    machine = replace(machine, origins=dict.fromkeys(PATHS, f"{label}: another alloy †"))
    (caveat,) = placeholder_caveats(Batch(machine, {}), "It", PATHS, ["containment.margin"])
    assert (caveat.code, caveat.outputs) == (PLACEHOLDER_DATA.code, ("containment.margin",))
    assert caveat.text == (
        "It rests on a placeholder for containment.stretch_strain, active_share: another alloy."
    )


def test_an_input_that_a_design_sets_is_no_placeholder(machine):
    batch = Batch(machine, {path: np.array([0.1]) for path in PATHS})
    assert placeholder_caveats(batch, "It", PATHS) == []
