"""The auto-balancer against a published check, Honcharov's equation (1) and a plain integration."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from spinward import evaluate
from spinward.models.devices.balancer.diagram import (
    balancing_bands,
    reduced_system,
    release_weights,
)
from spinward.models.devices.balancer.outputs import MODEL
from spinward.models.devices.balancer.simulation import simulate
from spinward.models.devices.balancer.weight_positions import spread_range
from spinward.models.devices.balancer.weights import build_weights
from tests.models.caveat_support import caveats_by_code
from tests.models.dynamics.simple_machines import jeffcott
from tests.support import build, one, oscillator, outputs

BEST_DRAG = 0.13696
# Two weights of 20 g at 50 mm cancel this when they rest 90° apart.
UNBALANCE = 2**0.5 * 1e-3


def planar_rotor(speed=150, drag=BEST_DRAG, low=None, unbalance=UNBALANCE, **changes):
    document = oscillator(speed, low, stiffness="10 N/mm", damping="60 N*s/m")
    document["body"][0]["eccentricity"] = f"{unbalance / 10} m"
    weights = {"kind": "pendulum", "at": 0, "count": 2, "mass": "20 g", "radius": "50 mm"}
    return document | {"balancer": weights | {"drag": f"{drag} N*s/m"} | changes}


def integrate_lagrange(speed, drag, start, times, rolling=1.0):
    """Lagrange's equations of that machine in fixed axes: the orbit, and each weight's angle."""
    m, radius, count = 0.02, 0.05, len(start)

    def rates(time, state):
        (x, y, *angles), (vx, vy, *turning) = state.reshape(2, -1)
        sine, cosine, turning = np.sin(angles), np.cos(angles), np.array(turning)
        mass = np.diag([10 + count * m] * 2 + [rolling * m * radius**2] * count)
        mass[:2, 2:] = m * radius * np.array([-sine, cosine])
        mass[2:, :2] = mass[:2, 2:].T
        pull = UNBALANCE * speed**2 * np.exp(1j * speed * time)
        pull += m * radius * (turning**2 * (cosine + 1j * sine)).sum()
        pull -= 1e4 * (x + 1j * y) + 60 * (vx + 1j * vy)
        forces = [pull.real, pull.imag, *(-drag * radius**2 * (turning - speed))]
        return [vx, vy, *turning, *np.linalg.solve(mass, forces)]

    locked = UNBALANCE + m * radius * np.exp(1j * start).sum()
    z = locked * speed**2 / (1e4 + 60j * speed - (10 + count * m) * speed**2)
    first = [z.real, z.imag, *start, -speed * z.imag, speed * z.real, *[speed] * count]
    y = solve_ivp(rates, times[[0, -1]], first, "DOP853", times, rtol=1e-8, atol=1e-12).y
    return np.hypot(y[0], y[1]), (y[2 : 2 + count] - speed * times).T


@pytest.mark.parametrize(
    ("share", "full", "paper"),
    [
        (0.5, 1.4961, 3.424),
        (1, 3.0989, 6.848),
        (2, 5.1035, 3.424),
        (4, 1.8265, 1.712),
        (10, 0.69013, 0.685),
    ],
)
def test_the_published_check(share, full, paper):
    keys = (
        "decay_rate",
        "paper_decay_rate",
        "paper_best_drag",
        "settling_time",
        "capacity_ratio",
        "balances",
    )
    result = outputs(planar_rotor(drag=share * BEST_DRAG), [f"balancer.{key}" for key in keys])
    assert result["balancer.decay_rate"] == pytest.approx(full, rel=1e-4)
    assert result["balancer.paper_decay_rate"] == pytest.approx(paper, rel=5e-3)
    assert result["balancer.paper_best_drag"] == pytest.approx(BEST_DRAG, rel=5e-3)
    assert result["balancer.settling_time"] == pytest.approx(np.log(20) / full, rel=1e-4)
    assert result["balancer.capacity_ratio"] == pytest.approx(2**0.5)
    assert result["balancer.balances"] == 1


@pytest.mark.parametrize("polar", [0.3, 1.0, 1.6], ids=["long", "spherical", "short"])
@pytest.mark.parametrize(("kind", "rolling"), [("pendulum", 1), ("ball", 1.4), ("roller", 1.5)])
def test_a_rigid_rotor_in_a_housing_gives_equation_1(polar, kind, rolling):
    mass, inertia, k, tilt, offset, d, speed, p = 12, 0.1, 3e4, 500, -0.03, 0.04, 400, 0.3
    m, count, drag = 2e-4, 3, 0.05
    document = oscillator(speed) | {
        "materials": {"stiff": {"youngs_modulus": "1e16 Pa", "density": 0, "poisson_ratio": 0.3}},
        "shaft": [{"length": "200 mm", "diameter": "50 mm", "material": "stiff"}],
        "bearing": [{"at": at, "stiffness": "rigid"} for at in (0, "200 mm")],
        "housing": {"at": "100 mm", "mass": "4 kg", "diametral_inertia": "0.01 kg*m^2"},
        "mounts": {"at": "70 mm", "stiffness": f"{k} N/m", "tilt_stiffness": f"{tilt} N*m/rad"},
        "balancer": {"kind": kind, "at": "140 mm", "count": count, "mass": f"{m} kg", "spread": p},
    }
    document["mounts"] |= {"damping": "1 N*s/m", "tilt_damping": "0.01 N*m*s/rad"}
    document["balancer"] |= {"radius": "50 mm", "drag": f"{drag} N*s/m"}
    inertias = {"diametral_inertia": "0.09 kg*m^2", "polar_inertia": f"{polar * inertia} kg*m^2"}
    document["body"] = [{"at": "100 mm", "mass": "8 kg", **inertias}]

    unit = ((tilt + k * offset**2) / inertia) ** 0.5
    w, d = speed / unit, d * (mass / inertia) ** 0.5
    c_w, k_w = w**2 * (1 - polar) - 1, w**2 - k / (unit**2 * mass)
    coupling = k * offset / (unit**2 * (inertia * mass) ** 0.5)
    shape = (c_w + d**2 * k_w + 2 * d * coupling) / (c_w * k_w - coupling**2)
    m_, b_ = m * count / (2 * rolling * mass), drag / (m * rolling * unit)
    roots = [-(w**4) * shape * m_ * (1 + sign * p) / b_ for sign in (-1, 1)] + [-b_]
    result = outputs(document, ["balancer.paper_decay_rate", "balancer.decay_rate"])
    assert result["balancer.paper_decay_rate"] == pytest.approx(-max(roots) * unit, rel=1e-3)
    # Light weights and a strong drag are where the paper's approximation holds.
    assert result["balancer.decay_rate"] == pytest.approx(-max(roots) * unit, rel=2e-3)


@pytest.mark.parametrize(("kind", "rolling", "count"), [("pendulum", 1, 2), ("ball", 1.4, 3)])
def test_the_simulation_follows_lagranges_equations(kind, rolling, count):
    batch, start = one(planar_rotor(drag=0.4, kind=kind, count=count)), 0.5 + 2.2 * np.arange(count)
    motion = simulate(reduced_system(batch, 150), build_weights(batch), 150, start, 1.5)
    orbit, angles = integrate_lagrange(150, 0.4, start, motion.time, rolling)
    assert abs(motion.angles - angles).max() < 2e-3
    assert abs(abs(motion.deflection) - orbit).max() < 3e-3 * orbit.max()


def test_rotating_damping_that_a_loss_factor_holds_off_does_not_grow_in_the_simulation():
    """Shaft and bearings share the strain: 0.4 of fixed loss meets β (Ω − ω) = 0.32."""
    document = jeffcott(600, rotating_damping="0.0006 s")
    bearing = {"stiffness": "50 N/mm", "loss_factor": 0.4}
    document["bearing"] = [{"at": at, **bearing} for at in (0, "400 mm")]
    document["balancer"] = planar_rotor(drag=5, mass="2 g", at="200 mm")["balancer"]
    batch = one(document)
    motion = simulate(reduced_system(batch, 600), build_weights(batch), 600, np.array([0.5, 2]), 4)
    quarters = np.array_split(np.diff(motion.deflection), 4)
    assert outputs(document, ["stability.margin"])["stability.margin"] > 0
    assert abs(quarters[3]).max() < abs(quarters[0]).max()


@pytest.mark.parametrize(("share", "rate"), [(4, 1.8265), (10, 0.69013)])
def test_the_simulation_decays_at_the_predicted_rate(share, rate):
    result = release_weights(one(planar_rotor(drag=share * BEST_DRAG)), 150)
    late = result["time"] > 0.5 * result["time"][-1]
    slope = np.polyfit(result["time"][late], np.log(result["orbit"][late]), 1)[0]
    assert -slope == pytest.approx(rate, rel=0.02)
    assert sorted(np.degrees(result["angles"][:, -1]) % 360) == pytest.approx([135, 225], abs=0.1)


def test_below_the_critical_the_weights_add_to_the_unbalance():
    document = planar_rotor(speed=20, drag=0.01)
    result, motion = outputs(document), release_weights(one(document), 20)
    assert result["balancer.receptance"] > 0 > result["balancer.decay_rate"]
    assert (result["balancer.balances"], result["balancer.settling_time"]) == (0, np.inf)
    assert motion["orbit"][-1] > 2 * motion["orbit"][0]
    assert "the weights add to the unbalance" in caveats_by_code(document, MODEL)["balancer-fails"]


def test_the_band_starts_above_the_critical_and_where_a_plain_integration_settles():
    (band,) = balancing_bands(one(planar_rotor(drag=0.4)), 300)["bands"]
    assert band["from"] > (1e4 / 10.04) ** 0.5
    assert band["to"] == 300
    start, times = np.radians([136, 225]), np.linspace(0, 12, 200)
    for share, settles in ((0.93, False), (1.07, True)):
        orbit = integrate_lagrange(share * band["from"], 0.4, start, times)[0]
        assert (orbit[-40:].max() < orbit[:40].max() / 2) == settles


def test_the_worst_speed_of_the_running_range_counts():
    names = ["balancer.decay_rate", "balancer.balances"]
    by_speed = evaluate(
        build(planar_rotor(drag=0.4)),
        dict.fromkeys(("operation.speed", "operation.min_speed"), np.linspace(60, 300, 41)),
        names,
    )
    whole = outputs(planar_rotor(300, 0.4, low=60), names)
    assert whole[names[0]] == pytest.approx(by_speed[names[0]].min(), rel=1e-3)
    assert outputs(planar_rotor(300, 0.4, low=25), names)[names[1]] == 0


def test_beyond_capacity_the_rest_of_the_unbalance_is_left():
    document = planar_rotor(unbalance=3e-3)
    result = outputs(document)
    assert (result["balancer.balances"], result["balancer.settling_time"]) == (0, np.inf)
    left = 1e-3 * 150**2 / abs(1e4 + 60j * 150 - 10.04 * 150**2)
    assert result["balancer.displacement"] == pytest.approx(left)
    assert "only 66.7 % of the unbalance" in caveats_by_code(document, MODEL)["balancer-fails"]


def test_no_drag_of_a_fine_scan_beats_the_best():
    drags = {"balancer.drag": np.geomspace(0.1, 1, 400)}
    rates = evaluate(build(planar_rotor()), drags, ["balancer.decay_rate"])["balancer.decay_rate"]
    best = drags["balancer.drag"][rates.argmax()]
    assert outputs(planar_rotor())["balancer.best_drag"] == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("count", [3, 4, 5])
def test_the_spreads_enclose_those_of_random_weights_closely(count):
    angles = np.random.default_rng(count).uniform(0, 2 * np.pi, (20_000, count))
    used, spread = (abs(np.exp(1j * k * angles).mean(axis=1)) for k in (1, 2))
    least, most = spread_range(np.array([count]), used)
    assert (least - 1e-3 <= spread).all()
    assert (spread <= most + 1e-3).all()
    for share in np.arange(0, 1, 0.1):
        assert (most - spread)[(share <= used) & (used < share + 0.1)].min() < 0.03


def test_a_batch_equals_its_designs_and_a_bad_one_stops_no_other():
    machine, names = build(planar_rotor(low=100, drag=0.4)), ["balancer.settling_time"]
    designs = {"balancer.count": [2, 3, 2.5, 4], "balancer.at": [0, 0.01, 0, 0.2]}
    table = evaluate(machine, designs, names)
    assert ["ok", "ok"] == list(table["status"][:2]) != list(table["status"][2:])
    assert table[names[0]][2:].isna().all()
    alone = evaluate(machine, {key: column[1:2] for key, column in designs.items()}, names)
    assert table[names[0]][1] == pytest.approx(alone[names[0]][0])
