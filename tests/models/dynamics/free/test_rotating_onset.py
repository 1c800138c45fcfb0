"""The onset that rotating damping causes: closed forms, the oracle, and both searches."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.free.rotating_onset import followed_onset
from spinward.models.dynamics.free.slow_whirl import swept_onset
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.operability import stability_between
from spinward.models.dynamics.outputs.stability import caveats_between
from spinward.models.dynamics.structure.rotor import gather_rotor
from tests.models.dynamics.damping_oracle import DampingOracle
from tests.models.dynamics.random_machines import (
    KINDS,
    as_document,
    random_machine,
    with_shaft_damping,
)
from tests.models.dynamics.simple_machines import jeffcott
from tests.support import build, example, one, outputs

ONSET = "stability.stable_up_to"
TIME = ("rotating_damping",)
LOSS = ("rotating_loss_factor",)
ALL = (*TIME, *LOSS, "stiffness_damping")


def onset_of(document):
    return outputs(document, [ONSET])[ONSET]


def with_sections(document, **keys):
    return document | {"shaft": [section | keys for section in document["shaft"]]}


@pytest.mark.parametrize("fixed", [5, 40, 400, 3000])
@pytest.mark.parametrize("ratio", [0.1, 1, 4])
def test_a_jeffcott_rotor_turns_unstable_where_the_closed_form_says(fixed, ratio):
    """ωn (1 + cn/cr). The largest damper overdamps it, which no branch can be followed through."""
    document = jeffcott(damping=fixed, rotating_damping=f"{fixed / ratio / 1e5} s")
    assert onset_of(document) == pytest.approx(100 * (1 + ratio), rel=1e-6)


@pytest.mark.parametrize(
    "keys",
    [
        {"rotating_damping": "1e-9 s"},
        {"rotating_damping": "0.0002 s"},
        {"rotating_damping": "0.1 s"},
        {"rotating_loss_factor": 1e-6},
        {"rotating_loss_factor": 0.5},
    ],
)
@pytest.mark.parametrize("name", ["swing-bucket", "pico21"])
def test_with_no_other_damping_the_onset_is_the_first_forward_critical(name, keys):
    undamped = example(name, mounts={"loss_factor": 0})
    critical = outputs(undamped, ["critical.first"])["critical.first"]
    assert onset_of(with_sections(undamped, **keys)) == pytest.approx(critical, rel=1e-5)


@pytest.mark.parametrize(("loss_factor", "expected"), [(0.039, 600), (0.041, 100)])
def test_a_rotating_loss_factor_wins_at_the_critical_or_never(loss_factor, expected):
    """It meets the fixed damper's c ωn/k = 0.04 at every speed above the critical."""
    document = jeffcott(damping=40, rotating_loss_factor=loss_factor)
    assert onset_of(document) == pytest.approx(expected)


def test_damping_in_proportion_to_stiffness_holds_it_off_as_a_fixed_damper_does():
    document = jeffcott(rotating_damping="0.0002 s", stiffness_damping="0.0003 s")
    assert onset_of(document) == pytest.approx(250)


def test_a_seat_alone_can_cause_it():
    """A seat of 100 kN/m on a stiff shaft, whose stiffness damping is the fixed damper."""
    document = jeffcott()
    document["body"][0]["seat"] = {"stiffness": "100 N/mm", "rotating_damping": "0.001 s"}
    assert onset_of(document) == pytest.approx(5000**0.5)
    document["body"][0]["seat"]["stiffness"] = "rigid"
    assert onset_of(document) == 600


@pytest.mark.parametrize(
    "table",
    [
        {"speeds": ["0 rad/s", "1000 rad/s"], "damping": ["40 N*s/m", "40 N*s/m"]},
        {"frequencies": ["0 rad/s", "1000 rad/s"], "damping": ["40 N*s/m", "40 N*s/m"]},
        {"damping_xx": "30 N*s/m", "damping_yy": "30.000001 N*s/m", "damping_xy": "0 N*s/m"},
    ],
)
def test_the_closed_form_holds_on_the_general_routes(table):
    document = jeffcott(rotating_damping="0.0002 s")
    document["bearing"][2] = {"at": "200 mm", **table}
    fixed = 30 if "damping_xx" in table else 40
    assert onset_of(document) == pytest.approx(100 * (1 + fixed / 20), rel=1e-5)


def test_cross_coupling_and_rotating_damping_add_up():
    """q + Ω cr = (cn + cr) ωn."""
    document = jeffcott(damping=40, rotating_damping="0.0002 s")
    document["bearing"][2] |= {"stiffness_xy": "1 N/mm", "stiffness_yx": "-1 N/mm"}
    assert onset_of(document) == pytest.approx((60 * 100 - 1000) / 20, rel=1e-5)


