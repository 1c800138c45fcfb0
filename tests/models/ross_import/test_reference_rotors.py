"""Rotors that ROSS saved, through the commands, against results from its own matrices."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.ross_import.convert import import_ross
from tests.support import DATA, as_json, expected, one, roots_at

# The ROSS project's own examples are not ours to ship, so they are read where they are present.
PUBLIC = Path(__file__).parents[4] / "shared" / "reference" / "ross" / "public"
FRISWELL = ("1_isotropic", "2_anisotropic", "4_cross_coupled", "9_overhung")
ROTORS = [
    *sorted((DATA / "ross").glob("*.toml")),
    *(PUBLIC / f"friswell_5_9_{name}.toml" for name in FRISWELL),
    *(PUBLIC / f"compressor_example{version}.toml" for version in ("", "_v2")),
]


def skip_if_absent(path):
    if not path.exists():
        pytest.skip(f"{path.name} belongs to the ROSS project, and is not shipped here")
    return path


@pytest.mark.parametrize("rotor", ROTORS, ids=lambda path: path.stem)
def test_a_rotor_matches_ross(spinward, rotor):
    name = skip_if_absent(rotor).name.split(".")[0].removesuffix("_v2")
    reference = json.loads(rotor.with_name(f"{name}.expected.json").read_text("utf-8"))
    spinward("import", "ross", rotor, "--out", "m.toml")
    mass = as_json(spinward("analyze", "m.toml", "--json"))["rotor.mass"]
    assert mass == pytest.approx(reference["mass"]["ross_rotor_m"])

    def assert_modes_match(computed, modes, ross_key, our_key):
        assert_allclose(
            [mode[our_key] for mode in computed], [mode[ross_key] for mode in modes], rtol=1e-3
        )
        for theirs, ours in zip(modes, computed, strict=True):
            assert theirs["whirl"] in (None, ours["whirl"])

    for case in reference["modal"]:
        printed = spinward(
            "modes", "m.toml", f"--speed={case['speed']} rad/s", "--count=8", "--json"
        )
        computed = as_json(printed)["modes"]
        assert_modes_match(computed, case["modes"], "wd", "frequency")
        decrements = [mode["log_dec"] for mode in case["modes"]]
        assert [m["log_decrement"] for m in computed] == pytest.approx(
            decrements, rel=0.01, abs=1e-3
        )
        assert ("unstable" in printed.err) != case["stable"]
    top = reference["critical_speeds"]["search_range"][1]
    computed = as_json(spinward("criticals", "m.toml", f"--up-to={top} rad/s", "--json"))[
        "criticals"
    ]
    assert_modes_match(computed, reference["critical_speeds"]["all"], "speed", "speed")

    saved = tomllib.loads(rotor.read_text("utf-8"))
    lengths = {table["n"]: table["L"] for key, table in saved.items() if key.startswith("Shaft")}
    nodes = np.cumsum([0, *(lengths[node] for node in sorted(lengths))])
    response = reference["unbalance_response"]
    unbalance = response["unbalance"]
    with open("m.toml", "a", encoding="utf-8") as file:
        file.write(f'[[unbalance]]\nat = "{nodes[unbalance["node"]]} m"\n')
        file.write(
            f'amount = "{unbalance["magnitude"]} kg*m"\nphase = "{unbalance["phase"]} rad"\n'
        )
    speeds = [f"--speed={speed} rad/s" for speed in response["speeds"]]
    for probe in response["probes"]:
        node = probe["node"]
        at = f"{nodes[node]} m" if node < len(nodes) else f"pedestal.node-{node}"
        rows = as_json(spinward("response", "m.toml", "--at", at, *speeds, "--json"))["response"]
        for axis in "xy":
            size, phase = f"{axis}_amplitude", f"{axis}_phase"
            assert_allclose([row[size] for row in rows], probe[size], rtol=5e-3)
            lag = np.array([row[phase] for row in rows]) - probe[phase]
            assert abs(np.angle(np.exp(1j * lag), deg=True)).max() < 0.5


def test_tapers_layers_switches_and_stacked_pedestals_match_ross():
    batch = one(tomllib.loads(import_ross(str(DATA / "ross" / "i_everything.json"))[0]))
    for case in expected("ross/i_everything")["modal"]:
        computed = roots_at(batch, case["speed"], 8)
        reference = np.array(case["real_part"]) + 1j * np.array(case["wd"])
        assert_allclose(computed.real + 1j * abs(computed.imag), reference, rtol=1e-7)


@pytest.mark.parametrize(
    "name", ["rotor_example_v2.json", "rotor2_unversioned.toml", "rotor_seals_v2.toml"]
)
def test_other_versions_import(spinward, name):
    spinward("import", "ross", skip_if_absent(PUBLIC / name), "--out", "m.toml")
    # The labyrinth seal's saved coefficients are those of a solve that diverged.
    assert ("unstable" in spinward("check", "m.toml").err) == ("seals" in name)


def test_the_workbooks_in_si_and_us_units_give_the_saved_compressor(spinward):
    modes = []
    for units in ("si", "us"):
        shaft, bearing = (
            skip_if_absent(PUBLIC / f"{kind}_{units}.xls") for kind in ("shaft", "bearing_seal")
        )
        assert "--bearing" in spinward("import", "ross", bearing, "--out", "x.toml", code=2).err
        bearings = [f"--bearing={node}={bearing}" for node in (7, 48)]
        spinward("import", "ross", shaft, "--out", f"{units}.toml", *bearings)
        mass = as_json(spinward("analyze", f"{units}.toml", "--json"))["rotor.mass"]
        assert mass == pytest.approx(246.87036, rel=1e-5)
        computed = as_json(
            spinward("modes", f"{units}.toml", "--speed=7500 rpm", "--count=4", "--json")
        )
        modes.append([[mode["frequency"], mode["log_decrement"]] for mode in computed["modes"]])
    assert_allclose(*modes, rtol=1e-5)
