"""The response to `[[excitation]]`, against closed forms and a dense solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import spinward
from spinward.errors import InputError
from spinward.models.evaluation import analyze
from tests.models.dynamics.damping_oracle import DampingOracle
from tests.models.dynamics.general_oracle import long_axis
from tests.models.dynamics.random_machines import (
    GENERAL_KINDS,
    as_document,
    general_machine,
    random_machine,
)
from tests.support import build, example, one, oscillator, outputs, warnings_of

pytestmark = pytest.mark.filterwarnings("ignore:The tables of")


def excited(document, **excitation):
    return document | {"excitation": [{"at": 0, "order": 2, "force": "50 N"} | excitation]}


def x_and_y(document, at, speeds, order):
    table = spinward.response(document, at, speeds, order=order)
    return np.array(
        [table[f"{axis}_amplitude"] * np.exp(1j * table[f"{axis}_phase"]) for axis in "xy"]
    )


@pytest.mark.parametrize(("order", "label"), [(2, "2x"), ("1/2", "0.5x"), (7.3, "7.3x")])
@pytest.mark.parametrize("direction", ["forward", "backward", "line"])
@pytest.mark.parametrize("grows", [False, True])
def test_an_oscillator(order, label, direction, grows):
    n = float(label[:-1])
    growth = {"reference_speed": f"{100 / n} rad/s"} if grows else {}
    document = excited(oscillator(damping="200 N*s/m"), order=order, direction=direction, **growth)
    zeta = 0.1
    ratio = 3 * n
    orbit = 5e-4 * ratio ** (2 * grows) / np.hypot(1 - ratio**2, 2 * zeta * ratio)
    expected = {
        "vibration.displacement": orbit,
        "vibration.transmitted_force": orbit * np.hypot(1e5, 200 * 300 * n),
        "vibration.peak_displacement": 5e-4 / (2 * zeta * np.sqrt(1 - zeta**2)),
        "vibration.peak_speed": 100 / n * (1 - 2 * zeta**2) ** (-0.5 if grows else 0.5),
        "separation.margin": 1 - 100 * np.sqrt(1 - zeta**2) / n / 300,
    }
    names = [f"{name}_{label}" for name in expected]
    assert list(outputs(document, names)[names]) == pytest.approx(list(expected.values()), rel=2e-5)


@pytest.mark.parametrize("speed", [20, 300])
def test_a_constant_force_on_heavy_damping_peaks_at_rest(speed):
    found = outputs(excited(oscillator(speed, damping="1800 N*s/m")))
    assert found["vibration.peak_displacement_2x"] == pytest.approx(5e-4)
    assert found["vibration.peak_speed_2x"] == 0


@pytest.mark.parametrize(("direction", "sign"), [("forward", 1), ("backward", -1)])
def test_a_moment_on_a_spinning_disc(direction, sign):
    """The tilt is M / (k − Id ω² ± Ip Ω ω), and the shaft beyond the disc stays straight."""
    document = oscillator(stiffness="rigid", tilt_stiffness="5000 N*m/rad")
    document["body"][0] |= {"diametral_inertia": "0.02 kg*m^2", "polar_inertia": "0.03 kg*m^2"}
    document = excited(
        document, order=3, force=0, moment="2 N*m", phase="30 deg", direction=direction
    )
    tilt = 2 * np.exp(1j * np.pi / 6) / (5000 - 0.02 * 600**2 + sign * 0.03 * 200 * 600)
    expected = 0.1 * tilt * np.array([1, -1j * sign])
    assert_allclose(x_and_y(document, 0.1, [200], 3)[:, 0], expected, rtol=1e-9)


def dense_response(oracle, excitations, speed):
    """x and y at the highest body, and of the force into the frame, at one order."""
    order = excitations[0]["order"]
    bare = oracle.bare
    load = (order == 1) * speed**2 * np.kron([1, -1j], oracle.u)
    for each in excitations:
        angle = each.get("angle", 0)
        orbits = {"forward": [1, -1j], "backward": [1, 1j], "line": [np.cos(angle), np.sin(angle)]}
        vector = np.array([each["force"], each["moment"]]) @ bare.on_shaft(each["at"])
        size = np.exp(1j * each["phase"]) * (speed / each.get("reference_speed", speed)) ** 2
        load = load + size * np.kron(orbits[each["direction"]], vector) @ oracle.to_bare
    frequency = order * speed
    k, d, m = oracle.matrices_at(speed, frequency)
    matrix = k + 1j * frequency * d - frequency**2 * m
    q = oracle.free @ np.linalg.solve(oracle.free.T @ matrix @ oracle.free, oracle.free.T @ load)
    forces = np.array(
        [
            (k + 1j * frequency * c - frequency**2 * m) @ rows @ oracle.to_bare @ q
            for rows, k, c, m in bare.springs(speed, frequency)
        ]
    )
    if bare.rigid_springs:
        reactions = np.linalg.lstsq(oracle.constraints.T, load - matrix @ q)[0]
        forces[bare.rigid_springs] = reactions[: len(bare.constraints)].reshape(2, -1).T
    grounded = [2 * n for n, support in enumerate(bare.supports) if "on" not in support.table]
    in_frame = grounded[-1:] if "mounts" in bare.machine else grounded
    return bare.at(bare.machine["body"][0]["at"], oracle.to_bare @ q), forces[in_frame].sum(axis=0)


def compare_with_dense_solver(machine, order, directions):
    length = machine["body"][0]["at"]
    speed = machine["operation"]["speed"] = 400.0
    excitations = [
        {"at": 0.613 * length, "force": 30.0, "moment": 1.5, "phase": 0.7},
        {"at": length, "force": 10.0, "moment": 0.0, "phase": -2.0, "reference_speed": 300.0},
    ]
    for each, direction in zip(excitations, directions, strict=True):
        each |= {"order": order, "direction": direction}
        each |= {"angle": 0.5} if direction == "line" else {}
    units = {"at": "m", "force": "N", "moment": "N*m", "phase": "rad", "angle": "rad"}
    units["reference_speed"] = "rad/s"
    written = [
        {key: f"{value} {units[key]}" if key in units else value for key, value in each.items()}
        for each in excitations
    ]
    document = as_document(machine) | {"excitation": written}
    node = dict.fromkeys(machine["body"][0], 0.0) | {"at": excitations[0]["at"]}
    node.pop("seat", None)
    oracle = DampingOracle(machine | {"body": [*machine["body"], node]})

    speeds = [11.0, 170.0, speed]
    orbits, forces = zip(*(dense_response(oracle, excitations, at) for at in speeds), strict=True)
    errors = abs(x_and_y(document, length, speeds, order).T - orbits)
    assert (errors < 1e-4 * abs(np.array(orbits)).max(axis=1, keepdims=True)).all()

    label = "" if order == 1 else f"_{order}x"
    keys = ("displacement", "transmitted_force", "peak_displacement", "peak_speed")
    names = [f"vibration.{key}{label}" for key in keys]
    found = outputs(document, names)
    assert found["status"] == "ok", found["reason"]
    expected = [long_axis(orbits[-1]), long_axis(forces[-1])]
    assert_allclose(found[names[:2]].astype(float), expected, rtol=2e-4)
    return oracle, excitations, found[names[2]], found[names[3]]


CASES = [
    (2, ("forward", "forward")),
    (0.43, ("line", "backward")),
    (1, ("line", "forward")),
    (1, ("forward", "forward")),
]


@pytest.mark.parametrize(("order", "directions"), CASES)
@pytest.mark.parametrize("kind", ["flat rotor", "massless shaft", "rigid bearings", *GENERAL_KINDS])
def test_each_kind_of_support_against_a_dense_solver(kind, order, directions):
    seed = 5 if kind in ("cross-coupled", "by speed") else 2  # These are stable.
    machine = general_machine(seed, kind) if kind in GENERAL_KINDS else random_machine(1, kind)
    compare_with_dense_solver(machine, order, directions)


@pytest.mark.parametrize(("order", "directions"), CASES)
@pytest.mark.parametrize(
    "damping",
    [
        {"rotating_damping": 2e-5},
        {"rotating_loss_factor": 0.01},
        {"mass_damping": 20.0, "stiffness_damping": 1e-4},
    ],
    ids=lambda damping: min(damping),
)
def test_the_shaft_s_damping_against_a_dense_solver(damping, order, directions):
    machine = random_machine(1, "rigid bearings")
    machine.pop("housing", None)
    machine.pop("mounts", None)
    machine["shaft"] = [section | damping for section in machine["shaft"]]
    machine["body"][0]["seat"] = {"tilt_stiffness": 3e4, "rotating_damping": 1e-5}
    compare_with_dense_solver(machine, order, directions)


def test_a_long_shaft_against_a_dense_solver():
    machine = random_machine(3, "plain")
    count = 90 // len(machine["shaft"])
    machine["shaft"] = [section | {"elements": count} for section in machine["shaft"]]
    compare_with_dense_solver(machine, 3, ("line", "forward"))


@pytest.mark.parametrize(
    ("machine", "order"),
    [(random_machine(2, "flat rotor"), 5), (general_machine(2, "by frequency"), 2)],
)
def test_the_peak_against_a_fine_sweep(machine, order):
    oracle, excitations, peak, where = compare_with_dense_solver(
        machine, order, ("line", "forward")
    )

    def orbit(speed):
        return long_axis(dense_response(oracle, excitations, speed)[0])

    grid = np.geomspace(1, 400, 300)
    best = np.argmax([orbit(speed) for speed in grid])
    bounds = grid[best - 1], grid[min(best + 1, 299)]
    found = optimize.minimize_scalar(lambda speed: -orbit(speed), bounds=bounds)
    assert (peak, where) == pytest.approx((-found.fun, found.x), rel=2e-4)


def test_the_stress_of_a_shaft_that_carries_the_inertia_of_its_body():
    """At the root of a massless cantilever, the moment is its length times the clamp's force."""
    document = oscillator(stiffness="rigid")
    document["body"][0]["at"] = "100 mm"
    found = outputs(excited(document, at="100 mm", direction="backward"))
    section_modulus = np.pi * 0.02**3 / 32
    expected = 0.1 * found["vibration.transmitted_force_2x"] / section_modulus
    assert found["vibration.bending_stress_2x"] == pytest.approx(expected)


