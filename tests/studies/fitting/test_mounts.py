"""`spinward fit-mount` against known mounts, and against Bobyr's (2.98) and (2.99)."""

import tomllib

import numpy as np
import pytest

from spinward.studies.fitting.mounts.run import characterise_mount
from spinward.studies.fitting.mounts.shaker_table import read_shaker_test
from spinward.studies.fitting.mounts.toml_export import MountLayout
from tests.studies.fitting.rigs import MASS, records, rubber, stretch, with_noise
from tests.support import as_json, example, one, outputs, response_at, write_csv

HERTZ = np.geomspace(8, 150, 40)
RATIO = "frequency [Hz],ratio,phase [deg]"
TRANSMISSIBILITY = "frequency [Hz],transmissibility,phase [deg]"
RECORDS = "time [s],base [m/s^2],mass [m/s^2]"


@pytest.fixture
def fit(spinward, tmp_path):
    """Run the command on a table, and return its JSON, or its error if `code` is not 0."""

    def call(header, rows, *options, code=0):
        table = write_csv(tmp_path / "test.csv", header, rows)
        printed = spinward("fit-mount", table, f"--mass={MASS} kg", "--json", *options, code=code)
        return printed.err if code else as_json(printed)

    return call


@pytest.fixture
def fit_result(tmp_path):
    """Fit a table without the command, and return the result, whose warnings have codes."""

    def call(header, rows):
        path = write_csv(tmp_path / "test.csv", header, rows)
        test = read_shaker_test(
            str(path), mass=MASS, phase_is_lag=None, relative_error=0.02, least_coherence=0.9
        )
        return characterise_mount(
            test, tested_count=1, frequencies=[], layout=MountLayout(1), file_name=path.name
        )

    return call


def table_rows(ratios, error=0.0, hertz=HERTZ, sign=-1):
    """Frequencies, amplitudes and phases. With the `sign` −1, the phases are lags."""
    readings = with_noise(ratios, error, np.random.default_rng(1))
    return np.c_[hertz, abs(readings), sign * np.degrees(np.angle(readings))].tolist()


def column(document, key, part="curve"):
    """One key of each row of the JSON's "curve" or "points"."""
    return np.array([row[key] for row in document[part]])


def warning_codes(result):
    return [warning.code for warning in result.warnings]


def pico21_on(block):
    """The Pico 21 on the mounts of a fitted block."""
    mounts = {"tilt_stiffness": "950 N*m/rad"} | tomllib.loads(block)["mounts"]
    return example("pico21") | {"mounts": mounts}


def assert_is_the_rubber(document, stiffness_tolerance, loss_tolerance):
    stiffness, loss_factor = rubber(column(document, "frequency") / (2 * np.pi))
    assert column(document, "stiffness") == pytest.approx(stiffness, rel=stiffness_tolerance)
    assert column(document, "loss_factor") == pytest.approx(loss_factor, rel=loss_tolerance)


@pytest.mark.parametrize("table", [[(20, 1.5, 15)], [(20, 1.5, 15), (25, 6, 70), (35, 2, 165)]])
def test_the_closed_form(fit, fit_result, table):
    hertz, ratio, degrees = np.transpose(table)
    omega = 2 * np.pi * hertz
    lag = np.radians(degrees)
    stiffness = MASS * omega**2 * (ratio + np.cos(lag)) / ratio
    damping = MASS * omega * np.sin(lag) / ratio
    document = fit(RATIO, table)
    for part in ("points", "curve"):
        assert column(document, "stiffness", part) == pytest.approx(stiffness)
        assert column(document, "damping", part) == pytest.approx(damping)
    assert "nothing is smoothed" in document["warnings"][0]
    assert warning_codes(fit_result(RATIO, table))[0] == "mount-few-frequencies"


@pytest.mark.parametrize(("header", "offset"), [(RATIO, 0), (TRANSMISSIBILITY, 1)])
@pytest.mark.parametrize(("sign", "word"), [(-1, "lag"), (1, "lead")])
def test_noisy_ratios_recover_the_mount(fit, header, offset, sign, word):
    document = fit(header, table_rows(stretch(HERTZ) + offset, 0.02, sign=sign))
    assert_is_the_rubber(document, 0.05, 0.2)
    assert f"read as a {word}" in document["notes"][0]
    assert all("damping is not known" in warning for warning in document["warnings"])
    assert list(document["scatter"].values()) == pytest.approx([0.02, 0.02], rel=0.3)


