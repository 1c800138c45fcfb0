"""`spinward balance` against known unbalances, and against Beda's closed form."""

import numpy as np
import pytest

from spinward import examples
from spinward.io.spreadsheet.reader import read_table
from spinward.studies.fitting.balancing import amplitude_only, influence_coefficients, run
from spinward.studies.fitting.balancing.trial_runs import REQUIRED_COLUMNS, read_trial_runs
from tests.studies.fitting.rigs import grams, vibration, with_noise
from tests.support import as_json, write_csv

AMPLITUDES = "trial_mass [g],trial_angle [deg],amplitude"
WITH_PHASES = f"{AMPLITUDES},phase [deg]"
TWO_PLANES = f"{WITH_PHASES},amplitude_2,phase_2 [deg],plane"
UNBALANCE = grams(3, 250)
LOWER_UNBALANCE = grams(5, 40)


@pytest.fixture
def balance(spinward, tmp_path):
    """Run the command on a table, and return its JSON, or its error if `code` is not 0."""

    def call(header, rows, *options, code=0):
        table = write_csv(tmp_path / "runs.csv", header, rows)
        printed = spinward("balance", table, "--json", *options, code=code)
        if code:
            assert printed.out == ""
            return printed.err
        return as_json(printed)

    return call


@pytest.fixture
def balance_result(tmp_path):
    """Balance a table without the command, and return the result, whose warnings have codes."""

    def call(header, rows, **options):
        path = write_csv(tmp_path / "runs.csv", header, rows)
        runs = read_trial_runs(read_table(str(path), REQUIRED_COLUMNS))
        return run.balance(runs, relative_error=0.05, **options)

    return call


def vectors(rows):
    """The masses and angles of the JSON, as complex numbers."""
    assert all(0 <= row["angle"] < 2 * np.pi for row in rows)
    return np.array([row["mass"] * np.exp(1j * row["angle"]) for row in rows])


def one_plane(trials, unbalance=UNBALANCE, error=0.0, phase_sign=None):
    """Rows from the solver, for trial masses in (g, deg). With a `phase_sign`, they have phases."""
    trials = [(0, 0), *trials]
    exact = np.array([vibration(unbalance + grams(*trial))[0] * 1e6 for trial in trials])
    readings = with_noise(exact, error, np.random.default_rng(1))
    rows = []
    for trial, reading in zip(trials, readings, strict=True):
        row = [*trial, abs(reading)]
        if phase_sign:
            row.append(phase_sign * np.degrees(np.angle(reading)))
        rows.append(row)
    return rows


def two_planes(error):
    """Rows from the solver, with one trial mass in each plane."""
    random = np.random.default_rng(1)
    rows = []
    for plane, mass, angle in (("", 0, 0), ("top", 4, 0), ("bottom", 6, 90)):
        unbalances = {"": 0, "top": UNBALANCE, "bottom": LOWER_UNBALANCE}
        unbalances[plane] += grams(mass, angle)
        readings = with_noise(vibration(unbalances["top"], unbalances["bottom"]), error, random)
        cells = np.column_stack([abs(readings), np.degrees(np.angle(readings))]).ravel()
        rows.append((mass, angle, *cells, plane))
    return rows


@pytest.mark.parametrize(("a0", "a2", "a3"), [(10, 14, 9), (4, 6, 11), (5, 8, 8), (10, 10.5, 10.5)])
def test_two_runs_give_both_of_the_closed_form(balance, a0, a2, a3):
    a1 = np.sqrt((a2**2 + a3**2) / 2 - a0**2)
    heavy_spot = np.arccos((a2**2 - a3**2) / (4 * a0 * a1))
    result = balance(AMPLITUDES, [(0, 0, a0), (2, 0, a2), (2, 180, a3)])
    expected = -2e-3 * a0 / a1 * np.exp([-1j * heavy_spot, 1j * heavy_spot])
    assert vectors(result["corrections"]) == pytest.approx(expected, rel=1e-6)
    assert result["ambiguous"]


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
    result = balance(AMPLITUDES, one_plane(trials))
    misses = abs(vectors(result["corrections"]) + UNBALANCE)
    assert len(misses) == 2
    assert misses.min() < 1e-8 < 1e-4 < misses.max()
    deciding = result["deciding_run"]
    rows = one_plane([*trials, (1e3 * deciding["mass"], np.degrees(deciding["angle"]))])
    assert rows[-1][2] == pytest.approx(deciding["amplitudes"][misses.argmin()], rel=1e-5)
    assert vectors(balance(AMPLITUDES, rows)["corrections"]) == pytest.approx(
        [-UNBALANCE], rel=1e-6
    )


@pytest.mark.parametrize("angle", range(5, 360, 60))
def test_noisy_amplitudes_recover_the_unbalance(balance, angle):
    unbalance = grams(3, angle)
    result = balance(
        AMPLITUDES, one_plane([(3, 0), (3, 120), (3, 240)], unbalance, 0.02), "--error=2 %"
    )
    (miss,) = abs(vectors(result["corrections"]) + unbalance)
    assert miss < min(0.1 * abs(unbalance), result["corrections"][0]["uncertainty"])
    assert result["misfit"] < 0.06


