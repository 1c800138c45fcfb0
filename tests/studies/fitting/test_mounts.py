"""`spinward fit-mount` against known mounts, and against Bobyr's (2.98) and (2.99)."""

import tomllib

import numpy as np
import pytest

from tests.studies.fitting.rigs import MASS, noisy, records, rubber, stretch
from tests.support import as_json, example, one, outputs, response_at, write_csv

HERTZ = np.geomspace(8, 150, 40)
RATIO, ABSOLUTE = (f"frequency [Hz],{name},phase [deg]" for name in ("ratio", "transmissibility"))
RECORDS = "time [s],base [m/s^2],mass [m/s^2]"


@pytest.fixture
def fit(spinward, tmp_path):
    def call(header, rows, *options, code=0):
        table = write_csv(tmp_path / "test.csv", header, rows)
        printed = spinward("fit-mount", table, f"--mass={MASS} kg", "--json", *options, code=code)
        return printed.err if code else as_json(printed)

    return call


def rows(values, error=0.0, hertz=HERTZ, sign=-1):
    read = noisy(values, error, np.random.default_rng(1))
    return np.c_[hertz, abs(read), sign * np.degrees(np.angle(read))].tolist()


def column(found, key, part="curve"):
    return np.array([row[key] for row in found[part]])


def assert_is_the_rubber(found, stiffness, loss):
    truth = rubber(column(found, "frequency") / (2 * np.pi))
    assert column(found, "stiffness") == pytest.approx(truth[0], rel=stiffness)
    assert column(found, "loss_factor") == pytest.approx(truth[1], rel=loss)


@pytest.mark.parametrize("table", [[(20, 1.5, 15)], [(20, 1.5, 15), (25, 6, 70), (35, 2, 165)]])
def test_the_closed_form(fit, table):
    hertz, ratio, degrees = np.transpose(table)
    omega, lag, found = 2 * np.pi * hertz, np.radians(degrees), fit(RATIO, table)
    for part in ("points", "curve"):
        stiffness = MASS * omega**2 * (ratio + np.cos(lag)) / ratio
        assert column(found, "stiffness", part) == pytest.approx(stiffness)
        assert column(found, "damping", part) == pytest.approx(MASS * omega * np.sin(lag) / ratio)
    assert "nothing is smoothed" in found["warnings"][0]


@pytest.mark.parametrize(("header", "offset"), [(RATIO, 0), (ABSOLUTE, 1)])
@pytest.mark.parametrize(("sign", "word"), [(-1, "lag"), (1, "lead")])
def test_noisy_ratios_recover_the_mount(fit, header, offset, sign, word):
    found = fit(header, rows(stretch(HERTZ) + offset, 0.02, sign=sign))
    assert_is_the_rubber(found, 0.05, 0.2)
    assert f"read as a {word}" in found["notes"][0]
    assert all("damping is not known" in each for each in found["warnings"])
    assert list(found["scatter"].values()) == pytest.approx([0.02, 0.02], rel=0.3)


def test_small_readings_that_drown_in_noise_count_less(fit):
    hertz = np.geomspace(1, 100, 60)
    real, imaginary = 0.02 * np.random.default_rng(1).standard_normal((2, 60))
    found = fit(RATIO, rows(stretch(hertz) + real + 1j * imaginary, hertz=hertz))
    assert column(found, "left_out", "points")[:20].tolist() == ["vague"] * 20
    stiffness, loss = rubber(column(found, "frequency") / (2 * np.pi))
    assert column(found, "stiffness") == pytest.approx(stiffness, rel=0.05)
    low, high = column(found, "loss_factor_interval").T
    assert np.all((low < loss) & (loss < high))


def test_a_mistake_that_a_mount_could_mimic_gets_a_warning(fit):
    hertz = np.geomspace(15, 45, 12)
    found = fit(RATIO, rows(1 + stretch(hertz), 0.02, hertz))
    assert "far better if the column held the transmissibility" in found["warnings"][0]


