"""The summaries that a notebook shows."""

import pandas as pd
import pytest

from spinward import examples, load_machine, load_results, load_study, run_study
from tests.support import example

MARKUP = "<i>mine</i>"


def test_a_machine_shows_its_main_values():
    html = load_machine(examples.path("swing-bucket"))._repr_html_()
    assert all(words in html for words in ("4700 rpm", "shaft.neck", "S355", "10 mm"))


@pytest.mark.parametrize("name", ["pico21", "fixed-angle", "bench-centrifuge", "shaped-rotor"])
def test_every_kind_of_machine_has_a_summary(name):
    assert "operation.speed" in load_machine(examples.path(name))._repr_html_()


def test_a_study_and_its_results_show_their_findings_and_keep_names_as_text():
    machine = example("swing-bucket") | {"name": MARKUP}
    machine["bearing"][0]["name"] = MARKUP
    catalogue = pd.DataFrame({"name": [MARKUP, "b"], "containment.thickness": [0.002, 0.003]})
    study = load_study(
        {
            "name": MARKUP,
            "machine": machine,
            "variables": {"ring": {"catalogue": catalogue}},
            "uncertain": {"bucket.load": {"distribution": "normal", "cov": 0.02}},
            "optimize": {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]},
        }
    )
    results = run_study(study, jobs=1)
    for shown in (study.machine, study, results):
        assert "&lt;i&gt;mine" in shown._repr_html_()
        assert "<i>" not in shown._repr_html_()
    assert "containment.margin &gt;= 1" in study._repr_html_()
    assert "normal about" in study._repr_html_()
    assert "Problems" in results._repr_html_()


def test_the_results_of_one_design(spinward, tmp_path):
    spinward("analyze", examples.path("pico21"), "--out", "out")
    assert "critical.first" in load_results(tmp_path / "out")._repr_html_()
