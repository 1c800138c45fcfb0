"""Swinging buckets against the full equations, differentiated and integrated numerically."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from spinward import InputError, evaluate, load_machine
from spinward.models.devices.swing.diagram import swing_diagram
from spinward.models.devices.swing.outputs import MODEL
from tests.models.caveat_support import caveats_by_code
from tests.support import build, example, one, outputs, write

G, COUNT, MASS, PIVOT, INERTIA = 9.80665, 4, 1.62, 0.1, 0.012
ARM = (0.82 * 0.1357 + 0.8 * 0.192) / MASS - PIVOT
# The armature, the yoke, and two steel sections.
HUB_INERTIA = 0.0015 + 0.025 + 7850 * np.pi / 32 * (0.16 * 0.025**4 + 0.06 * 0.02**4)


def machine(speed=400, damping=0.02, drag=0.003, run_up=5, **changes):
    swing = {"pivot_radius": "100 mm", "inertia": f"{INERTIA} kg*m^2"} | changes
    swing |= {"damping": f"{damping} N*m*s/rad", "spin_drag": f"{drag} N*m*s/rad"}
    speeds = dict.fromkeys(("speed", "min_speed"), f"{speed} rad/s")
    return example("swing-bucket", swing=swing, operation=speeds | {"run_up": f"{run_up} s"})


def moment(angle, speed):
    return (
        MASS * ARM * ((PIVOT + ARM * np.sin(angle)) * speed**2 * np.cos(angle) - G * np.sin(angle))
    )


def steady_angle(speed):
    return brentq(moment, 0, np.pi / 2, (speed,), xtol=1e-15)


@pytest.mark.parametrize("speed", [3, 9, 25, 400])
def test_the_roots_are_those_of_the_full_equations(speed):
    def rates(state):
        angles, turning, spin = state[:COUNT], state[COUNT:-1], state[-1]
        radii = PIVOT + ARM * np.sin(angles)
        growth = (2 * MASS * radii * ARM * np.cos(angles) * turning).sum()
        speeding = (0.003 * (speed - spin) - growth * spin) / (
            HUB_INERTIA + MASS * (radii**2).sum()
        )
        return np.array([*turning, *(moment(angles, spin) - 0.02 * turning) / INERTIA, speeding])

    rest = np.array([steady_angle(speed)] * COUNT + [0] * COUNT + [speed])
    jacobian = [rates(rest + 1e-30j * step).imag * 1e30 for step in np.eye(len(rest))]
    full, document = np.linalg.eigvals(np.transpose(jacobian)), machine(speed)
    computed = [
        complex(-r["decay_rate"], r["frequency"]) for r in swing_diagram(one(document))["roots"]
    ]
    apart = abs(np.subtract.outer(full[full.imag >= 0], computed)) / np.abs(computed)
    assert max(apart.min(axis=0).max(), apart.min(axis=1).max()) < 1e-6
    result = outputs(document, ["swing.decay_rate", "swing.stable", "swing.angle"])
    assert result["swing.decay_rate"] == pytest.approx(-full.real.max(), rel=1e-6)
    assert (result["swing.stable"], result["swing.angle"]) == (
        1,
        pytest.approx(steady_angle(speed)),
    )


def test_near_level_the_closed_forms_hold():
    result = outputs(machine(), ["swing.decay_rate", "swing.frequency", "swing.level_speed"])
    radius = PIVOT + ARM
    assert result["swing.decay_rate"] == pytest.approx(
        0.003 / (HUB_INERTIA + COUNT * MASS * radius**2), rel=1e-5
    )
    assert result["swing.frequency"] == pytest.approx(400 * (MASS * ARM * radius / INERTIA) ** 0.5)
    assert steady_angle(result["swing.level_speed"]) == pytest.approx(np.radians(89))


@pytest.mark.parametrize(("damping", "drag"), [(0, 0), (0, 0.003), (0.02, 0)])
@pytest.mark.parametrize("speed", [9, 400])
def test_without_damping_they_are_not_asymptotically_stable(damping, drag, speed):
    result = outputs(machine(speed, damping, drag), ["swing.stable", "swing.decay_rate"])
    assert (result["swing.stable"], result["swing.decay_rate"]) == (0, 0)


def test_buckets_without_damping_get_a_warning():
    assert "swing-not-stable" in caveats_by_code(machine(damping=0, run_up=0.5), MODEL)


@pytest.mark.parametrize(("run_up", "damping"), [(5, 0.02), (0.5, 0.05), (12, 0.03)])
def test_the_swing_out_is_that_of_a_plain_integration(run_up, damping):
    def rates(time, state):
        pull = moment(state[0], 400 * min(time / run_up, 1))
        return [state[1], (pull - damping * state[1]) / INERTIA]

    times = np.linspace(0, 4, 40_001)
    angle = solve_ivp(rates, (0, 4), [0, 0], "DOP853", times, rtol=1e-9, atol=1e-11).y[0]
    last = times[abs(angle - np.pi / 2) > np.radians(1)][-1]
    names = ["swing.largest_angle", "swing.level_time"]
    result = outputs(machine(damping=damping, run_up=run_up), names)
    assert last < 3.9
    assert result[names[1]] == pytest.approx(last, rel=0.02)
    assert result[names[0]] == pytest.approx(
        max(angle.max(), steady_angle(400)), abs=np.radians(0.1)
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pivot_radius": "170 mm"}, "swing.pivot_radius.*centre of mass"),
        ({"inertia": "0.001 kg*m^2"}, "swing.inertia.*square of its arm"),
    ],
)
def test_an_impossible_bucket_is_refused(changes, words, tmp_path):

    with pytest.raises(InputError, match=words):
        load_machine(write(tmp_path / "machine.toml", machine(**changes)))


def test_a_batch_equals_its_designs():
    names, damping = ["swing.level_time", "swing.decay_rate"], [0.02, -1, 0.2]
    table = evaluate(build(machine()), {"swing.damping": damping}, names)
    assert table[names].iloc[1].isna().all()
    for row in (0, 2):
        alone = outputs(machine(damping=damping[row]), names)
        assert list(table[names].iloc[row]) == pytest.approx(list(alone[names]))
