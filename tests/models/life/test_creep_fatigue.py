"""Creep-fatigue against the source's figures, and against integrations of the damage equation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from spinward.models.life.damage_curve import damage_curve
from spinward.models.life.rotor import CREEP
from tests.support import (
    at_stress,
    example,
    one,
    outputs,
)

RELAXATION_OUTPUTS = [
    CREEP,
    "life.cycles",
    "bucket.strain_factor",
    "bucket.nominal_stress",
    "bucket.notch_stress",
]
E, L, A, N, M = 70175, 1.53, 646, 14.7, 19.2


def damage_rate(stress, damage=0.0):
    """dD/dt in a second, as the source prints it."""
    energy = stress**2 / (2 * E * L * (1 - damage) ** 2)
    return energy**M * (stress / (A * (1 - damage))) ** N / 3600


def integrated_damage(runs, order=1, critical=0.2):
    """D after each of these runs, (stress, ramp, hold), repeated until it reaches `critical`."""

    def ruptures(time, damage):
        return damage[0] - critical

    ruptures.terminal = True
    history = [0.0]
    while True:
        for stress, ramp, hold in runs:
            damage = history[-1]
            for span, share in (
                (ramp, lambda t, ramp=ramp: (t / ramp) ** order),
                (hold, lambda t: 1),
                (ramp, lambda t, ramp=ramp: (1 - t / ramp) ** order),
            ):
                solved = solve_ivp(
                    lambda t, d, s=stress, f=share: [damage_rate(s * f(t), min(d[0], critical))],
                    (0, span),
                    [damage],
                    rtol=1e-9,
                    atol=1e-14,
                    max_step=span / 10,
                    events=ruptures,
                )
                if solved.status == 1:
                    return np.array(history)
                damage = solved.y[0, -1]
            history.append(damage)


def mixed_duty(ramp="stress"):
    """One run at 470 MPa to two at a lower speed and one with a lighter load."""
    document = at_stress(470, ramp=ramp, runs_per_year=500)
    document["materials"]["7075-T73"]["creep_fatigue"] = {"critical_damage": 0.2}
    document["duty"] = [
        {"share": 0.25, "hold": "60 s"},
        {"share": 0.5, "speed_share": 0.99, "hold": "100 s", "run_up": "9 s", "run_down": "9 s"},
        {"share": 0.25, "load": "0.78 kg", "hold": "200 s"},
    ]
    slower, lighter = (470 * 0.99**2, 9, 100), (2 * (29.77 + (235 - 29.77) * 0.975), 5, 200)
    return document, [(470, 5, 60), slower, lighter, slower]


def integrated_relaxation(stress, strain, seconds, nominal=0):
    """(ln of the stress, ∫ rate dt) of a notch under Norton's and Neuber's laws, numerically."""

    def change(log_time, state):
        now = max(np.exp(state[0]), nominal)
        creep = (now / A) ** N / 3600
        return np.exp(log_time) * np.array(
            [-creep / (stress * strain / now + now / E), damage_rate(now)]
        )

    span, start = (-30, np.log(seconds)), [np.log(stress), 0]
    return solve_ivp(change, span, start, "LSODA", rtol=1e-11, atol=1e-16).y[:, -1]


def relaxing_bucket(load, **operation):
    document = example("swing-bucket", life={"notch_stress": "relaxing"}, operation=operation)
    document["bucket"]["load"] = f"{load} kg"
    result = outputs(document, RELAXATION_OUTPUTS)
    strain = result["bucket.strain_factor"] * result["bucket.nominal_stress"] / 1e6 / E
    return document, result, result["bucket.notch_stress"] / 1e6, strain


@pytest.mark.parametrize(
    ("stress", "hours", "with_hold", "without_hold"),
    [
        (456.12, 5.6581, 169.48, 110_198),
        (470, 1.1518, 34.501, 22_433),
        (490, 0.12600, 3.7741, 2453.9),
        (500, 0.043099, 1.2910, 839.40),
    ],
)
def test_the_table_of_creep_fatigue_lives(stress, hours, with_hold, without_hold):
    runs = [{"run_up": 0, "hold": "1 h", "run_down": 0}, {}, {"hold": 0}]
    lives = [outputs(at_stress(stress, **run), [CREEP])[CREEP] for run in runs]
    assert_allclose(lives, [hours, with_hold, without_hold], rtol=1e-3)


@pytest.mark.parametrize(("ramp", "order"), [("stress", 1), ("speed", 2)])
def test_the_closed_form_integrates_the_damage_law(ramp, order):
    document = at_stress(480, ramp=ramp, hold="0.1 s")
    document["bucket"]["triaxiality"] = 1.1
    document["materials"]["7075-T73"]["creep_fatigue"] = {"critical_damage": 0.02}

    def rate(stress, damage):
        energy = stress**2 * 1.1 / (2 * 70175 * 1.53 * (1 - damage) ** 2)
        return energy**19.2 * (stress / (646 * (1 - damage))) ** 14.7 / 3600

    needed = quad(lambda damage: rate(480, 0) / rate(480, damage), 0, 0.02)[0]
    ramps = 2 * quad(lambda t: rate(480 * (t / 5) ** order, 0), 0, 5, epsabs=0)[0]
    life = outputs(document, [CREEP])[CREEP]
    assert life == pytest.approx(needed / (ramps + 0.1 * rate(480, 0)))


def test_the_summed_law_gives_the_figures_of_the_source():
    def life(hold):
        return outputs(at_stress(470, hold=hold) | {"life": {"damage_law": "summed"}}, [CREEP])[
            CREEP
        ]

    assert life(0) == pytest.approx(71, abs=0.5)
    assert 1 / (1 / life("1 h") - 1 / life(0)) == pytest.approx(5.96, abs=0.005)


def test_the_damage_of_one_block_run_by_run():
    document = at_stress(470)
    document["materials"]["7075-T73"]["creep_fatigue"] = {"critical_damage": 0.2}
    expected, life = integrated_damage([(470, 5, 120)]), outputs(document, [CREEP])[CREEP]
    assert len(expected) - 1 == int(life) == 34
    curve = damage_curve(one(document), np.arange(len(expected)) / life)
    assert_allclose(curve["damage"], expected, rtol=1e-6)
    assert damage_curve(one(document))["damage"][-1] == 0.2


@pytest.mark.parametrize(("ramp", "order"), [("stress", 1), ("speed", 2)])
def test_the_damage_of_a_mix_run_by_run(ramp, order):
    document, runs = mixed_duty(ramp)
    expected, life = integrated_damage(runs, order), outputs(document, [CREEP])[CREEP]
    assert abs(life - (len(expected) - 0.5)) < 1.5
    curve = damage_curve(one(document), np.arange(0, len(expected), 4) / life)
    assert_allclose(curve["damage"], expected[::4], rtol=1e-6)


def test_fatigue_of_a_mix_follows_miner_and_life_comes_in_hours_and_years():
    document, runs = mixed_duty()
    name = "life.fatigue_cycles"
    result = outputs(document, [name, CREEP, "life.running_time", "life.service_time"])
    alone = [outputs(at_stress(stress), [name])[name] for stress, _, _ in runs]
    assert result[name] == pytest.approx(1 / np.mean(1 / np.array(alone)))
    assert result["life.running_time"] == pytest.approx(result[CREEP] * (70 + 2 * 118 + 210) / 4)
    assert result["life.service_time"] == pytest.approx(result[CREEP] / 500 * 365.25 * 86400)


@pytest.mark.parametrize("load", [2.3, 2.5, 3])
def test_a_relaxing_notch_ruptures_when_the_integrated_damage_says(load):
    _, result, stress, strain = relaxing_bucket(load, run_up=0, run_down=0)
    assert integrated_relaxation(stress, strain, 120 * result[CREEP])[1] == pytest.approx(
        1 / (2 * M + N + 1)
    )


@pytest.mark.parametrize("concentration", [1, 1.05, 1.2])
def test_a_notch_relaxes_no_further_than_the_nominal_stress(concentration):
    document = example("swing-bucket", life={"notch_stress": "relaxing"})
    document["operation"] |= {"run_up": 0, "run_down": 0}
    document["bucket"]["concentration"] = concentration
    document["bucket"]["reference"]["stress_loaded"] = "420 MPa"
    result = outputs(document, RELAXATION_OUTPUTS)
    k = 2 * M + N + 1
    start = result["bucket.notch_stress"] / 1e6, result["bucket.strain_factor"] * 420 / E
    assert integrated_relaxation(*start, 120 * result[CREEP], 420)[1] == pytest.approx(1 / k)
    assert 120 * result[CREEP] <= (1 + 1e-9) / (k * damage_rate(420))
    curve = damage_curve(one(document), np.array([0.5]))
    used = integrated_relaxation(*start, 120 * curve["cycles"][0], 420)[1]
    assert curve["damage"][0] == pytest.approx(1 - (1 - k * used) ** (1 / k))


def test_the_published_bucket_relaxes_before_it_ruptures():
    document, result, stress, strain = relaxing_bucket(0.8, run_up=0, run_down=0)
    assert result["life.cycles"] == pytest.approx(14_104, rel=1e-4)
    assert result[CREEP] > 1e30
    curve, k = damage_curve(one(document), np.array([1e-6, 1e-3, 1])), 2 * M + N + 1
    used = np.array(
        [integrated_relaxation(stress, strain, 120 * runs)[1] for runs in curve["cycles"]]
    )
    assert_allclose(curve["damage"], 1 - (1 - k * used) ** (1 / k), rtol=1e-6)
    # Scatter acts on the damage_rate, so a weak enough part fails all the same.
    assert outputs(document, [CREEP], **{"bucket.creep_fatigue_score": [-9]})[CREEP] < 1e3


def test_with_ramps_relaxation_errs_on_the_safe_side():
    _, result, stress, strain = relaxing_bucket(2.5, hold="0.1 s")
    creeping, damaging = (
        0.1 + 2 * quad(lambda t, p=p: (t / 5) ** p, 0, 5)[0] for p in (N, 2 * M + N)
    )
    used = integrated_relaxation(stress, strain, creeping * result[CREEP])[1] * damaging / creeping
    assert 0.3 < used * (2 * M + N + 1) < 1
