"""What spins, and the crash, against closed forms and a box that is turned step by step."""

import numpy as np
import pytest

from spinward import InputError
from spinward.models.crash import MODEL, outline_movement
from tests.models.caveat_support import caveats_by_code
from tests.support import build, example, outputs

FRAME = {"mass": "30 kg", "width": "500 mm", "depth": "600 mm"}
SPEED = 4700 * np.pi / 30
SHAFT_MASS = 7850 * np.pi / 4 * (0.025**2 * 0.16 + 0.02**2 * 0.06)
SHAFT_INERTIA = 7850 * np.pi / 32 * (0.025**4 * 0.16 + 0.02**4 * 0.06)
INERTIA = 0.0015 + 0.025 + 4 * (0.82 * 0.1357**2 + 0.8 * 0.192**2) + SHAFT_INERTIA
MASS = 30 + 9 + 2.5 + 3.5 + 4 * 1.62 + SHAFT_MASS + 7850 * np.pi * (0.23**2 - 0.22**2) * 0.15


@pytest.mark.parametrize("carried_by", ["frame", "housing"])
def test_every_output_by_hand(carried_by):
    diagonal = np.hypot(0.5, 0.6)
    inertia = MASS * diagonal**2 / 12
    torque = 0.6 * MASS * 9.80665 * diagonal / 2
    wanted = {
        "machine.mass": MASS,
        "rotor.polar_inertia": INERTIA,
        "rotor.energy": INERTIA * SPEED**2 / 2,
        "crash.angular_momentum": INERTIA * SPEED,
        "crash.rotation": (INERTIA * SPEED) ** 2 / (2 * inertia * torque),
        "crash.movement": (diagonal - 0.5) / 2,
        "load.rcf": 1.11824e-6 * 192 * 4700**2,
    }
    machine = example("swing-bucket", frame=FRAME, containment={"carried_by": carried_by})
    assert outputs(machine, list(wanted))[list(wanted)].to_dict() == pytest.approx(wanted, 1e-4)


def test_the_crash_is_at_the_speed_of_the_burst():
    machine = example("swing-bucket", containment={"overspeed": 1.2})
    found = outputs(machine, ["crash.angular_momentum", "rotor.energy"])
    assert found["crash.angular_momentum"] == pytest.approx(1.2 * INERTIA * SPEED, 1e-4)
    assert found["rotor.energy"] == pytest.approx(INERTIA * SPEED**2 / 2, 1e-4)


@pytest.mark.parametrize("rotation", [0, 0.05, 0.5, 1.0, 1.4, 20])
@pytest.mark.parametrize("sides", [(0.5, 0.6), (1.2, 0.3), (0.4, 0.4)])
def test_the_movement_is_that_of_the_farthest_corner(rotation, sides):
    width, depth = sides
    corners = np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    corners = corners.real * width / 2 + 1j * corners.imag * depth / 2
    turned = np.outer(np.exp(1j * np.linspace(0, rotation, 50_001)), corners)
    beyond = max(abs(turned.real).max() - width / 2, abs(turned.imag).max() - depth / 2)
    assert outline_movement(*np.atleast_1d(rotation, width, depth))[0] == pytest.approx(beyond)


def test_a_machine_that_moves_too_far_gets_a_warning():
    long_frame = FRAME | {"depth": "1400 mm"}
    assert "crash-moves-too-far" in caveats_by_code(
        example("swing-bucket", frame=long_frame), MODEL
    )
    assert "crash-moves-too-far" not in caveats_by_code(example("swing-bucket", frame=FRAME), MODEL)


def test_a_frame_narrower_than_its_shell_is_refused_and_fails_a_design():
    with pytest.raises(InputError, match=r"frame\.depth: found 450 mm.*outer diameter, 460 mm"):
        build(example("swing-bucket", frame=FRAME | {"depth": "450 mm"}))
    machine = example("swing-bucket", frame=FRAME)
    design = outputs(machine, ["containment.margin"], **{"containment.thickness": [0.031]})
    assert design["reason"].startswith("frame.width: found 500 mm")
