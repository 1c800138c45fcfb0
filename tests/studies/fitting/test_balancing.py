"""`spinward balance` against known unbalances, and against Beda's closed form."""

import numpy as np
import pytest

from spinward import examples
from spinward.studies.fitting.balancing import amplitude_only, influence_coefficients
from tests.studies.fitting.rigs import grams, noisy, vibration
from tests.support import as_json, write_csv

PLAIN = "trial_mass [g],trial_angle [deg],amplitude"
PHASED = f"{PLAIN},phase [deg]"
TWO_PLANES = f"{PHASED},amplitude_2,phase_2 [deg],plane"
HEAVY, LOWER = grams(3, 250), grams(5, 40)


@pytest.fixture
def balance(spinward, tmp_path):
    def call(header, rows, *options, code=0):
        table = write_csv(tmp_path / "runs.csv", header, rows)
        printed = spinward("balance", table, "--json", *options, code=code)
        assert not code or printed.out == ""
        return printed.err if code else as_json(printed)

    return call


def vectors(rows):
    assert all(0 <= row["angle"] < 2 * np.pi for row in rows)
    return np.array([row["mass"] * np.exp(1j * row["angle"]) for row in rows])


def runs(trials, heavy=HEAVY, error=0.0, sign=0):
    """Rows from the solver. With a `sign`, they have phases."""
    trials = [(0, 0), *trials]
    read = [vibration(heavy + grams(*trial))[0] * 1e6 for trial in trials]
    read = noisy(np.array(read), error, np.random.default_rng(1))
    return [
        (*trial, abs(z), *[sign * np.degrees(np.angle(z))] * abs(sign))
        for trial, z in zip(trials, read, strict=True)
    ]


def two_planes(error):
    random, rows = np.random.default_rng(1), []
    for plane, mass, angle in (("", 0, 0), ("top", 4, 0), ("bottom", 6, 90)):
        t = grams(mass, angle)
        z = vibration(HEAVY + t * (plane == "top"), LOWER + t * (plane == "bottom"))
        z = noisy(z, error, random)
        rows.append((mass, angle, *np.c_[abs(z), np.degrees(np.angle(z))].ravel(), plane))
    return rows


@pytest.mark.parametrize(("a0", "a2", "a3"), [(10, 14, 9), (4, 6, 11), (5, 8, 8), (10, 10.5, 10.5)])
def test_two_runs_give_both_of_the_closed_form(balance, a0, a2, a3):
    a1 = np.sqrt((a2**2 + a3**2) / 2 - a0**2)
    heavy = np.arccos((a2**2 - a3**2) / (4 * a0 * a1))
    found = balance(PLAIN, [(0, 0, a0), (2, 0, a2), (2, 180, a3)])
    expected = -2e-3 * a0 / a1 * np.exp([-1j * heavy, 1j * heavy])
    assert vectors(found["corrections"]) == pytest.approx(expected, rel=1e-6)
    assert found["ambiguous"]


@pytest.mark.parametrize(
    "trials",
    [
        [(2.5, 0), (2.5, 180)],
        [(2.5, 0), (2.5, 90)],
        [(2, 35), (4, 200)],
        [(2, 20), (2, 200), (4, 20)],  # On a line through the axis.
        [(2, 60), (4, 0), (2, 300)],  # On a circle through it.
    ],
)
def test_runs_that_cannot_decide_name_one_that_does(balance, trials):
    found = balance(PLAIN, runs(trials))
    misses = abs(vectors(found["corrections"]) + HEAVY)
    assert len(misses) == 2
    assert misses.min() < 1e-8 < 1e-4 < misses.max()
    run = found["deciding_run"]
    rows = runs([*trials, (1e3 * run["mass"], np.degrees(run["angle"]))])
    assert rows[-1][2] == pytest.approx(run["amplitudes"][misses.argmin()], rel=1e-5)
    assert vectors(balance(PLAIN, rows)["corrections"]) == pytest.approx([-HEAVY], rel=1e-6)


@pytest.mark.parametrize("angle", range(5, 360, 60))
def test_noisy_amplitudes_recover_the_unbalance(balance, angle):
    heavy = grams(3, angle)
    found = balance(PLAIN, runs([(3, 0), (3, 120), (3, 240)], heavy, 0.02), "--error=2 %")
    (miss,) = abs(vectors(found["corrections"]) + heavy)
    assert miss < min(0.1 * abs(heavy), found["corrections"][0]["uncertainty"])
    assert found["misfit"] < 0.06