def test_an_excitation_of_order_1_acts_as_the_unbalance_that_it_equals():
    """Also in a life and a balancer. A run-up differs only by the tangential force."""
    for name in ("swing-bucket", "auto-balancer"):
        document = example(name)
        at = document["body"][0]["at"]
        place = {"at": at, "phase": "70 deg"}
        like = place | {"order": 1, "force": "2 N", "reference_speed": "100 rad/s"}
        actual = outputs(document | {"excitation": [like]})
        added = [*document.get("unbalance", []), place | {"amount": "2e-4 kg*m"}]
        expected = outputs(document | {"unbalance": added})
        steady = expected.filter(regex=r"^(vibration|life|bearing|api684|balancer.displacement)")
        assert_allclose(actual[steady.index].astype(float), steady.astype(float), rtol=1e-4)


@pytest.mark.parametrize("direction", ["forward", "backward", "line"])
def test_a_run_up_under_a_constant_force_follows_fresnel_s_integral(direction):
    """Its largest value is 1.1706 times the final amplitude, (F/mω) √(π/2α)."""
    document = excited(oscillator(), order=1, direction=direction)
    document["body"][0]["eccentricity"] = 0
    document["operation"]["run_up"] = "3000 s"
    peak = outputs(document, ["run_up.peak_displacement"])["run_up.peak_displacement"]
    assert peak == pytest.approx(1.1706 * 0.05 * np.sqrt(np.pi / 2 / 0.1), rel=3e-3)