def machine_with_housing(seed, keys, ratio):
    machine = with_shaft_damping(random_machine(seed, "plain"), seed, keys, seats=True)
    machine["housing"] = {"at": 0.05, "mass": 8.0, "diametral_inertia": 0.05}
    machine["mounts"] = {
        **{"at": 0.02, "stiffness": 2e5, "stiffness_yy": ratio * 2e5, "tilt_stiffness": 2e4},
        **{"damping": 10.0, "tilt_damping": 0.0, "loss_factor": 0.01},
    }
    for bearing in machine["bearing"]:
        bearing["loss_factor"] = 0.0
    return machine | {"operation": {"speed": 1500.0}}


@pytest.mark.parametrize("ratio", [1, 1.05])
@pytest.mark.parametrize(("seed", "keys"), [(0, TIME), (4, TIME), (2, LOSS), (0, ALL)])
def test_against_the_oracle_with_a_housing_and_seats(seed, keys, ratio):
    machine = machine_with_housing(seed, keys, ratio)
    expected = DampingOracle(machine).onset(3000.0)
    assert expected < 3000
    # The oracle's complex stiffness puts an onset at a critical speed late by up to η²/8.
    tolerance = 1e-4 if keys == TIME else 5e-3
    assert onset_of(as_document(machine)) == pytest.approx(expected, rel=tolerance)


def both_searches(machine):
    """The followed onset, whether it is proven, and the swept one."""
    top = np.array([2 * machine["operation"]["speed"]])

    def task(system):
        swept = swept_onset(reduce_system(system, top), np.zeros(1), top)
        return (*followed_onset(system, top), swept)

    found = grouped_solve.solve_one(gather_rotor(one(as_document(machine))), top[0], task)
    return [values[0] for values in found]


@pytest.mark.parametrize("kind", KINDS)
def test_following_the_branches_misses_nothing_that_the_dense_sweep_finds(kind):
    results = []
    for seed in range(12):
        keys = (TIME, LOSS, ALL)[seed % 3]
        machine = with_shaft_damping(random_machine(seed, kind), seed, keys, seats=seed % 2)
        results.append(both_searches(machine))
    followed, is_proven, swept = np.transpose(results)
    is_proven = is_proven.astype(bool)
    assert is_proven.all() or kind == "heavily damped"
    assert np.isfinite(swept).any()
    assert (followed[is_proven] <= swept[is_proven] * (1 + 1e-4)).all()
    assert_allclose(followed[is_proven], swept[is_proven], rtol=5e-3)


def test_a_range_that_starts_above_the_onset_is_unstable_from_its_start():
    batch = one(jeffcott(damping=40, rotating_damping="0.0004 s"))
    onsets = [
        stability_between(batch, np.array([low]), np.array([top]), np.array([top])).onset[0]
        for low, top in ((0.0, 0.0), (150.0, 150.0), (150.0, 300.0), (250.0, 250.0))
    ]
    assert_allclose(onsets, [np.inf, np.inf, 200, 250])
    (caveat,) = caveats_between(batch, 250.0, 250.0)
    assert caveat.code == "machine-unstable"
    assert "Rotating damping" in caveat.text


def test_cutting_the_mounts_damping_meets_the_instability_in_every_output_of_running():
    machine = build(with_sections(example("swing-bucket"), rotating_damping="0.0002 s"))
    columns = {
        "mounts.loss_factor": [0.15, 0.01, 0.01],
        "shaft.neck.rotating_damping": [0, 2e-4, 0],
    }
    columns["shaft.motor.rotating_damping"] = columns["shaft.neck.rotating_damping"]
    for name in ("vibration.transmitted_force", "separation.margin", "run_up.peak_displacement"):
        assert np.isnan(evaluate(machine, columns, [name])[name]).tolist() == [False, True, False]


def test_a_design_has_the_same_onset_in_any_batch():
    machine = build(with_sections(example("swing-bucket"), rotating_damping="0.0003 s"))
    columns = {
        "mounts.loss_factor": np.array([0.15, 0.02, 0.4, 0.1]),
        "operation.speed": np.array([490.0, 30, 2000, 90]),
    }
    together = evaluate(machine, columns, [ONSET])[ONSET]
    alone = [
        evaluate(machine, {path: column[[row]] for path, column in columns.items()}, [ONSET])[ONSET]
        for row in range(4)
    ]
    assert_allclose(together, np.ravel(alone), rtol=1e-9)
