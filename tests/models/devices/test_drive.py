"""The drive against closed forms, its own energy balance and a plain integration."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from spinward import InputError, evaluate
from spinward.models.devices.drive.diagram import drive_diagram
from spinward.models.devices.drive.outputs import MODEL
from tests.models.caveat_support import caveats_by_code
from tests.support import build, example, one, oscillator, outputs

I1, I2, SHAFT, TOP = 0.02, 0.3, 900.0, 300.0
# 16 cm³ a turn, between lines of 200 and 400 cm³ that give 1 % in 10 MPa.
FLUID = (16e-6 / (2 * np.pi)) ** 2 * (1 / 200e-6 + 1 / 400e-6) / 1e-9
OIL = {"displacement": "16 cm^3/rev", "supply_compliance": "1 1/GPa"}
OIL |= {"kind": "hydraulic", "supply_volume": "200 cm^3", "return_volume": "400 cm^3"}
LOSSES = {"motor_drag": "0.01 N*m*s/rad", "load_drag": "0.02 N*m*s/rad", "friction": 0.1}
LOSSES |= {"damping": "0.05 N*m*s/rad", "load_torque": "3 N*m"}


def machine(**changes):
    inertias = {"motor_inertia": f"{I1} kg*m^2", "load_inertia": f"{I2} kg*m^2"}
    drive = {"kind": "electric", "torque": "40 N*m", "stiffness": f"{SHAFT} N*m/rad"}
    return oscillator(TOP, 250) | {"drive": drive | inertias | changes}


def test_an_electric_drive_has_the_two_mass_frequency():
    result = outputs(machine())
    frequency = (SHAFT * (I1 + I2) / (I1 * I2)) ** 0.5
    assert result["drive.first_frequency"] == pytest.approx(frequency, rel=1e-12)
    assert result["drive.separation"] == pytest.approx(1 - frequency / 250)
    assert "drive.second_frequency" not in result
    assert "torsional-resonance" in caveats_by_code(machine(stiffness="1400 N*m/rad"), MODEL)


def test_a_hydraulic_drive_has_the_frequencies_of_its_chain():
    matrix = np.array([[FLUID + SHAFT, -SHAFT], [-SHAFT, SHAFT]]) / [[I1], [I2]]
    names = ["drive.first_frequency", "drive.second_frequency"]
    result = outputs(machine(**OIL), names)[names]
    assert list(result) == pytest.approx(np.sort(np.linalg.eigvals(matrix)) ** 0.5, rel=1e-10)


def test_the_shaft_and_the_rotor_give_stiffness_and_inertia():
    document = example("swing-bucket", drive={"kind": "electric", "torque": "9 N*m"})
    document["drive"]["motor"] = "armature"
    material = {"youngs_modulus": "208 GPa", "poisson_ratio": 0.3, "density": "7850 kg/m^3"}
    document["materials"] = {"42CrMo4": material}
    names = ["drive.shaft_stiffness", "drive.run_up_time"]
    stiffness = 80e9 * np.pi / 32 / (0.085 / 0.025**4 + 0.06 / 0.02**4)
    inertia = 0.0265 + 4 * (0.82 * 0.1357**2 + 0.8 * 0.192**2)
    inertia += 7850 * np.pi / 32 * (0.16 * 0.025**4 + 0.06 * 0.02**4)
    expected = stiffness, inertia * 4700 * np.pi / 30 / 9
    assert list(outputs(document, names)[names]) == pytest.approx(expected)
    assert "longer than operation.run_up" in caveats_by_code(document, MODEL)["run-up-too-short"]


def test_the_run_up_with_drag_and_with_a_limit_of_power():
    inertia, name = I1 + I2, "drive.run_up_time"
    dragged = -inertia / 0.13 * np.log(1 - 0.13 * TOP / 40)
    assert outputs(machine(load_drag="0.13 N*m*s/rad"), [name])[name] == pytest.approx(dragged)
    limited = inertia * (100 / 40 + (TOP**2 - 100**2) / 8000)
    assert outputs(machine(power="4 kW"), [name])[name] == pytest.approx(limited)
    assert outputs(machine(load_drag="0.14 N*m*s/rad"), [name])[name] == np.inf
    assert "motor-stalls" in caveats_by_code(machine(load_drag="0.14 N*m*s/rad"), MODEL)


@pytest.mark.parametrize("kind", [{}, OIL], ids=["electric", "hydraulic"])
@pytest.mark.parametrize("size", ["15 rad/s", "300 rad/s"])
def test_the_energy_balance_closes(kind, size):
    diagram = drive_diagram(one(machine(**kind, **LOSSES, speed_step=size)))
    for run in (diagram["speed_step"], diagram["load_step"]):
        spring = run["shaft_torque"] - 0.05 * (run["motor_speed"] - run["load_speed"])
        kinetic = (I1 * run["motor_speed"] ** 2 + I2 * run["load_speed"] ** 2) / 2
        stored = kinetic + spring**2 / SHAFT / 2
        if kind is OIL:
            stored += run["motor_torque"] ** 2 / FLUID / 2
        assert np.ptp(stored) > 1
        assert abs(stored - stored[0] + run["lost"] - run["supplied"]).max() < 1e-6 * np.ptp(stored)
        assert (np.diff(run["lost"]) >= 0).all() or size == "300 rad/s"


@pytest.mark.parametrize("hydraulic", [False, True])
def test_both_steps_are_those_of_a_plain_integration(hydraulic):
    gain = 40 / (0.05 * TOP)

    def needed(speed):
        return (0.01 * speed + 1.1 * (0.02 * speed + 3)) / 0.9

    def run(start, load):
        def rates(_, state):
            w1, w2, spring, oil = state
            pushed = oil if hydraulic else np.clip(needed(TOP) + gain * (TOP - w1), -40, 40)
            passed = spring + 0.05 * (w1 - w2)
            motor = pushed - passed - 0.1 * abs(pushed + passed) * np.sign(w1) - 0.01 * w1
            speeding = motor / I1, (passed - 0.02 * w2 - load) / I2
            return [*speeding, SHAFT * (w1 - w2), FLUID * (TOP - w1)]

        first = [start, start, 0.02 * start + 3, needed(start)]
        w1, w2, spring, _ = solve_ivp(rates, (0, 2), first, t_eval=times, rtol=1e-9, atol=1e-9).y
        return w2, abs(spring + 0.05 * (w1 - w2)).max()

    times = np.linspace(0, 2, 40_001)
    (rising, torque), (dipping, load_torque) = run(0.95 * TOP, 3), run(TOP, 13)
    expected = {
        "drive.speed_step_torque": torque,
        "drive.overshoot": max(rising.max() - TOP, 0) / 15,
        "drive.rise_time": times[np.argmax(rising >= TOP - 1.5)],
        "drive.load_step_torque": load_torque,
        "drive.speed_dip": TOP - dipping.min(),
    }
    result = outputs(machine(**(OIL if hydraulic else {}), **LOSSES), list(expected))[
        list(expected)
    ]
    assert dict(result) == pytest.approx(expected, rel=3e-3, abs=1e-6)


def test_the_ringing_of_a_stiff_shaft_dies_away_in_its_own_time():
    run = drive_diagram(one(machine(stiffness="1e6 N*m/rad", damping="0.6 N*m*s/rad")))[
        "speed_step"
    ]
    rate = 0.6 * (I1 + I2) / (2 * I1 * I2)
    late = run["time"] > 8 / rate
    rigid = run["motor_torque"] * I2 / (I1 + I2)
    assert late.sum() > 100
    assert abs(run["shaft_torque"] - rigid)[late].max() < 0.01 * 40


def test_a_sudden_start_doubles_the_loads_share_of_the_torque():
    torque = outputs(machine(), ["drive.start_torque"])["drive.start_torque"]
    assert torque == pytest.approx(2 * 40 * I2 / (I1 + I2))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kind": "hydraulic"}, "drive.displacement: is missing"),
        ({"supply_volume": "1 l"}, 'drive.supply_volume: has no effect with kind = "electric"'),
        ({"motor": "rotr"}, 'drive.motor: "rotr" is no'),
    ],
)
def test_keys_that_do_not_fit_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        build(machine(**changes))


def test_a_batch_equals_its_designs():
    names, designs = ["drive.peak_torque", "drive.overshoot"], {"drive.motor_inertia": [I1, 0, 1]}
    table = evaluate(build(machine(**OIL, **LOSSES)), designs, names)
    assert "has no inertia" in table["reason"][1]
    assert table[names].iloc[1].isna().all()
    alone = outputs(machine(**OIL, **LOSSES), names)
    assert list(table[names].iloc[0]) == pytest.approx(list(alone[names]))