def test_small_readings_that_drown_in_noise_count_less(fit):
    hertz = np.geomspace(1, 100, 60)
    real, imaginary = 0.02 * np.random.default_rng(1).standard_normal((2, 60))
    document = fit(RATIO, table_rows(stretch(hertz) + real + 1j * imaginary, hertz=hertz))
    assert column(document, "left_out", "points")[:20].tolist() == ["vague"] * 20
    stiffness, loss = rubber(column(document, "frequency") / (2 * np.pi))
    assert column(document, "stiffness") == pytest.approx(stiffness, rel=0.05)
    low, high = column(document, "loss_factor_interval").T
    assert np.all((low < loss) & (loss < high))


def test_a_mistake_that_a_mount_could_mimic_gets_a_warning(fit_result):
    hertz = np.geomspace(15, 45, 12)
    warning = fit_result(RATIO, table_rows(1 + stretch(hertz), 0.02, hertz)).warnings[0]
    assert warning.code == "mount-likely-setup-mistake"
    assert "far better if the column held the transmissibility" in warning.text


def test_clean_ratios_recover_it_closely(fit):
    assert_is_the_rubber(fit(RATIO, table_rows(stretch(HERTZ))), 1e-3, 5e-3)


@pytest.mark.parametrize("excitation", ["noise", "sweep", "stepped", "joined"])
def test_noisy_records_recover_the_mount(fit, excitation):
    document = fit(
        RECORDS, np.transpose(records(excitation, 0.02, np.random.default_rng(1))).tolist()
    )
    assert_is_the_rubber(document, 0.05, 0.2)
    low, high = column(document, "frequency")[[0, -1]] / (2 * np.pi)
    assert low < 11 < 80 < high


def test_one_sine_in_two_units(fit):
    times = np.arange(2000) / 2048
    base = np.exp(2j * np.pi * 31.3 * times)
    mass = (base * (1 + stretch([31.3]))).real / 9.80665
    document = fit(
        "time [s],base [m/s^2],mass [g]", np.c_[times.round(4), base.real, mass].tolist()
    )
    assert column(document, "frequency") == pytest.approx(2 * np.pi * 31.3, rel=0.02)
    assert_is_the_rubber(document, 0.005, 0.02)
    assert outputs(pico21_on(document["block"]))["status"] == "ok"


def test_a_constant_mount_comes_out_constant(fit):
    document = fit(RATIO, table_rows(stretch(HERTZ, stiffness="50 N/mm", loss_factor=0.12), 0.02))
    assert document["degrees"] == {"stiffness": 0, "loss_factor": 0}
    assert column(document, "stiffness") == pytest.approx(50e3, rel=0.005)
    assert column(document, "loss_factor") == pytest.approx(0.12, rel=0.05)


def test_a_strong_damper_is_written_as_one(fit):
    document = fit(
        RATIO, table_rows(stretch(HERTZ, stiffness="50 N/mm", damping="120 N*s/m"), 0.01)
    )
    assert column(document, "damping") == pytest.approx(120, rel=0.05)
    assert "loss_factor" not in tomllib.loads(document["block"])["mounts"]
    assert outputs(pico21_on(document["block"]))["status"] == "ok"


def test_a_mount_without_damping(fit_result):
    result = fit_result(RATIO, table_rows(stretch(HERTZ, stiffness="50 N/mm"), 0.01))
    assert column(result.to_json(), "stiffness") == pytest.approx(50e3, rel=0.005)
    assert column(result.to_json(), "loss_factor") == pytest.approx(0, abs=0.005)
    assert warning_codes(result)[-1] == "mount-damping-uncertain"


def test_uninformative_readings_and_outliers_are_left_out(fit):
    hertz = np.r_[0.5, 1, 2, HERTZ]
    table = table_rows(1 + stretch(hertz), 0.02, hertz)
    table[25][1] *= 10
    document = fit(TRANSMISSIBILITY, table)
    reasons = column(document, "left_out", "points")
    assert [*reasons[:3], *np.flatnonzero(reasons == "wild")] == ["vague"] * 3 + [25]
    assert column(document, "frequency").min() > 2 * np.pi * 2
    assert_is_the_rubber(document, 0.05, 0.2)


@pytest.mark.parametrize(
    ("rig_loss", "code"), [(0.2, "mount-outliers-left-out"), (0.4, "mount-correlated-residuals")]
)
def test_a_resonance_of_the_rig_gets_a_warning(fit_result, rig_loss, code):
    rig = 1 + 0.05 / (1 - (HERTZ / 60) ** 2 + 1j * rig_loss)
    assert code in warning_codes(
        fit_result(TRANSMISSIBILITY, table_rows((1 + stretch(HERTZ)) * rig, 0.005))
    )


