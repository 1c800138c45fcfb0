"""A shell of several layers, and the thickness that any shell needs."""

import numpy as np
import pandas as pd
import pytest

from spinward import InputError, evaluate
from tests.support import as_json, build, example, outputs, write

GUARD = {"name": "guard", "material": "6061-T6", "thickness": "4 mm", "gap": "15 mm"}
CASING = {"name": "casing", "material": "S235", "thickness": "1.5 mm", "gap": "30 mm"}
SIZING = ["containment.capacity", "containment.mass"]
REQUIRED = "containment.required_thickness"


def layered(layers, **changes):
    return example("swing-bucket", containment={"layer": layers, **changes})


@pytest.mark.parametrize("active_share", [0.25, 0.02])  # Perforation governs, or stretching.
def test_layers_add_up_as_single_rings_at_their_own_radii(active_share):
    rings = [("S355", 220, 10), ("6061-T6", 245, 4), ("S235", 279, 1.5)]
    wanted = 0
    for material, radius, thickness in rings:
        sizes = {"inner_radius": f"{radius} mm", "thickness": f"{thickness} mm"}
        ring = layered([], material=material, active_share=active_share, **sizes)
        wanted += outputs(ring, SIZING)[SIZING].to_numpy(float)
    whole = outputs(layered([GUARD, CASING], active_share=active_share), SIZING)
    assert list(whole[SIZING]) == pytest.approx(wanted)


@pytest.mark.parametrize("law", ["envelope", "sri", "jowett"])
@pytest.mark.parametrize("material", ["S355", "6061-T6", "polycarbonate"])
@pytest.mark.parametrize("layers", [[], [GUARD], [GUARD, CASING]], ids=len)
def test_the_required_thickness_gives_a_margin_of_1(law, material, layers):
    machine = build(layered(layers, perforation_law=law, material=material))
    random = np.random.default_rng(0)
    # From 80 to 200 m/s: below, within and above the speeds at which steel comes to plug.
    designs = pd.DataFrame(
        {
            "containment.overspeed": np.linspace(1, 2.5, 60),
            "containment.contact_diameter": random.uniform(0.01, 0.1, 60),
            "containment.active_share": random.uniform(0.05, 1, 60),
            "containment.model_factor": random.uniform(0.5, 1, 60),
        }
    )
    designs["containment.thickness"] = evaluate(machine, designs, [REQUIRED])[REQUIRED]
    needs_first_layer = designs[designs["containment.thickness"] != 0]
    assert len(needs_first_layer) > 50
    margins = evaluate(machine, needs_first_layer, ["containment.margin"])["containment.margin"]
    assert list(margins) == pytest.approx([1] * len(margins), rel=1e-9)


def test_the_first_layer_needs_no_thickness_where_the_others_hold():
    assert outputs(layered([CASING | {"thickness": "30 mm"}]), [REQUIRED])[REQUIRED] == 0


def test_a_carried_shell_weighs_on_the_mounts_with_all_its_layers():
    names = ["mounts.carried_mass", "containment.mass"]
    standing = outputs(layered([GUARD]), names)
    carried = outputs(layered([GUARD], carried_by="housing"), names)
    assert carried[names[0]] - standing[names[0]] == pytest.approx(standing[names[1]])


def test_a_layers_keys_can_be_set(spinward, tmp_path):
    write(tmp_path / "m.toml", layered([GUARD, CASING]))
    settings = ["containment.layer.casing.gap=5 mm", "containment.layer.guard.material=304"]
    found = as_json(spinward("analyze", "m.toml", "--json", *(f"--set={s}" for s in settings)))
    edited = outputs(layered([GUARD | {"material": "304"}, CASING | {"gap": "5 mm"}]), SIZING)
    assert [found[name] for name in SIZING] == pytest.approx(list(edited[SIZING]))


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ([GUARD | {"gap": "-1 mm"}], r"guard\.gap.*at least 0"),
        ([{"name": "guard", "thickness": "3 mm"}], r"guard\.material: is missing"),
        ([GUARD | {"material": "S356"}], r'guard\.material: "S356" is not in the library'),
        ([GUARD, GUARD], "duplicate name"),
    ],
)
def test_a_bad_layer_is_refused(layers, words):
    with pytest.raises(InputError, match=words):
        build(layered(layers))