def test_a_line_of_order_1_makes_the_backward_criticals_count():
    line = excited(example("pico21"), order=1, direction="line")
    names = ["critical.count"]
    assert outputs(example("pico21"), names)["critical.count"] == 2
    assert outputs(line, names)["critical.count"] == 5  # Table 2.6 has five below 247 Hz.


def test_a_batch_varies_each_input():
    document = excited(oscillator(damping="200 N*s/m"), name="motor")
    columns = {"excitation.motor.force": [0, 10, 30], "operation.speed": [50, 50, 100]}
    found = spinward.evaluate(build(document), columns, ["vibration.displacement_2x"])
    assert_allclose(found["vibration.displacement_2x"], [0, 10 / 2e4, 30 / np.hypot(3e5, 4e4)])


def test_other_orders_leave_the_other_outputs_alone_and_say_so():
    plain = analyze(one(example("swing-bucket")))
    analysis = analyze(one(excited(example("swing-bucket"), at="75 mm")))
    for name in ("vibration.peak_displacement", "run_up.peak_displacement", "life.shaft_cycles"):
        assert analysis.values[name] == pytest.approx(plain.values[name], rel=1e-9)
    (warning,) = [each for each in analysis.caveats if each.code == "other-orders-left-out"]
    left_out = {"life.machine_cycles", "run_down.peak_speed", "bearing.upper.force"}
    assert left_out <= set(warning.outputs)
    assert "vibration.displacement_2x" not in warning.outputs
    assert all(each.code != warning.code for each in plain.caveats)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"order": 0}, "excitation.1.order"),
        ({"order": "1/0"}, "excitation.1.order"),
        ({"at": "2 m"}, "a position on the shaft"),
        ({"angle": "10 deg"}, 'needs direction = "line"'),
        ({"force": None}, "Give a force, a moment or both"),
    ],
)
def test_bad_input(change, message):
    document = excited(oscillator(), **change)
    document["excitation"] = [{k: v for k, v in document["excitation"][0].items() if v is not None}]
    with pytest.raises(InputError, match=message):
        build(document)


def test_a_table_against_frequency_must_reach_the_order():
    table = {"frequencies": [0, "400 rad/s"], "damping": ["200 N*s/m", "100 N*s/m"]}
    document = oscillator(**table)
    assert "The tables of" not in warnings_of(document)
    assert "The tables of" in warnings_of(excited(document))


def test_an_order_that_the_machine_lacks():
    with pytest.raises(InputError, match=r"no \[\[excitation\]\] of that order.*1, 2"):
        spinward.response(excited(oscillator()), 0, order=3)
