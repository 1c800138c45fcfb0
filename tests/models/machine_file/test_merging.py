"""Tables and fits that `Machine.replace` merges, and reading a machine's values."""

import math
import tomllib

import numpy as np
import pandas as pd
import pytest

import spinward as sw
from spinward import InputError, SpinwardWarning, examples, load_machine
from tests.analyses.test_fits import CREEP, FATIGUE, frame

pytestmark = pytest.mark.filterwarnings("ignore::spinward.SpinwardWarning")


@pytest.fixture(scope="module")
def machine():
    return load_machine(examples.path("swing-bucket"))


def mount_block(**layout):
    """Of mounts of 25 N/mm with a loss factor of 0.15, under 2 kg."""
    hertz = np.linspace(5, 80, 40)
    stiffness = 25000 * (1 + 0.15j)
    ratio = stiffness / (stiffness - 2 * (2 * np.pi * hertz) ** 2)
    columns = {"transmissibility": abs(ratio), "phase [deg]": np.degrees(np.angle(ratio))}
    test = pd.DataFrame({"frequency [Hz]": hertz, **columns})
    return sw.fit_mount(test, "2 kg", mounts=4, **layout).block


def test_a_life_fit_replaces_the_whole_old_curve(machine):
    material = machine["bucket.material"]
    law = {"distribution": "lognormal", "stress_is": "maximum", "ratio": 0, "material": material}
    block = sw.fit_life(frame(FATIGUE), stress="stress", cycles="cycles", **law).block
    fitted = machine.replace(block)
    assert fitted == load_machine(machine.to_dict() | tomllib.loads(block))
    assert fitted == machine.replace(tomllib.loads(block))
    limit = {"distribution": "random-fatigue-limit", "limit": "200 MPa", "limit_scale": 0.1}
    document = fitted.to_dict()
    document["materials"][material]["sn_curve"] |= limit
    del document["materials"][material]["sn_curve"]["fit"]
    older = load_machine(document)
    assert older != fitted
    assert older.replace(block) == fitted


def test_a_damage_fit_goes_in(machine):
    block = sw.fit_damage(machine, frame(CREEP)).block
    fitted = machine.replace(block)
    assert fitted == load_machine(machine.to_dict() | tomllib.loads(block))
    assert fitted != machine
    assert fitted.replace(tomllib.loads(block)) == fitted


def test_a_mount_fit_does_not_add_to_the_old_dampers(machine):
    damped = machine.replace({"mounts.damping": 300, "mounts.stiffness_scale": 2})
    fitted = damped.replace(mount_block(at="90 mm"))
    assert np.ravel(fitted["mounts.stiffness"]) == pytest.approx(1e5, rel=1e-3)
    assert np.ravel(fitted["mounts.loss_factor"]) == pytest.approx(0.15, rel=1e-3)
    assert (fitted["mounts.damping"], fitted["mounts.stiffness_scale"]) == (0, 1)
    assert fitted["mounts.tilt_stiffness"] == machine["mounts.tilt_stiffness"]
    with pytest.warns(SpinwardWarning, match='moves the mounts from "90 mm"'):
        fitted.replace(mount_block())
    listed = machine.replace({"mounts.speeds": ["0 rpm", "90 Hz"], "mounts.tilt_stiffness": [1, 2]})
    with pytest.raises(InputError, match="tilt_stiffness: is a list over the old"):
        listed.replace(mount_block(at="90 mm"))


def test_tables_that_the_machine_lacks_are_added(machine):
    rating = {"bearing.upper.rating": {"dynamic_load": 9000, "elements": "ball"}}
    changed = machine.replace({"frame.mass": "20 kg", "frame.width": 0.5, "frame.depth": 0.6})
    changed = changed.replace(rating)
    assert (changed["frame.mass"], changed["frame.depth"]) == (20, 0.6)
    assert changed["bearing.upper.rating.dynamic_load"] == 9000
    steel = {"materials": {"1.4301": {"based_on": "304", "density": 8000}}}
    changed = machine.replace(steel | {"containment.material": "1.4301"})
    assert changed["materials.1.4301.density"] == 8000


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"frame.mas": 20}, r'has no \[frame\].*Did you mean "mass"'),
        ({"bearing.upper.rating.dynamic_load": "9 kN"}, "rating.elements"),
        ({"pedestal.left.mass": 2}, r"has no \[pedestal\]"),
        ({"materials.S356.density": 7800}, 'Did you mean "S355"'),
        ({"fillet": 0.003}, r"evaluate\(study, design\)"),
        ("[frame\nmass = 1", "the block"),
    ],
)
def test_what_cannot_be_added(machine, changes, words):
    with pytest.raises(InputError, match=words):
        machine.replace(changes)


def test_values_by_path(machine):
    assert machine["operation.speed"] == pytest.approx(4700 * math.pi / 30)
    assert machine["containment.material"] == "S355"
    assert machine.replace({"shaft.neck.length": 0.08})["body.yoke.at"] == pytest.approx(0.24)
    assert "bucket.load" in machine
    assert "frame.mass" not in machine
    with pytest.raises(InputError, match=r'Did you mean "bucket\.load"'):
        machine["bucket.lode"]


@pytest.mark.parametrize("name", ["swing-bucket", "bench-centrifuge"])
def test_the_mapping_of_a_machine_loads_to_it(name):
    machine = load_machine(examples.path(name))
    assert load_machine(machine.to_dict()).inputs == machine.inputs
    machine.to_dict()["bucket"].clear()
    assert machine.to_dict()["bucket"]
