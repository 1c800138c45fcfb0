"""A shell that misses the fragment never holds, and a study says which sizes nothing checks."""

import numpy as np
import pytest

from spinward import run_study
from tests.support import example, outputs, study, write

MARGIN = "containment.margin"
WIDE = example("swing-bucket", bucket={"width": "100 mm"})
HEIGHTS = {"containment.height": {"min": "40 mm", "max": "200 mm"}}
SEARCH = {"minimize": ["containment.mass"], "require": [f"{MARGIN} >= 0.3"]}
SEARCH |= {"population": 12, "generations": 8}


@pytest.mark.parametrize(
    ("machine", "columns", "covers"),
    [
        (WIDE, {"containment.height": [0.1]}, True),
        (WIDE, {"containment.height": [0.099]}, False),
        (WIDE, {"containment.at": [0.245]}, True),
        (WIDE, {"containment.at": [0.246]}, False),
        (example("swing-bucket"), {"containment.height": [0.033]}, False),
        (example("fixed-angle"), {"disc.height": [0.141]}, False),
    ],
)
def test_a_shell_that_does_not_cover_the_fragment_stops_nothing(machine, columns, covers):
    names = [MARGIN, "containment.capacity", "containment.required_thickness"]
    margin, capacity, required = outputs(machine, names, **columns)[names]
    assert (margin > 0, capacity > 0, np.isfinite(required)) == (covers, covers, covers)


def unchecked(results):
    return " ".join(c.text for c in results.caveats if c.code == "shell-size-unchecked")


def test_a_search_stops_at_the_buckets_width(tmp_path):
    results = run_study(study(tmp_path, WIDE, variables=HEIGHTS, optimize=SEARCH), jobs=1)
    assert 0.1 <= results.recommended["containment.height"] < 0.11
    assert unchecked(results) == ""


def test_a_search_over_sizes_that_nothing_checks_says_so(tmp_path):
    variables = HEIGHTS | {"containment.inner_radius": {"min": "150 mm", "max": "250 mm"}}
    results = run_study(study(tmp_path, variables=variables, optimize=SEARCH), jobs=1)
    assert "bucket.width is not given" in unchecked(results)
    assert "the radius that the buckets sweep" in unchecked(results)
    assert results.recommended["containment.inner_radius"] > 0.192


def test_a_low_shell_fails_in_a_sweep_and_in_a_reliability_study(tmp_path):
    tables = {
        "variables": {"containment.height": {"choices": ["90 mm", "150 mm"]}},
        "uncertain": {"bucket.width": {"distribution": "normal", "mean": "130 mm", "std": "10 mm"}},
        "sweep": {"outputs": [MARGIN], "require": [f"{MARGIN} >= 0.1"]},
        "reliability": {"failure": f"{MARGIN} < 1"},
    }
    results = run_study(study(tmp_path, WIDE, **tables), jobs=1)
    assert list(results.sweep["meets"]) == [False, True]
    low, high = results.summary["reliability"]["interval"]
    assert low < 0.02275 < high  # Φ(−2)


def test_derating_and_burst_tests_refuse_a_low_shell(spinward, tmp_path):
    write(tmp_path / "m.toml", WIDE)
    low = "--set=containment.height=90 mm"
    assert "lower than the bucket" in spinward("derate", "m.toml", low, code=1).err
    (tmp_path / "t.csv").write_text("height [mm],speed [rpm],result\n90,4700,held\n")
    assert "lower than the bucket" in spinward("fit-shell", "m.toml", "t.csv", code=2).err
