"""The `[shell]` study against closed forms."""

import html
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

from spinward import InputError, examples, load_results, run_study
from tests.support import example, outputs, sn_curve, study, with_curve, write_csv, write_study

FACTOR = {"containment.model_factor": {"distribution": "lognormal", "cov": 0.2}}
SPREAD = np.sqrt(np.log1p(0.2**2))
QUICK = {"materials": ["S355"], "failure_probability": 0.01, "risk": 0.003}
STOCK = [f"{t} mm" for t in (6, 8, 10, 12, 14)]


def run(folder, machine=None, uncertain=FACTOR, **shell):
    table = {key: value for key, value in (QUICK | shell).items() if value is not None}
    return run_study(
        study(folder, machine, uncertain=uncertain, shell=table), folder / "out", jobs=1
    )


def breach(margin, spread=SPREAD):
    return stats.norm.cdf((SPREAD**2 / 2 - np.log(margin)) / spread)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """Four buckets of lognormal life, and a lognormal capacity."""
    folder = tmp_path_factory.mktemp("shell")
    run(folder, with_curve(400, sn_curve()), thicknesses=STOCK, materials=["S355", "304"])
    return load_results(folder / "out")


def test_breaches_and_the_lightest_that_holds(plain):
    table, found = plain.shell, plain.summary["shell"]
    wanted = breach(table["containment.margin"])
    errors = np.sqrt(wanted * (1 - wanted) / found["samples"])
    assert (abs(table["breach_probability"] - wanted) < 3.5 * errors + 1e-5).all()
    assert (table["breach_probability_upper"] > table["breach_probability"]).all()
    assert list(table["holds"]) == list(wanted < 0.01)
    assert list(table["chosen"]).index(True) == list(table["holds"]).index(True)
    assert (found["chosen"]["material"], found["chosen"]["containment.thickness"]) == (
        "S355",
        0.012,
    )
    assert found["mass_saved"] == pytest.approx(7850 * np.pi * 0.15 * (0.23**2 - 0.232**2))
    assert table["containment.mass"].is_monotonic_increasing


def test_the_retirement_limit_is_just_under_the_quantile(plain):
    found = plain.summary["shell"]["retirement"]
    wanted = 1e4 * np.exp(0.5 * stats.norm.ppf(1 - 0.99**0.25))
    assert 0.98 * wanted < found["limit"] < wanted
    assert found["probability_in_use_upper"] == pytest.approx(0.01, rel=0.005)


def test_mass_against_the_limit_and_the_scatter(plain):
    worth = plain.summary["shell"]["worth"]
    for row in worth["at_limits"]:
        for name, scale in (("As stated", 0.5), ("Half the scatter", 0.25), ("No scatter", 0)):
            weakest = 1e4 * np.exp(scale * stats.norm.ppf(1 - 0.99**0.25))
            wall = (200 - 29.77) / (200 * (weakest / row["limit"]) ** (1 / 6) - 29.77)
            factor = np.exp(SPREAD * stats.norm.ppf(0.01) - SPREAD**2 / 2)
            design = {"bucket.wall_scale": [wall], "containment.model_factor": factor}
            t = outputs(example("swing-bucket"), ["containment.required_thickness"], **design).iloc[
                0
            ]
            wanted = {"mass": 7850 * np.pi * 0.15 * t * (0.44 + t), "size": wall}
            assert row["cases"][name] == pytest.approx(wanted, rel=2e-3)
    assert len(worth["at_limits"]) == 4


def test_the_risk_curve(plain):
    curve = plain.summary["shell"]["worth"]["risk"]["As stated"]
    for limit, mass in list(zip(curve["limit"], curve["mass"], strict=True))[8::4]:
        fails = 1 - stats.norm.sf(np.log(limit / 1e4) / 0.5) ** 4
        t = brentq(lambda t, m=mass: 7850 * np.pi * 0.15 * t * (0.44 + t) - m, 0, 1)
        margin = outputs(
            example("swing-bucket"), ["containment.margin"], **{"containment.thickness": [t]}
        )
        assert fails * breach(margin.iloc[0]) == pytest.approx(0.003, rel=0.2)