def test_the_confidence_regions_cover_the_truth_as_often_as_they_say():
    random = np.random.default_rng(2)
    trials = np.array([0, grams(3, 0), grams(3, 120), grams(3, 240)])
    exact = np.array([vibration(UNBALANCE + trial)[0] for trial in trials])
    covered = []
    for _ in range(100):
        readings = with_noise(exact, 0.05, random)
        machine = influence_coefficients.fit(trials[:2, None], readings[:2, None], 0.05)
        (with_phases,) = influence_coefficients.solve(machine).corrections
        amplitudes = amplitude_only.AmplitudeRuns(trials, abs(readings), 0.05)
        (without_phases,) = amplitude_only.solve(amplitudes).corrections
        covered.append(
            [
                abs(correction.mass + UNBALANCE) <= correction.uncertainty < 2 * abs(UNBALANCE)
                for correction in (with_phases, without_phases)
            ]
        )
    assert np.all(np.mean(covered, axis=0) >= 0.9)


def test_noise_that_takes_the_cosine_past_one_is_not_refused(balance_result):
    """The true readings are 10, 15 and 5. These give a cosine of 1.06."""
    result = balance_result(AMPLITUDES, [(0, 0, 10.3), (2, 0, 15.4), (2, 180, 4.8)])
    assert vectors(result.to_json()["corrections"]) == pytest.approx([-4e-3], rel=0.1)
    assert result.warnings[0].code == "balance-candidates-coincide"


def test_runs_nearly_in_line_show_the_rival(spinward, balance, balance_result):
    rows = one_plane([(2, 0), (2, 180), (4, 182)])
    document = balance(AMPLITUDES, rows)
    assert vectors(document["corrections"]) == pytest.approx([-UNBALANCE], rel=1e-6)
    assert vectors(document["rivals"]) == pytest.approx([-UNBALANCE.conjugate()], rel=0.1)
    assert document["corrections"][0]["uncertainty"] > 2 * abs(UNBALANCE.imag)
    assert "do not fix the correction" in spinward("balance", "runs.csv").out
    warnings = balance_result(AMPLITUDES, rows).warnings
    assert "balance-rival-correction" in [warning.code for warning in warnings]


def test_a_light_trial_mass_gives_no_bound(balance, balance_result):
    rows = one_plane([(0.15, 0), (0.15, 120), (0.15, 240)])
    result = balance(AMPLITUDES, rows)
    assert result["corrections"][0]["uncertainty"] is None
    assert "Do not fit" in result["warnings"][0]
    assert balance_result(AMPLITUDES, rows).warnings[0].code == "balance-correction-unbounded"


def test_a_trial_mass_that_is_the_correction(balance):
    result = balance(AMPLITUDES, [(0, 0, 4), (2, 0, 0), (2, 180, 8), (2, 90, 32**0.5)])
    assert vectors(result["corrections"]) == pytest.approx([2e-3], rel=1e-6)


def test_decibels_are_not_taken_for_amplitudes(balance):
    linear = one_plane([(3, 0), (3, 120), (3, 240)])
    rows = [(mass, angle, 20 * np.log10(amplitude)) for mass, angle, amplitude in linear]
    assert vectors(balance(f"{AMPLITUDES} [dB]", rows)["corrections"]) == pytest.approx(
        [-UNBALANCE], 1e-6
    )


@pytest.mark.parametrize(("sign", "option"), [(1, "--lead"), (-1, "--lag")])
@pytest.mark.parametrize(("error", "tolerance"), [(0, 1e-8), (0.02, 0.1)])
def test_one_plane_with_phases(balance, sign, option, error, tolerance):
    result = balance(WITH_PHASES, one_plane([(3, 30)], error=error, phase_sign=sign), option)
    assert vectors(result["corrections"]) == pytest.approx([-UNBALANCE], rel=tolerance)
    assert result["warnings"] == []


def test_the_sign_of_the_phase_is_checked_or_else_gets_a_warning(balance, balance_result):
    warning = balance_result(WITH_PHASES, one_plane([(3, 30)], phase_sign=-1)).warnings[0]
    assert warning.code == "balance-phase-sign-assumed"
    assert "3 g at 70 deg" in warning.text
    assert "use --lag" in balance(
        WITH_PHASES, one_plane([(3, 30), (3, 150)], phase_sign=-1), code=2
    )
    assert balance(WITH_PHASES, one_plane([(3, 30), (3, 150)], phase_sign=1))["warnings"] == []