def test_clean_ratios_recover_it_closely(fit):
    assert_is_the_rubber(fit(RATIO, rows(stretch(HERTZ))), 1e-3, 5e-3)


@pytest.mark.parametrize("kind", ["noise", "sweep", "stepped", "joined"])
def test_noisy_records_recover_the_mount(fit, kind):
    found = fit(RECORDS, np.transpose(records(kind, 0.02, np.random.default_rng(1))).tolist())
    assert_is_the_rubber(found, 0.05, 0.2)
    low, high = column(found, "frequency")[[0, -1]] / (2 * np.pi)
    assert low < 11 < 80 < high


def test_one_sine_in_two_units(fit):
    times = np.arange(2000) / 2048
    base = np.exp(2j * np.pi * 31.3 * times)
    mass = (base * (1 + stretch([31.3]))).real / 9.80665
    found = fit("time [s],base [m/s^2],mass [g]", np.c_[times.round(4), base.real, mass].tolist())
    assert column(found, "frequency") == pytest.approx(2 * np.pi * 31.3, rel=0.02)
    assert_is_the_rubber(found, 0.005, 0.02)
    assert outputs(machine(found["block"]))["status"] == "ok"


def test_a_constant_mount_comes_out_constant(fit):
    found = fit(RATIO, rows(stretch(HERTZ, stiffness="50 N/mm", loss_factor=0.12), 0.02))
    assert found["degrees"] == {"stiffness": 0, "loss_factor": 0}
    assert column(found, "stiffness") == pytest.approx(50e3, rel=0.005)
    assert column(found, "loss_factor") == pytest.approx(0.12, rel=0.05)


def test_a_strong_damper_is_written_as_one(fit):
    found = fit(RATIO, rows(stretch(HERTZ, stiffness="50 N/mm", damping="120 N*s/m"), 0.01))
    assert column(found, "damping") == pytest.approx(120, rel=0.05)
    assert "loss_factor" not in tomllib.loads(found["block"])["mounts"]
    assert outputs(machine(found["block"]))["status"] == "ok"


def test_a_mount_without_damping(fit):
    found = fit(RATIO, rows(stretch(HERTZ, stiffness="50 N/mm"), 0.01))
    assert column(found, "stiffness") == pytest.approx(50e3, rel=0.005)
    assert column(found, "loss_factor") == pytest.approx(0, abs=0.005)
    assert "damping is not known" in found["warnings"][-1]


def test_points_that_say_nothing_or_are_wild_are_left_out(fit):
    hertz = np.r_[0.5, 1, 2, HERTZ]
    table = rows(1 + stretch(hertz), 0.02, hertz)
    table[25][1] *= 10
    found = fit(ABSOLUTE, table)
    reasons = column(found, "left_out", "points")
    assert [*reasons[:3], *np.flatnonzero(reasons == "wild")] == ["vague"] * 3 + [25]
    assert column(found, "frequency").min() > 2 * np.pi * 2
    assert_is_the_rubber(found, 0.05, 0.2)


@pytest.mark.parametrize(("loss", "words"), [(0.2, "far off the curve"), (0.4, "stray")])
def test_a_resonance_of_the_rig_gets_a_warning(fit, loss, words):
    rig = 1 + 0.05 / (1 - (HERTZ / 60) ** 2 + 1j * loss)
    assert words in "".join(fit(ABSOLUTE, rows((1 + stretch(HERTZ)) * rig, 0.005))["warnings"])


def machine(block):
    mounts = {"tilt_stiffness": "950 N*m/rad"} | tomllib.loads(block)["mounts"]
    return example("pico21") | {"mounts": mounts}