def test_the_risk_is_the_joint_event_and_not_the_product(tmp_path):
    speed = {"operation.speed": {"distribution": "lognormal", "cov": 0.05}}
    machine = with_curve(400, sn_curve(), count=1, concentration=1)
    machine["bucket"]["reference"]["stress_loaded"] = "200 MPa"
    machine["materials"]["7075-T73"]["sn_curve"]["stress"] = "200 MPa"
    found = run(tmp_path, machine, FACTOR | speed, thicknesses=["10 mm"], retirement=2000)
    spread = np.sqrt(np.log1p(0.05**2))

    def joint(z):
        faster = spread * z - spread**2 / 2
        fails = stats.norm.cdf((np.log(0.2) + 12 * faster) / 0.5)
        return stats.norm.pdf(z) * fails * breach(1.4591 * np.exp(-2 * faster))

    row, wanted = found.shell.iloc[0], quad(joint, -8, 8)[0]
    assert row["risk"] == pytest.approx(wanted, rel=0.1)
    fails = found.summary["shell"]["retirement"]["probability_in_use"]
    assert wanted > 2 * fails * row["breach_probability"]
    assert any("fail before the stated 2000 runs" in text for text in found.warnings)


def test_a_catalogue_with_costs_burst_tests_and_a_shell_that_does_not_fit(tmp_path):
    rows = [("007", "304", 14, 220, 300), ("b", "S355", 16, 220, 90), ("c", "304", 40, 150, 10)]
    write_csv(tmp_path / "shell.csv", "name,material,thickness [mm],inner_radius [mm],cost", rows)
    tests = [
        ("304", 10, speed, "held" if speed < 5300 else "breached") for speed in (5000, 5600) * 3
    ]
    write_csv(tmp_path / "b.csv", "material,thickness [mm],speed [rpm],result", tests)
    run(tmp_path, materials=None, catalogue="shell.csv", burst_tests="b.csv")
    results = load_results(tmp_path / "out")
    found, table = results.summary["shell"], results.shell.set_index("name")
    assert (found["chosen"]["name"], found["cheapest"]["name"]) == ("007", "b")
    assert (table["holds"]["c"], "path" in table["reason"]["c"]) == (False, True)
    factor = found["calibrations"]["304"]
    assert list(table["containment.model_factor"][["007", "b"]]) == [factor["mean"], 1]
    spread, margin = np.sqrt(np.log1p(factor["cov"] ** 2)), table["containment.margin"]["007"]
    wanted = stats.norm.cdf((spread**2 / 2 - np.log(margin)) / spread)
    assert table["breach_probability"]["007"] == pytest.approx(wanted, rel=0.2)
    copy = tmp_path / "out" / results.summary["inputs"]["catalogue"]["file"]
    assert copy.read_bytes() == (tmp_path / "shell.csv").read_bytes()


def test_breaches_of_one_material_count_against_the_untested(tmp_path):
    tests = [(12, 4700, "breached"), (12, 3500, "held"), (12, 4200, "breached")]
    write_csv(tmp_path / "b.csv", "thickness [mm],speed [rpm],result", tests)
    machine = example("swing-bucket", bucket={"reference": None})
    results = run(tmp_path, machine, materials=["304"], thicknesses=STOCK, burst_tests="b.csv")
    assert (results.shell["containment.model_factor"] < 0.5).all()
    assert not results.shell["holds"].any()
    assert any("promise too much" in text for text in results.warnings)


def test_without_life_scatter_the_retirement_limit_gets_a_warning(tmp_path):
    plan = QUICK | {"thicknesses": ["12 mm"], "samples": 2000}
    results = run_study(study(tmp_path, life_scatter=False, shell=plan), tmp_path / "out", jobs=1)
    assert results.summary["shell"]["retirement"]["limit"] == 167
    assert any("Real rotors fail much sooner" in text for text in results.warnings)


def test_scatter_of_the_thickness_is_centred_on_each_candidate(tmp_path):
    uncertain = {
        "containment.model_factor": {"distribution": "normal", "std": 0},
        "containment.thickness": {"distribution": "normal", "std": "1 mm"},
    }
    machine = example("swing-bucket", bucket={"reference": None})
    results = run(tmp_path, machine, uncertain, thicknesses=STOCK[:3])
    wanted = stats.norm.cdf(7.3136 - np.array([6, 8, 10]))
    assert_allclose(results.shell["breach_probability"], wanted, rtol=0.1)
    assert any("no retirement limit and no risk basis" in text for text in results.warnings)


