"""Run-ups and run-downs with damping in the shaft."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from tests.models.dynamics.forced.test_transient import ramp_and_steady_peaks
from tests.models.dynamics.simple_machines import jeffcott
from tests.support import example


def jeffcott_by_runge_kutta(fixed, rotating, time, first, last):
    """Its largest deflection and force into the frame, in fixed axes, with a final hold."""

    def forces(q, velocity, speed):
        return 1e5 * q + fixed * velocity + rotating * (velocity - 1j * speed * q)

    def rates(t, state, speed_at_0, alpha):
        q, velocity, angle = state
        speed = speed_at_0 + alpha * t
        force = 1e-3 * (speed**2 - 1j * alpha) * np.exp(1j * angle) - forces(q, velocity, speed)
        return [velocity, force / 10, speed]

    q = 1e-3 * first**2 / (1e5 + 1j * first * fixed - 10 * first**2)
    state = np.array([q, 1j * first * q, 0])
    peaks = []
    for span, start, alpha in ((time, first, (last - first) / time), (0.3, last, 0)):
        times = np.linspace(0, span, int(1e4 * span))
        found = solve_ivp(
            rates, (0, span), state, "DOP853", times, args=(start, alpha), rtol=1e-7, atol=1e-11
        )
        state = found.y[:, -1]
        force = forces(found.y[0], found.y[1], start + alpha * times)
        peaks.append([abs(found.y[0]).max(), abs(force).max()])
    return np.max(peaks, axis=0)


@pytest.mark.parametrize("time", [0.2, 1.5])
@pytest.mark.parametrize("in_shaft", [False, True])
def test_against_runge_kutta(in_shaft, time):
    """The rigid bearings take the forces of the shaft's damping too."""
    fixed = {"stiffness_damping": "0.002 s"} if in_shaft else {"damping": 200}
    document = jeffcott(200, rotating_damping="0.0015 s", **fixed)
    expected = [jeffcott_by_runge_kutta(200, 150, time, *ends) for ends in ((0, 200), (200, 0))]
    assert_allclose(ramp_and_steady_peaks(document, time)[:2], expected, rtol=2e-3)


def swing_bucket(mounts, **keys):
    document = example("swing-bucket", mounts=mounts)
    return document | {"shaft": [section | keys for section in document["shaft"]]}


@pytest.mark.parametrize(
    ("mounts", "keys"),
    [
        ({}, {"rotating_damping": "0.0005 s"}),
        ({"stiffness_yy": "250 N/mm"}, {"rotating_loss_factor": 0.09}),
    ],
)
def test_a_machine_that_is_just_stable_does_not_grow_however_slowly_it_passes(mounts, keys):
    """The mounts' loss factor holds the whirl off, which their damper at the speed would not."""
    document = swing_bucket(mounts, **keys)
    slow = ramp_and_steady_peaks(document, 60)
    assert (slow[:2] < 1.05 * slow[2]).all()
    slowest = ramp_and_steady_peaks(document, 1e6)
    assert_allclose(slowest[:2], slowest[[2, 2]], rtol=2e-3)


def test_a_rotating_loss_factor_raises_the_peak_of_a_run_up_and_lowers_that_of_a_run_down():
    """It feeds the ringing while the shaft is the faster. It lies between none and all of that."""
    none = ramp_and_steady_peaks(jeffcott(200, 60), 2)[:2, 0]
    some = ramp_and_steady_peaks(jeffcott(200, 60, rotating_loss_factor=0.04), 2)[:2, 0]
    full = [ramp_and_steady_peaks(jeffcott(200, 60 + change), 2)[:2, 0] for change in (-40, 40)]
    assert none[0] < some[0] < full[0][0]
    assert none[1] > some[1] > full[1][1]
