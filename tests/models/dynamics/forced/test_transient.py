"""Run-up and run-down against brute force, and in their limits."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from spinward import evaluate, load_machine
from tests.models.dynamics.general_oracle import GeneralOracle
from tests.models.dynamics.random_machines import as_document, general_machine, random_machine
from tests.support import example, oscillator, outputs

RAMPS = ("run_up", "run_down")
PEAKS = ("peak_displacement", "peak_transmitted_force")


def ramp_and_steady_peaks(document, time):
    """Displacement and force: of the run-up, the run-down, and the steady state."""
    timed = document | {"operation": document["operation"] | dict.fromkeys(RAMPS, f"{time} s")}
    names = [f"{kind}.{peak}" for kind in (*RAMPS, "vibration") for peak in PEAKS]
    return outputs(timed, names)[names].astype(float).to_numpy().reshape(3, 2)


def machines():
    anisotropic = example("pico21", mounts={"stiffness_yy": "25 N/mm"})
    rigid = oscillator(stiffness="rigid")
    rigid["body"][0]["at"] = "100 mm"
    rigid["bearing"].append({"at": "100 mm", "damping": "2000 N*s/m"})
    rigid["operation"]["speed"] = "2000 rad/s"
    return [example("pico21"), example("swing-bucket"), anisotropic, rigid]


@pytest.mark.parametrize("document", machines())
def test_a_very_slow_passage_tends_to_the_steady_peak(document):
    errors = [
        abs(actual[:2] / actual[2] - 1).max()
        for actual in (ramp_and_steady_peaks(document, t) for t in (0.1, 1e6))
    ]
    assert errors[1] < 2e-3 < 0.05 < errors[0]


@pytest.mark.parametrize("time", [0.5, 3, 12])
def test_a_fast_passage_stays_under_the_steady_peak(time):
    actual = ramp_and_steady_peaks(example("pico21"), time)
    slower = ramp_and_steady_peaks(example("pico21"), 2 * time)
    assert (actual[:2] < slower[:2]).all()
    assert (slower[:2] < 0.8 * actual[2]).all()


def test_the_peak_comes_after_the_critical():
    actual = outputs(example("pico21"))
    assert actual["run_down.peak_speed"] < actual["critical.first"] < actual["run_up.peak_speed"]


@pytest.mark.parametrize(("seed", "kind"), [(2, "flat rotor"), (1, "massless shaft")])
@pytest.mark.parametrize("ratio", [1, 1.8])
def test_against_the_trapezoidal_rule(seed, kind, ratio):
    machine = random_machine(seed, kind) | {"operation": {"speed": 500.0}}
    for support in (*machine["bearing"], machine["mounts"]):
        support["loss_factor"] = 0.0
    machine["mounts"] |= {"stiffness_yy": ratio * machine["mounts"]["stiffness"], "damping": 60.0}
    oracle = GeneralOracle(machine)
    at = machine["body"][0]["at"]
    expected = [oracle.ramp(at, ends, 0.8, 10_000) for ends in ((0, 500), (500, 0))]
    assert_allclose(ramp_and_steady_peaks(as_document(machine), 0.8)[:2], expected, rtol=5e-3)


@pytest.mark.parametrize("time", [0.5, 3, 30])
@pytest.mark.parametrize("loss", [0.05, 0.15])
def test_a_loss_factor_against_the_fourier_transform(loss, time):
    """Up, hold and down as one period, in which each frequency meets the stiffness k(1 ± iη)."""
    t = np.arange(0, 2 * time + 20, 1e-3)
    speed = np.interp(t, [0, time, time + 8, 2 * time + 8], [0, 300, 300, 0])
    angle = 1e-3 * (speed.cumsum() - speed / 2)
    force = 1e-4 * (speed**2 - 1j * np.gradient(speed, t)) * np.exp(1j * angle)
    frequency = 2 * np.pi * np.fft.fftfreq(len(t), 1e-3)
    stiffness = 1e4 * (1 + 1j * loss * np.sign(frequency))
    orbit = abs(np.fft.ifft(np.fft.fft(force) / (stiffness - frequency**2)))
    expected = orbit[t < time + 4].max(), orbit[t > time + 4].max()
    assert_allclose(
        ramp_and_steady_peaks(oscillator(loss_factor=loss), time)[:2, 0], expected, rtol=5e-3
    )


def test_an_undamped_passage_follows_fresnel_s_integral():
    """Its largest value is 1.1706 times the final amplitude, e ω √(π/2α)."""
    actual = ramp_and_steady_peaks(oscillator(), 3000)
    assert_allclose(actual[:2, 0], 1.1706 * 1e-4 * 100 * np.sqrt(np.pi / 2 / 0.1), rtol=3e-3)
    assert actual[2, 0] == np.inf


def test_a_rigid_support_takes_the_tangential_force_too():
    actual = ramp_and_steady_peaks(oscillator(stiffness="rigid"), 0.01)
    assert actual[0] == pytest.approx([0, 1e-3 * np.hypot(300**2, 300 / 0.01)])


def test_a_sudden_start_has_a_finite_peak():
    """The body is thrown with the speed eΩ, while its centre of mass stays."""
    actual = ramp_and_steady_peaks(oscillator(30_000, damping="1 N*s/m"), 0)[0, 0]
    assert actual == pytest.approx(2e-4, rel=0.01)


@pytest.mark.parametrize(
    ("axis", "stiffness"), [("frequencies", (200, 250, 20_000)), ("speeds", (0, 100, 110))]
)
def test_a_slow_passage_on_a_steep_table_invents_no_resonance(axis, stiffness):
    table = {axis: [0, "30 rad/s", "1000 rad/s"], "stiffness": [f"{k} N/mm" for k in stiffness]}
    actual = ramp_and_steady_peaks(
        oscillator(damping="300 N*s/m", interpolation="linear", **table), 1e5
    )
    assert_allclose(actual[:2], actual[[2, 2]], rtol=2e-3)


def tip_body(damping, time):
    """A long body on a massless cantilever of EI = 100 N·m², with two forward criticals."""
    document = oscillator(600)
    document["beam"] = {"theory": "euler-bernoulli", "shaft_mass": False}
    steel = {"youngs_modulus": f"{6400 / np.pi / 1e-8} Pa", "density": "7850 kg/m^3"}
    document["materials"] = {"steel": steel | {"poisson_ratio": 0.3}}
    document["shaft"] = [{"length": "0.2 m", "diameter": "10 mm", "material": "steel"}]
    inertia = {"diametral_inertia": "0.02 kg*m^2", "polar_inertia": "0.008 kg*m^2"}
    unbalance = {"eccentricity": "0.1 mm", "tilt": "1 mrad", "tilt_phase": "90 deg"}
    document["body"] = [{"at": "0.2 m", "mass": "3 kg", **inertia, **unbalance}]
    document["bearing"] = [
        {"at": "0 m", "stiffness": "rigid", "tilt_stiffness": "rigid"},
        {"at": "0.2 m", "damping": f"{damping} N*s/m", "tilt_damping": f"{damping / 50} N*m*s/rad"},
    ]
    document["operation"] = {"speed": "600 rad/s"} | dict.fromkeys(RAMPS, f"{time} s")
    return document


def tip_body_by_runge_kutta(damping, time, first, last):
    """Its largest deflection and force into the frame, in fixed axes, with a final hold."""
    m, g, c = np.array([3, 0.02]), np.array([0, 0.008]), np.array([damping, damping / 50])
    k = 100 / 0.2**3 * np.array([[12, -1.2], [-1.2, 0.16]])
    u = np.array([3e-4, 0.012e-3j])

    def rates(t, state, speed_at_0, alpha):
        q, velocity, angle = state[:2], state[2:4], state[4]
        speed = speed_at_0 + alpha * t
        force = (speed**2 - 1j * alpha) * np.exp(1j * angle) * u - k @ q - c * velocity
        force += 1j * g * (speed * velocity + alpha * q)
        return np.concatenate([velocity, force / m, [speed]])

    q = np.linalg.solve(k + np.diag(1j * first * c - first**2 * (m - g)), first**2 * u)
    states = np.concatenate([q, 1j * first * q, [0]])[:, None]
    for span, *motion in ((time, first, (last - first) / time), (0.3, last, 0)):
        times = np.linspace(0, span, int(3e4 * span))
        found = solve_ivp(
            rates, (0, span), states[:, -1], "DOP853", times, args=motion, rtol=1e-6, atol=1e-10
        )
        states = np.hstack([states, found.y])
    return abs(states[0]).max(), abs(k[0] @ states[:2] + damping * states[2]).max()


@pytest.mark.parametrize("time", [0.02, 0.4, 3])
@pytest.mark.parametrize("damping", [6, 300])
def test_two_resonances_against_runge_kutta(damping, time):
    expected = [tip_body_by_runge_kutta(damping, time, *ends) for ends in ((0, 600), (600, 0))]
    assert_allclose(ramp_and_steady_peaks(tip_body(damping, time), time)[:2], expected, rtol=1.5e-3)


@pytest.mark.parametrize(
    ("seed", "kind", "time"),
    [(0, "anisotropic", 1), (1, "uncoupled", 0.03), (1, "by frequency", 1)],
)
def test_high_modes_that_lie_close_together_do_not_grow(seed, kind, time):
    """No passage of a well damped machine comes to twice its steady peak."""
    actual = ramp_and_steady_peaks(as_document(general_machine(seed, kind)), time)
    assert (actual[:2] < 2 * actual[2]).all()


def test_designs_that_step_together_keep_their_own_peaks():
    machine = load_machine(tip_body(20, 1))
    designs = pd.DataFrame({"operation.run_up": [0.01, 40, 1], "operation.speed": [600, 900, 80]})
    names = [f"run_up.{peak}" for peak in (*PEAKS, "peak_speed")]
    alone = [evaluate(machine, designs[row : row + 1], names) for row in range(3)]
    assert_allclose(evaluate(machine, designs, names)[names], pd.concat(alone)[names], rtol=1e-7)
