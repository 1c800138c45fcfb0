"""The large-angle motion: its integrals, and the closed form against integration."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ellipk

from spinward.models.dynamics.large_angle import Top, integrate_motion, nutation
from spinward.models.dynamics.outputs.large_angle import as_top
from tests.support import example, one, outputs, roots_at


def top(speed, tilt, tilt_rate=0.0, precession_rate=0.0):
    return Top(*np.array([[0.03], [0.004], [900], [speed], [tilt], [tilt_rate], [precession_rate]]))


TOPS = [top(1500, 1.2), top(300, 0.6, 80, -120), top(4000, 0, 200), top(50, 1.5, 150, 90)]


@pytest.mark.parametrize("machine", TOPS)
def test_energy_and_both_momenta_are_conserved(machine):
    axis, momentum = integrate_motion(machine, np.linspace(0, 0.5, 200))
    along = (axis * momentum).sum(0)
    across = (momentum**2).sum(0) - along**2
    energy = across / (2 * 0.03) + 900 * (1 - axis[2])
    sine = np.sin(machine.tilt)
    cosine = np.cos(machine.tilt)
    turning = machine.tilt_rate**2 + (machine.precession_rate * sine) ** 2
    assert_allclose(energy, (0.015 * turning + 900 * (1 - cosine))[0], rtol=1e-8)
    assert_allclose(along, 0.004 * machine.speed[0], rtol=1e-8)
    vertical = 0.004 * machine.speed * cosine + 0.03 * machine.precession_rate * sine**2
    assert_allclose(momentum[2], vertical[0], rtol=1e-8)
    assert_allclose(np.linalg.norm(axis, axis=0), 1, rtol=1e-8)


@pytest.mark.parametrize("machine", TOPS)
def test_the_motion_has_the_elliptic_period_and_stays_between_the_roots(machine):
    (least,), (largest,), (period,) = nutation(machine)
    height = integrate_motion(machine, np.linspace(0, 5 * period, 10_001))[0][2]
    assert_allclose(height[8000:], height[:2001], atol=1e-8)
    assert_allclose([height.max(), height.min()], np.cos([least, largest]), atol=1e-6)
    assert (np.diff(height > height.mean()) != 0).sum() == 10


@pytest.mark.parametrize("tilt", [1e-6, 0.5, 1.5])
def test_without_spin_it_is_a_pendulum(tilt):
    least, largest, period = nutation(top(0, tilt))
    assert (least[0], largest[0]) == pytest.approx((0, tilt), rel=1e-9, abs=1e-15)
    assert period[0] == pytest.approx(2 * ellipk(np.sin(tilt / 2) ** 2) / np.sqrt(900 / 0.03))


def test_at_small_angles_it_is_the_linear_model_of_a_rigid_machine():
    mounts = {"stiffness": "rigid", "loss_factor": 0}
    document = example("swing-bucket", mounts=mounts, large_angle={"tilt": "0.01 deg"})
    document["materials"] = {"42CrMo4": {"youngs_modulus": "2e8 GPa"}}
    for bearing in document["bearing"]:
        bearing["stiffness"] = "rigid"
    batch = one(document)
    actual = outputs(document)
    backward, forward = abs(roots_at(batch, 4700 * np.pi / 30, 2).imag)
    assert actual["large_angle.forward_frequency"] == pytest.approx(forward, rel=1e-5)
    assert actual["large_angle.backward_frequency"] == pytest.approx(backward, rel=1e-5)
    assert actual["large_angle.period"] == pytest.approx(2 * np.pi / (forward + backward), rel=1e-5)
    assert as_top(batch).stiffness == 2500