def test_the_uncertainty_holds_as_often_as_it_says():
    random, trials = np.random.default_rng(2), np.array([0, *(grams(3, a) for a in (0, 120, 240))])
    exact, held = np.array([vibration(HEAVY + t)[0] for t in trials]), []
    for _ in range(100):
        z = noisy(exact, 0.05, random)
        (one,), _ = influence_coefficients.corrections(
            influence_coefficients.fit(trials[:2, None], z[:2, None], 0.05)
        )
        found = [one, *amplitude_only.solve(amplitude_only.Runs(trials, abs(z), 0.05)).corrections]
        held.append([abs(each.mass + HEAVY) <= each.uncertainty < abs(HEAVY) * 2 for each in found])
    assert np.all(np.mean(held, axis=0) >= 0.9)


def test_noise_that_takes_the_cosine_past_one_is_not_refused(balance):
    """The true readings are 10, 15 and 5. These give a cosine of 1.06."""
    found = balance(PLAIN, [(0, 0, 10.3), (2, 0, 15.4), (2, 180, 4.8)])
    assert vectors(found["corrections"]) == pytest.approx([-4e-3], rel=0.1)
    assert "fall together" in found["warnings"][0]


def test_runs_nearly_in_line_show_the_rival(balance, spinward):
    found = balance(PLAIN, runs([(2, 0), (2, 180), (4, 182)]))
    assert vectors(found["corrections"]) == pytest.approx([-HEAVY], rel=1e-6)
    assert vectors(found["rivals"]) == pytest.approx([-HEAVY.conjugate()], rel=0.1)
    assert found["corrections"][0]["uncertainty"] > 2 * abs(HEAVY.imag)
    assert "do not fix the correction" in spinward("balance", "runs.csv").out


def test_a_light_trial_mass_gives_no_bound(balance):
    found = balance(PLAIN, runs([(0.15, 0), (0.15, 120), (0.15, 240)]))
    assert found["corrections"][0]["uncertainty"] is None
    assert "Do not fit" in found["warnings"][0]


def test_a_trial_mass_that_is_the_correction(balance):
    found = balance(PLAIN, [(0, 0, 4), (2, 0, 0), (2, 180, 8), (2, 90, 32**0.5)])
    assert vectors(found["corrections"]) == pytest.approx([2e-3], rel=1e-6)


def test_decibels_are_not_taken_for_amplitudes(balance):
    rows = [(m, a, 20 * np.log10(z)) for m, a, z in runs([(3, 0), (3, 120), (3, 240)])]
    assert vectors(balance(f"{PLAIN} [dB]", rows)["corrections"]) == pytest.approx([-HEAVY], 1e-6)


@pytest.mark.parametrize(("sign", "option"), [(1, "--lead"), (-1, "--lag")])
@pytest.mark.parametrize(("error", "within"), [(0, 1e-8), (0.02, 0.1)])
def test_one_plane_with_phases(balance, sign, option, error, within):
    found = balance(PHASED, runs([(3, 30)], error=error, sign=sign), option)
    assert vectors(found["corrections"]) == pytest.approx([-HEAVY], rel=within)
    assert found["warnings"] == []


def test_the_sign_of_the_phase_is_checked_or_else_doubted(balance):
    assert "3 g at 70 deg" in balance(PHASED, runs([(3, 30)], sign=-1))["warnings"][0]
    assert "use --lag" in balance(PHASED, runs([(3, 30), (3, 150)], sign=-1), code=2)
    assert balance(PHASED, runs([(3, 30), (3, 150)], sign=1))["warnings"] == []


@pytest.mark.parametrize(("error", "within"), [(0, 1e-8), (0.01, 0.1)])
def test_two_planes(balance, error, within):
    found = balance(TWO_PLANES, two_planes(error), "--lead")["corrections"]
    assert [row["plane"] for row in found] == ["top", "bottom"]
    assert vectors(found) == pytest.approx([-HEAVY, -LOWER], rel=within)