def test_a_sample_that_fails_counts_as_a_breach_and_none_holding_exits_with_1(spinward, tmp_path):
    uncertain = FACTOR | {"bucket.load_mismatch": {"distribution": "normal", "std": "2.5 g"}}
    write_study(
        tmp_path, uncertain=uncertain, shell=QUICK | {"thicknesses": ["30 mm"], "samples": 9000}
    )
    printed = spinward("run", "study.toml", "--out=out", code=1)
    assert "No candidate shell stops a lost bucket in 99 % of cases" in printed.err
    assert "count as breaches" in printed.err
    table = load_results(tmp_path / "out").shell
    assert table["breach_probability"][0] == pytest.approx(stats.norm.cdf(-2), abs=0.005)


def test_after_a_search_the_shell_is_that_of_the_recommended_design(tmp_path):
    plan = {
        "variables": {"bucket.wall_scale": {"min": 1.5, "max": 2}},
        "optimize": {"maximize": ["life.cycles"], "population": 4, "generations": 1},
        "shell": QUICK | {"thicknesses": ["20 mm"], "samples": 2000},
    }
    results = run_study(study(tmp_path, **plan), tmp_path / "out", jobs=1)
    design = {path: [value] for path, value in results.recommended.items()}
    wanted = outputs(example("swing-bucket"), ["containment.margin"], **design).iloc[0]
    assert results.summary["shell"]["present"]["containment.margin"] == pytest.approx(wanted)
    assert any("the scatter of containment.model_factor: 15 %" in text for text in results.warnings)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"shell": {"materials": ["S335"]}}, 'shell.materials: "S335" is not in the library. *or'),
        ({"shell": {"thicknesses": [8]}}, "shell.thicknesses: found 8, which has no unit"),
        ({"shell": {"confidence": 99}}, "shell.confidence: found 9900 %"),
        ({"shell": {"samples": 1000}}, "cannot show a probability of 0.0001"),
        ({"shell": {"catalogue": "none.csv"}}, "shell.catalogue: .*none.csv: cannot be read"),
        ({"shell": {"catalogue": "a.csv", "materials": ["304"]}}, "leave out materials"),
        ({"shell": {}, "machine": example("pico21")}, r"needs \[containment\]"),
        (
            {
                "shell": {},
                "uncertain": {
                    "containment.thickness": {
                        "distribution": "uniform",
                        "min": "9 mm",
                        "max": "1 cm",
                    }
                },
            },
            "must be centred on each design",
        ),
    ],
)
def test_refusals(tmp_path, tables, words):
    with pytest.raises(InputError, match=words):
        study(tmp_path, **tables)


@pytest.mark.parametrize(
    ("name", "piece"), [("choose-shell", "bucket"), ("fixed-angle-shell", "sector")]
)
def test_the_examples_pick_a_shell_and_certify_nothing(spinward, tmp_path, name, piece):
    copy = examples.copy(name, tmp_path)[0]
    # The machine's life has its own tests, and takes half of this study's time.
    copy.write_text(copy.read_text("utf-8").replace("samples = 2000", "samples = 100"), "utf-8")
    printed = spinward("run", copy, "--out=out").out
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.count("Plotly.newPlot(  ") >= 6
    page = html.unescape(re.sub(r"<script.*?</script>|<[^>]*>", " ", page, flags=re.DOTALL))
    for text in (printed, page):
        assert f"By the screening model, the lightest candidate that stops a lost {piece}" in text
        assert text.count("IEC 61010-2-020 asks for a burst test") == 1
        assert "for comparison only. It trusts the life model" in text
        assert "does not replace the burst test" in text
        assert not re.search("certif|approved|complies|compliant|is safe", text, re.IGNORECASE)
    assert all(text in page for text in load_results(tmp_path / "out").warnings)
    assert load_results(tmp_path / "out").shell["chosen"].sum() == 1