@pytest.mark.parametrize(("error", "tolerance"), [(0, 1e-8), (0.01, 0.1)])
def test_two_planes(balance, error, tolerance):
    result = balance(TWO_PLANES, two_planes(error), "--lead")["corrections"]
    assert [row["plane"] for row in result] == ["top", "bottom"]
    assert vectors(result) == pytest.approx([-UNBALANCE, -LOWER_UNBALANCE], rel=tolerance)


def test_two_sensors_on_one_plane_give_the_least_squares(balance):
    result = balance(TWO_PLANES, two_planes(0)[:2], "--lead")
    initial = vibration(UNBALANCE, LOWER_UNBALANCE)
    gain = vibration(1e-3, 0) / 1e-3
    best = -np.vdot(gain, initial) / np.vdot(gain, gain)
    assert vectors(result["corrections"]) == pytest.approx([best], rel=1e-8)
    assert result["residual_amplitudes"] == pytest.approx(
        abs(vibration(UNBALANCE + best, LOWER_UNBALANCE))
    )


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
    parts = balance(WITH_PHASES, one_plane([(3, 30)], phase_sign=1), *options)["corrections"][0][
        "split"
    ]
    assert [np.degrees(part["angle"]) for part in parts] == pytest.approx(angles)
    assert vectors(parts).sum() == pytest.approx(-UNBALANCE)
    assert min(part["mass"] for part in parts) > 0


def test_holes_that_cannot_make_the_correction(balance, balance_result):
    rows = one_plane([(3, 30)], phase_sign=1)
    document = balance(WITH_PHASES, rows, "--holes=2")
    assert document["corrections"][0]["split"] == []
    assert "half a turn" in document["warnings"][0]
    result = balance_result(WITH_PHASES, rows, holes=np.array([0, np.pi]))
    assert result.warnings[0].code == "balance-no-split"


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (AMPLITUDES, [(0, 0, 10), (2, 0, 3), (2, 180, 4)], "no unbalance could produce"),
        (AMPLITUDES, [(0, 0, 1), (2, 0, 10), (2, 180, 2)], "no unbalance could produce"),
        (
            AMPLITUDES,
            [(0, 0, 9), (2, 0, 3), (2, 120, 4), (2, 240, 3)],
            "no unbalance could produce",
        ),
        (AMPLITUDES, [(0, 0, 10), (2, 0, 10), (2, 180, 10)], "has no effect"),
        (AMPLITUDES, [(0, 0, 10), (2, 0, 10.1), (2, 120, 9.9), (2, 240, 10)], "has no effect"),
        (AMPLITUDES, [(0, 0, 10), (2, 0, 14), (2, 360, 14)], "in one place only"),
        (AMPLITUDES, [(2, 0, 10), (2, 90, 14), (2, 180, 9)], "cell A2"),
        (AMPLITUDES, [(0, "", 10), (2, "", 14), (2, 180, 9)], "cell B3"),
        (AMPLITUDES, [(0, 0, 10), (2, 0, -14), (2, 180, 9)], "cell C3"),
        (AMPLITUDES, [(0, 0, 0), (2, 0, 0), (2, 180, 0)], "every amplitude is 0"),
        (AMPLITUDES, [(0, 0, 10)], "no run with a trial mass"),
        ("trial_mass [g],trial_angle,amplitude", [(0, 0, 1), (2, 90, 2)], "has no unit"),
        (f"{AMPLITUDES},plane", [(0, 0, 9, ""), (2, 0, 14, 1), (2, 0, 7, 2)], 'a column "phase"'),
        (
            f"{WITH_PHASES},plane",
            [(0, 0, 9, 0, ""), (2, 0, 4, 9, 1), (2, 0, 7, 0, 2)],
            "amplitude_2",
        ),
        (WITH_PHASES, [(0, 0, 10, 40), (2, 0, 10, 40)], "has no effect"),
        (
            WITH_PHASES,
            [(0, 0, 10, 0), (2, 0, 20, 0), (2, 180, 20, 0)],
            "no unbalance could produce",
        ),
        (
            TWO_PLANES,
            [(0, 0, 4, 0, 4, 0, ""), (1, 0, 8, 0, 8, 0, 1), (1, 0, 6, 0, 6, 0, 2)],
            "alike",
        ),
    ],
)
def test_refusals(balance, header, rows, message):
    assert message in balance(header, rows, code=2)


@pytest.mark.parametrize(
    ("name", "truth"),
    [("balance-runs", [UNBALANCE]), ("balance-two-planes", [UNBALANCE, LOWER_UNBALANCE])],
)
def test_the_examples_and_their_reports(spinward, tmp_path, name, truth):
    assert name in spinward("example").out
    spinward("example", name)
    assert (tmp_path / f"{name}.csv").read_bytes() == examples.path(name).read_bytes()
    result = as_json(spinward("balance", f"{name}.csv", "--json", "--holes=8", "--report=a.html"))
    assert vectors(result["corrections"]) == pytest.approx(-np.array(truth), rel=0.1)
    assert "Masses on the rotor" in (tmp_path / "a.html").read_text("utf-8")