def test_the_block_gives_a_machine_the_known_mounts(fit, tmp_path):
    """Two mounts are tested together, and the machine stands on three."""
    fit(
        RATIO,
        table_rows(stretch(HERTZ), 0.01),
        "--count=2",
        "--mounts=3",
        "--at=5 mm",
        "--out=m.toml",
    )
    fitted = one(pico21_on((tmp_path / "m.toml").read_text("utf-8")))
    for hertz in (10, 18, 40, 120):
        stiffness, loss_factor = rubber(hertz)
        true_mounts = {
            "at": "5 mm",
            "stiffness": f"{1.5 * stiffness} N/m",
            "tilt_stiffness": "950 N*m/rad",
            "loss_factor": loss_factor,
        }
        known = one(example("pico21") | {"mounts": true_mounts})
        speeds = [2 * np.pi * hertz]
        truth = response_at(known, 0.12, speeds)
        assert response_at(fitted, 0.12, speeds) == pytest.approx(truth, rel=0.03)


def test_an_axial_test_gives_the_tilt_stiffness(fit):
    table = table_rows(stretch(HERTZ, stiffness="50 N/mm", loss_factor=0.1))
    options = ("--mounts=4", "--frequency=10 Hz", "--frequency=100 Hz")
    sideways = tomllib.loads(fit(RATIO, table, *options)["block"])["mounts"]
    block = fit(RATIO, table, *options, "--direction=axial", "--bolt-circle=200 mm")["block"]
    axial = tomllib.loads(block)["mounts"]
    assert "stiffness" not in axial
    assert axial["axial_stiffness"] == ["200 N/mm"] * 2
    assert axial["tilt_stiffness"] == ["1000 N*m/rad"] * 2  # 4 × 50 N/mm × (100 mm)² / 2
    assert outputs(example("pico21") | {"mounts": sideways | axial})["status"] == "ok"


@pytest.mark.parametrize(
    ("header", "change", "options", "message"),
    [
        (RATIO, lambda z: z, ["--lead"], "the other sign"),
        (RATIO, lambda z: 1 + z, [], "held the transmissibility"),
        (TRANSMISSIBILITY, lambda z: z, [], "held the ratio"),
        (TRANSMISSIBILITY, lambda z: -1 - z, [], "pointed the other way"),
        (RATIO, lambda z: -z, [], "pointed the other way"),
        (TRANSMISSIBILITY, lambda z: 1 / (1 + z), [], "exchanged"),
        (TRANSMISSIBILITY, lambda z: 1 + 0 * z, [], "no reading fixes"),
        (RATIO, lambda z: z, ["--frequency=500 Hz"], "allowed: 8 Hz to 150 Hz"),
        (RATIO, lambda z: z, ["--bolt-circle=0.2 m"], "--direction axial"),
        (RATIO, lambda z: z, ["--mass=2"], "has no unit"),
        (RATIO, lambda z: z, ["--mass=0 kg"], "--mass"),
        ("frequency [Hz],gain,phase [deg]", lambda z: z, [], "neither"),
        ("f [Hz],ratio,phase [deg]", lambda z: z, [], "time, base and mass"),
    ],
)
def test_refusals(fit, header, change, options, message):
    assert message in fit(header, table_rows(change(stretch(HERTZ)), 0.01), *options, code=2)


def test_records_that_are_refused(fit):
    times, base, mass = np.array(records("noise", 0.01, np.random.default_rng(1)))[:, :2048]
    for table, message in (
        (np.c_[times, mass, base], "exchanged"),
        (np.c_[times, base, -mass], "pointed the other way"),
        (np.c_[times, base, base[::-1]], "at no frequency"),
        (np.c_[times, base, 0 * base], "never changes"),
        (np.delete(np.c_[times, base, mass], 900, axis=0), "cell A902"),
    ):
        assert message in fit(RECORDS, table.tolist(), code=2)


def test_the_example_and_its_report(spinward, tmp_path):
    spinward("example", "shaker-test")
    printed = spinward("fit-mount", "shaker-test.csv", "--mass=2 kg", "--json", "--report=a.html")
    assert_is_the_rubber(as_json(printed), 0.05, 0.2)
    assert "For the machine file" in (tmp_path / "a.html").read_text("utf-8")