def test_two_sensors_on_one_plane_give_the_least_squares(balance):
    found = balance(TWO_PLANES, two_planes(0)[:2], "--lead")
    first, gain = vibration(HEAVY, LOWER), vibration(1e-3, 0) / 1e-3
    best = -np.vdot(gain, first) / np.vdot(gain, gain)
    assert vectors(found["corrections"]) == pytest.approx([best], rel=1e-8)
    assert found["residual_amplitudes"] == pytest.approx(abs(vibration(HEAVY + best, LOWER)))


@pytest.mark.parametrize(
    ("options", "angles"),
    [
        (["--holes=8"], [45, 90]),
        (["--holes=4", "--hole=80 deg"], [350, 80]),
        (["--holes=36"], [70]),
        (["--hole=10 deg", "--hole=-220 deg", "--hole=250 deg"], [10, 140]),
    ],
)
def test_a_split_adds_up_to_the_correction(balance, options, angles):
    parts = balance(PHASED, runs([(3, 30)], sign=1), *options)["corrections"][0]["split"]
    assert [np.degrees(part["angle"]) for part in parts] == pytest.approx(angles)
    assert vectors(parts).sum() == pytest.approx(-HEAVY)
    assert min(part["mass"] for part in parts) > 0


def test_holes_that_cannot_make_the_correction(balance):
    found = balance(PHASED, runs([(3, 30)], sign=1), "--holes=2")
    assert found["corrections"][0]["split"] == []
    assert "half a turn" in found["warnings"][0]


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        (PLAIN, [(0, 0, 10), (2, 0, 3), (2, 180, 4)], "no unbalance could produce"),
        (PLAIN, [(0, 0, 1), (2, 0, 10), (2, 180, 2)], "no unbalance could produce"),
        (PLAIN, [(0, 0, 9), (2, 0, 3), (2, 120, 4), (2, 240, 3)], "no unbalance could produce"),
        (PLAIN, [(0, 0, 10), (2, 0, 10), (2, 180, 10)], "has no effect"),
        (PLAIN, [(0, 0, 10), (2, 0, 10.1), (2, 120, 9.9), (2, 240, 10)], "has no effect"),
        (PLAIN, [(0, 0, 10), (2, 0, 14), (2, 360, 14)], "in one place only"),
        (PLAIN, [(2, 0, 10), (2, 90, 14), (2, 180, 9)], "cell A2"),
        (PLAIN, [(0, "", 10), (2, "", 14), (2, 180, 9)], "cell B3"),
        (PLAIN, [(0, 0, 10), (2, 0, -14), (2, 180, 9)], "cell C3"),
        (PLAIN, [(0, 0, 0), (2, 0, 0), (2, 180, 0)], "every amplitude is 0"),
        (PLAIN, [(0, 0, 10)], "no run with a trial mass"),
        ("trial_mass [g],trial_angle,amplitude", [(0, 0, 1), (2, 90, 2)], "has no unit"),
        (f"{PLAIN},plane", [(0, 0, 9, ""), (2, 0, 14, 1), (2, 0, 7, 2)], 'a column "phase"'),
        (f"{PHASED},plane", [(0, 0, 9, 0, ""), (2, 0, 4, 9, 1), (2, 0, 7, 0, 2)], "amplitude_2"),
        (PHASED, [(0, 0, 10, 40), (2, 0, 10, 40)], "has no effect"),
        (PHASED, [(0, 0, 10, 0), (2, 0, 20, 0), (2, 180, 20, 0)], "no unbalance could produce"),
        (
            TWO_PLANES,
            [(0, 0, 4, 0, 4, 0, ""), (1, 0, 8, 0, 8, 0, 1), (1, 0, 6, 0, 6, 0, 2)],
            "alike",
        ),
    ],
)
def test_refusals(balance, header, rows, words):
    assert words in balance(header, rows, code=2)


@pytest.mark.parametrize(
    ("name", "truth"), [("balance-runs", [HEAVY]), ("balance-two-planes", [HEAVY, LOWER])]
)
def test_the_examples_and_their_reports(spinward, tmp_path, name, truth):
    assert name in spinward("example").out
    spinward("example", name)
    assert (tmp_path / f"{name}.csv").read_bytes() == examples.path(name).read_bytes()
    found = as_json(spinward("balance", f"{name}.csv", "--json", "--holes=8", "--report=a.html"))
    assert vectors(found["corrections"]) == pytest.approx(-np.array(truth), rel=0.1)
    assert "Masses on the rotor" in (tmp_path / "a.html").read_text("utf-8")
