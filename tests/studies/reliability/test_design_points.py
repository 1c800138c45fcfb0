"""The likeliest failure is the nearest one, and each sentence about it is true."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.rare_problems import normals
from benchmarks.running import run
from spinward.reports.terminal import terminal_summary

PHI = stats.norm.cdf
# The value of x at which each fails, as a function of z.
CURVES = {
    "waves": lambda z: 4 + np.sin(6 * z),
    "shifted waves": lambda z: 4.5 + 1.5 * np.cos(5 * z + 0.4),
    "a notch": lambda z: 5 - 2.5 * np.exp(-(((z - 1.2) / 0.25) ** 2)),
    "a saddle": lambda z: 5 - 0.5 * (z - 0.1) ** 2,
}


def results_of(margin, names="xz", seed=1, **plan):
    uncertain = dict(zip(names, normals(len(names)), strict=True))
    tables = {"uncertain": uncertain, "reliability": {"failure": "g < 0", **plan}}
    return run(lambda table: {"g": margin(table)}, tables, seed=seed)


def printed(results):
    return str(list(terminal_summary(results)))


@pytest.mark.parametrize("method", ["auto", "form", "subset"])
@pytest.mark.parametrize("name", CURVES)
def test_the_nearest_of_several_local_design_points(name, method):
    curve = CURVES[name]
    z = np.linspace(-6, 6, 120_001)
    distances = np.hypot(z, curve(z))
    results = results_of(lambda t: curve(t.z) - t.x, "xzw", method=method, budget=20_000, cov=0.2)
    first = results.summary["reliability"]["design_points"][0]
    assert first["index"] == pytest.approx(distances.min(), abs=0.005)
    assert first["scores"]["z"] == pytest.approx(z[distances.argmin()], abs=0.03)
    assert first["converged"]


def test_the_probability_under_the_waves():
    summary = results_of(lambda t: CURVES["waves"](t.z) - t.x).summary["reliability"]
    assert summary["probability"] == pytest.approx(3.0094e-4, rel=0.1)
    assert summary["design_points"][0]["index"] == pytest.approx(3.011, abs=0.002)


def test_form_says_that_a_cliff_is_nearer_than_its_design_point():
    results = results_of(lambda t: (5 - t.x).where(t.z < 2.5, -1), method="form")
    first, second = results.summary["reliability"]["design_points"]
    assert (first["index"], second["index"]) == pytest.approx((2.5, 5), abs=0.02)
    assert "nearer-failure-seen" in [caveat.code for caveat in results.caveats]


@pytest.mark.parametrize("method", ["auto", "form"])
def test_unsolved_samples_that_dominate_are_the_likeliest_failure(method):
    results = results_of(lambda t: (5 - t.x).where(t.z < 3), "xzvw", method=method)
    first = results.summary["reliability"]["design_points"][0]
    assert first["index"] == pytest.approx(3, abs=0.02)
    assert first["importance"]["z"] > 0.99
    assert "which cannot be evaluated" in printed(results)
    assert ("count as failures" in " ".join(results.warnings)) == (method == "auto")


@pytest.mark.parametrize("method", ["auto", "form", "monte_carlo", "importance"])
@pytest.mark.parametrize(
    ("margin", "exact"),
    [(lambda t: t.x - 1, PHI(1)), (lambda t: abs(t.x) - 0.2, 2 * PHI(0.2) - 1)],
)
def test_a_design_that_fails_at_its_median_has_no_design_point(margin, exact, method):
    results = results_of(margin, method=method)
    summary = results.summary["reliability"]
    assert (summary["design_points"], summary["fails_at_median"]) == ([], True)
    assert "Likeliest" not in printed(results)
    if method == "form":
        assert summary["probability"] is None
    else:
        assert summary["probability"] == pytest.approx(exact, rel=0.15)
        assert "every input at its median" in printed(results)
        assert "small probability" not in printed(results)
