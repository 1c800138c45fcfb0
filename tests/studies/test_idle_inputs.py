"""Nothing that a study file gives is ignored in silence."""

import pytest

from spinward import run_study
from spinward.studies.idle_inputs import unused_input_caveats
from tests.support import study, write_csv

THICKNESS = {"containment.thickness": {"choices": ["9 mm", "16 mm"]}}
MOUNTS = {"mounts.stiffness": {"choices": ["100 N/mm", "200 N/mm"]}}
NORMAL = {"distribution": "normal", "cov": 0.02}
SHELL = {"samples": 1000, "risk": 0.05, "failure_probability": 0.05, "thicknesses": ["20 mm"]}
SEARCH = {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]}
SWEEP = {"outputs": ["containment.margin"]}
LOAD = {"bucket.load": NORMAL}


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"shell": SHELL}, "No section varies containment.thickness"),
        ({"sweep": SWEEP | {"designs": "d.csv"}}, "No section varies containment.thickness"),
        ({"sweep": SWEEP, "uncertain": LOAD}, "No section samples bucket.load"),
        ({"optimize": SEARCH | {"samples": 512}}, "optimize.samples has no effect"),
        ({"optimize": SEARCH | {"choose": "knee"}}, "optimize.choose has no effect"),
        ({"optimize": SEARCH | {"cov": 0.1}}, "optimize.cov has no effect"),
        ({"optimize": SEARCH, "uncertain": LOAD}, None),
        ({"sweep": {"outputs": ["mean(containment.margin)"]}, "uncertain": LOAD}, None),
    ],
)
def test_what_no_section_reads_is_named(tmp_path, tables, named):
    write_csv(tmp_path / "d.csv", "bucket.load [kg]", [(0.5,), (0.6,)])
    caveats = unused_input_caveats(study(tmp_path, variables=THICKNESS, **tables))
    assert [caveat.text[: len(named or "")] for caveat in caveats] == ([named] if named else [])


def without_effect(results):
    return [each.text for each in results.caveats if each.code == "study-input-without-effect"]


def test_a_search_names_what_changes_none_of_its_outputs(tmp_path):
    uncertain = LOAD | {"bucket.concentration": NORMAL}
    plan = study(tmp_path, variables=THICKNESS | MOUNTS, uncertain=uncertain, optimize=SEARCH)
    variable, scatter = without_effect(run_study(plan, jobs=1))
    assert "the variable mounts.stiffness" in variable
    assert "the scatter of bucket.concentration" in scatter


def test_a_shell_study_names_scatter_that_moves_neither_margin_nor_life(tmp_path):
    uncertain = {"bucket.concentration": NORMAL, "mounts.stiffness": NORMAL}
    plan = study(tmp_path, uncertain=uncertain, shell=SHELL | {"materials": ["S355"]})
    (text,) = without_effect(run_study(plan, jobs=1))
    assert "the scatter of mounts.stiffness" in text


def test_a_sweep_is_said_to_ignore_calibrated_values(tmp_path):
    calibrate = {
        "inputs": {"containment.height": {"min": "100 mm", "max": "200 mm"}},
        "measured": [{"of": "containment.mass", "value": "16 kg", "error": "0.1 kg"}],
    }
    plan = study(tmp_path, variables=THICKNESS, calibrate=calibrate, sweep=SWEEP)
    assert "calibration-not-used" in [each.code for each in run_study(plan, jobs=1).caveats]
