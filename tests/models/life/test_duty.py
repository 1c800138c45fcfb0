"""Mixes of runs, relaxation and the damage curve, against integrations of the damage equation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from spinward import InputError, evaluate
from spinward.models.life.damage_curve import damage_curve
from tests.support import at_stress, build, example, one, outputs, warnings_of

CREEP = "life.creep_fatigue_cycles"
E, L, A, N, M = 70175, 1.53, 646, 14.7, 19.2


def rate(stress, damage=0.0):
    """dD/dt in a second, as the source prints it."""
    energy = stress**2 / (2 * E * L * (1 - damage) ** 2)
    return energy**M * (stress / (A * (1 - damage))) ** N / 3600


def damages(runs, order=1, critical=0.2):
    """D after each of these runs, (stress, ramp, hold), repeated until it reaches `critical`."""

    def ruptures(time, damage):
        return damage[0] - critical

    ruptures.terminal, found = True, [0.0]
    while True:
        for stress, ramp, hold in runs:
            damage = found[-1]
            for span, share in (
                (ramp, lambda t, ramp=ramp: (t / ramp) ** order),
                (hold, lambda t: 1),
                (ramp, lambda t, ramp=ramp: (1 - t / ramp) ** order),
            ):
                solved = solve_ivp(
                    lambda t, d, s=stress, f=share: [rate(s * f(t), min(d[0], critical))],
                    (0, span),
                    [damage],
                    rtol=1e-9,
                    atol=1e-14,
                    max_step=span / 10,
                    events=ruptures,
                )
                if solved.status == 1:
                    return np.array(found)
                damage = solved.y[0, -1]
            found.append(damage)


def mix(ramp="stress"):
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


def test_the_damage_of_one_block_run_by_run():
    document = at_stress(470)
    document["materials"]["7075-T73"]["creep_fatigue"] = {"critical_damage": 0.2}
    wanted, life = damages([(470, 5, 120)]), outputs(document, [CREEP])[CREEP]
    assert len(wanted) - 1 == int(life) == 34
    curve = damage_curve(one(document), np.arange(len(wanted)) / life)
    assert_allclose(curve["damage"], wanted, rtol=1e-6)
    assert damage_curve(one(document))["damage"][-1] == 0.2


@pytest.mark.parametrize(("ramp", "order"), [("stress", 1), ("speed", 2)])
def test_the_damage_of_a_mix_run_by_run(ramp, order):
    document, runs = mix(ramp)
    wanted, life = damages(runs, order), outputs(document, [CREEP])[CREEP]
    assert abs(life - (len(wanted) - 0.5)) < 1.5
    curve = damage_curve(one(document), np.arange(0, len(wanted), 4) / life)
    assert_allclose(curve["damage"], wanted[::4], rtol=1e-6)


def test_fatigue_of_a_mix_follows_miner_and_life_comes_in_hours_and_years():
    document, runs = mix()
    found, name = outputs(document), "life.fatigue_cycles"
    alone = [outputs(at_stress(stress), [name])[name] for stress, _, _ in runs]
    assert found[name] == pytest.approx(1 / np.mean(1 / np.array(alone)))
    assert found["life.running_time"] == pytest.approx(found[CREEP] * (70 + 2 * 118 + 210) / 4)
    assert found["life.service_time"] == pytest.approx(found[CREEP] / 500 * 365.25 * 86400)


@pytest.mark.parametrize("notch", ["constant", "relaxing"])
def test_splitting_a_run_or_adding_one_without_a_share_changes_nothing(notch):
    plain = example("swing-bucket", life={"notch_stress": notch}, bucket={"load": "2.5 kg"})
    split = plain | {"duty": [{"share": 0.3}, {"share": 0.7}, {"share": 0, "load": "9 kg"}]}
    wanted = outputs(plain, [CREEP])[CREEP]
    assert outputs(split, [CREEP])[CREEP] == pytest.approx(wanted)
    assert 0 < wanted < 1e6


def test_the_shell_is_judged_on_the_worst_run():
    heavy = {"share": 0.5, "speed": "4000 rpm", "load": "2 kg"}
    found = outputs(example("swing-bucket", duty=[{"share": 0.5}, heavy]))
    moment = (0.82 * 0.1357 + 2 * 0.192) * 4000 * np.pi / 30
    assert found["containment.energy"] == pytest.approx(moment**2 / 2 / 2.82)


def relaxed(stress, strain, seconds, nominal=0):
    """(ln of the stress, ∫ rate dt) of a notch under Norton's and Neuber's laws, numerically."""

    def change(log_time, state):
        now = max(np.exp(state[0]), nominal)
        creep = (now / A) ** N / 3600
        return np.exp(log_time) * np.array([-creep / (stress * strain / now + now / E), rate(now)])

    span, start = (-30, np.log(seconds)), [np.log(stress), 0]
    return solve_ivp(change, span, start, "LSODA", rtol=1e-11, atol=1e-16).y[:, -1]


def relaxing(load, **operation):
    document = example("swing-bucket", life={"notch_stress": "relaxing"}, operation=operation)
    document["bucket"]["load"] = f"{load} kg"
    found = outputs(document)
    strain = found["bucket.strain_factor"] * found["bucket.nominal_stress"] / 1e6 / E
    return document, found, found["bucket.notch_stress"] / 1e6, strain


@pytest.mark.parametrize("load", [2.3, 2.5, 3])
def test_a_relaxing_notch_ruptures_when_the_integrated_damage_says(load):
    _, found, stress, strain = relaxing(load, run_up=0, run_down=0)
    assert relaxed(stress, strain, 120 * found[CREEP])[1] == pytest.approx(1 / (2 * M + N + 1))


@pytest.mark.parametrize("concentration", [1, 1.05, 1.2])
def test_a_notch_relaxes_no_further_than_the_nominal_stress(concentration):
    document = example("swing-bucket", life={"notch_stress": "relaxing"})
    document["operation"] |= {"run_up": 0, "run_down": 0}
    document["bucket"]["concentration"] = concentration
    document["bucket"]["reference"]["stress_loaded"] = "420 MPa"
    found, k = outputs(document), 2 * M + N + 1
    start = found["bucket.notch_stress"] / 1e6, found["bucket.strain_factor"] * 420 / E
    assert relaxed(*start, 120 * found[CREEP], 420)[1] == pytest.approx(1 / k)
    assert 120 * found[CREEP] <= (1 + 1e-9) / (k * rate(420))
    curve = damage_curve(one(document), np.array([0.5]))
    used = relaxed(*start, 120 * curve["cycles"][0], 420)[1]
    assert curve["damage"][0] == pytest.approx(1 - (1 - k * used) ** (1 / k))


def test_the_published_bucket_relaxes_before_it_ruptures():
    document, found, stress, strain = relaxing(0.8, run_up=0, run_down=0)
    assert found["life.cycles"] == pytest.approx(14_104, rel=1e-4)
    assert found[CREEP] > 1e30
    curve, k = damage_curve(one(document), np.array([1e-6, 1e-3, 1])), 2 * M + N + 1
    used = np.array([relaxed(stress, strain, 120 * runs)[1] for runs in curve["cycles"]])
    assert_allclose(curve["damage"], 1 - (1 - k * used) ** (1 / k), rtol=1e-6)
    # Scatter acts on the rate, so a weak enough part fails all the same.
    assert outputs(document, [CREEP], **{"bucket.creep_fatigue_score": [-9]})[CREEP] < 1e3


def test_with_ramps_relaxation_errs_on_the_safe_side():
    _, found, stress, strain = relaxing(2.5, hold="0.1 s")
    creeping, damaging = (
        0.1 + 2 * quad(lambda t, p=p: (t / 5) ** p, 0, 5)[0] for p in (N, 2 * M + N)
    )
    used = relaxed(stress, strain, creeping * found[CREEP])[1] * damaging / creeping
    assert 0.3 < used * (2 * M + N + 1) < 1


def test_a_duty_follows_the_operation_through_a_batch():
    document = example("swing-bucket", duty=[{"share": 1, "speed_share": "50 %"}])
    speeds = np.array([600.0, 900.0])
    found = evaluate(build(document), {"operation.speed": speeds}, [CREEP])[CREEP]
    plain = evaluate(build(example("swing-bucket")), {"operation.speed": speeds / 2}, [CREEP])
    assert_allclose(found, plain[CREEP])
    assert "below operation.min_speed" in warnings_of(document)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"duty": [{"share": 70}]}, "duty.1.share: found 7000 %"),
        ({"duty": [{"share": 0}]}, "more than 0 in some"),
        ({"duty": [{"share": 1, "load": "1 kg", "load_share": 1}]}, "both load and load_share"),
        ({"duty": [{"share": 1, "load": "1 kg"}], "bucket": None}, "needs a .bucket. or a .disc."),
        ({"life": {"notch_stress": "relaxing", "damage_law": "summed"}}, 'needs the damage_law "c'),
        ({"life": {"notch_rule": "nueber"}}, "expected 'makhutov', 'neuber' or 'glinka'"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        build(example("swing-bucket", **changes))