def test_the_block_gives_a_machine_the_known_mounts(fit, tmp_path):
    """Two mounts are tested together, and the machine stands on three."""
    fit(RATIO, rows(stretch(HERTZ), 0.01), "--count=2", "--mounts=3", "--at=5 mm", "--out=m.toml")
    fitted, known = (machine((tmp_path / "m.toml").read_text("utf-8")) for _ in range(2))
    for hertz in (10, 18, 40, 120):
        stiffness, loss = rubber(hertz)
        known["mounts"] = {"at": "5 mm", "tilt_stiffness": "950 N*m/rad", "loss_factor": loss}
        known["mounts"]["stiffness"] = f"{1.5 * stiffness} N/m"
        found, truth = (response_at(one(m), 0.12, [2 * np.pi * hertz]) for m in (fitted, known))
        assert found == pytest.approx(truth, rel=0.03)


def test_an_axial_test_gives_the_tilt_stiffness(fit):
    table = rows(stretch(HERTZ, stiffness="50 N/mm", loss_factor=0.1))
    options = ("--mounts=4", "--frequency=10 Hz", "--frequency=100 Hz")
    sideways = tomllib.loads(fit(RATIO, table, *options)["block"])["mounts"]
    block = fit(RATIO, table, *options, "--direction=axial", "--bolt-circle=200 mm")["block"]
    axial = tomllib.loads(block)["mounts"]
    assert "stiffness" not in axial
    assert axial["axial_stiffness"] == ["200 N/mm"] * 2
    assert axial["tilt_stiffness"] == ["1000 N*m/rad"] * 2  # 4 × 50 N/mm × (100 mm)² / 2
    assert outputs(example("pico21") | {"mounts": sideways | axial})["status"] == "ok"


@pytest.mark.parametrize(
    ("header", "change", "options", "words"),
    [
        (RATIO, lambda z: z, ["--lead"], "the other sign"),
        (RATIO, lambda z: 1 + z, [], "held the transmissibility"),
        (ABSOLUTE, lambda z: z, [], "held the ratio"),
        (ABSOLUTE, lambda z: -1 - z, [], "pointed the other way"),
        (RATIO, lambda z: -z, [], "pointed the other way"),
        (ABSOLUTE, lambda z: 1 / (1 + z), [], "exchanged"),
        (ABSOLUTE, lambda z: 1 + 0 * z, [], "no reading fixes"),
        (RATIO, lambda z: z, ["--frequency=500 Hz"], "allowed: 8 Hz to 150 Hz"),
        (RATIO, lambda z: z, ["--bolt-circle=0.2 m"], "--direction axial"),
        (RATIO, lambda z: z, ["--mass=2"], "has no unit"),
        (RATIO, lambda z: z, ["--mass=0 kg"], "--mass"),
        ("frequency [Hz],gain,phase [deg]", lambda z: z, [], "neither"),
        ("f [Hz],ratio,phase [deg]", lambda z: z, [], "time, base and mass"),
    ],
)
def test_refusals(fit, header, change, options, words):
    assert words in fit(header, rows(change(stretch(HERTZ)), 0.01), *options, code=2)


def test_records_that_are_refused(fit):
    times, base, mass = (each[:2048] for each in records("noise", 0.01, np.random.default_rng(1)))
    for table, words in (
        (np.c_[times, mass, base], "exchanged"),
        (np.c_[times, base, -mass], "pointed the other way"),
        (np.c_[times, base, base[::-1]], "at no frequency"),
        (np.c_[times, base, 0 * base], "never changes"),
        (np.delete(np.c_[times, base, mass], 900, axis=0), "cell A902"),
    ):
        assert words in fit(RECORDS, table.tolist(), code=2)


def test_the_example_and_its_report(spinward, tmp_path):
    spinward("example", "shaker-test")
    printed = spinward("fit-mount", "shaker-test.csv", "--mass=2 kg", "--json", "--report=a.html")
    assert_is_the_rubber(as_json(printed), 0.05, 0.2)
    assert "For the machine file" in (tmp_path / "a.html").read_text("utf-8")
