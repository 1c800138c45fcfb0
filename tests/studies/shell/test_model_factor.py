"""Which model uncertainty factor each candidate gets from burst tests."""

import numpy as np
import pytest

from spinward import load_results
from tests.studies.shell.support import (
    THICKNESSES,
    breach_probability,
    machine_without_life,
    run_shell,
    warning_text,
)
from tests.support import write_csv


def test_a_catalogue_with_costs_burst_tests_and_a_shell_that_does_not_fit(tmp_path):
    rows = [("007", "304", 14, 220, 300), ("b", "S355", 16, 220, 90), ("c", "304", 40, 150, 10)]
    write_csv(tmp_path / "shell.csv", "name,material,thickness [mm],inner_radius [mm],cost", rows)
    tests = [("304", 10, 5000, "held"), ("304", 10, 5600, "breached")] * 3
    write_csv(tmp_path / "b.csv", "material,thickness [mm],speed [rpm],result", tests)
    out = tmp_path / "out"
    run_shell(tmp_path, out=out, materials=None, catalogue="shell.csv", burst_tests="b.csv")
    results = load_results(out)
    summary = results.summary["shell"]
    table = results.shell.set_index("name")

    assert (summary["chosen"]["name"], summary["cheapest"]["name"]) == ("007", "b")
    assert not table["holds"]["c"]
    assert "path" in table["reason"]["c"]

    factor = summary["calibrations"]["304"]
    assert list(table["containment.model_factor"][["007", "b"]]) == [factor["mean"], 1]
    log_std = np.sqrt(np.log1p(factor["cov"] ** 2))
    exact = breach_probability(table["containment.margin"]["007"], log_std)
    assert table["breach_probability"]["007"] == pytest.approx(exact, rel=0.2)

    # The catalogue has the name of the result table, and its copy is not overwritten.
    copy = out / results.summary["inputs"]["catalogue"]["file"]
    assert copy.read_bytes() == (tmp_path / "shell.csv").read_bytes()


def test_breaches_of_one_material_count_against_the_untested(tmp_path):
    tests = [(14, 4700, "breached"), (14, 3500, "held"), (14, 4200, "breached")]
    write_csv(tmp_path / "b.csv", "thickness [mm],speed [rpm],result", tests)
    # With a report, which must also stand where no shell holds and the rotor has no life.
    results = run_shell(
        tmp_path,
        machine_without_life(),
        out=tmp_path / "out",
        materials=["304"],
        thicknesses=THICKNESSES,
        burst_tests="b.csv",
    )
    assert (results.shell["containment.model_factor"] < 0.5).all()
    assert not results.shell["holds"].any()
    assert "promise too much" in warning_text(results, "shell-capacity-overestimated")
