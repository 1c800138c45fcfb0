"""Warnings for a recommended shape that gains by something that its search does not check."""

import pytest

from spinward import examples, run_study
from spinward.studies.execution.parallel import Workers
from spinward.studies.saving.causes import measure_saving
from spinward.studies.stress.shortcuts import shortcut_caveats
from tests.stress_support import (
    RIB_HEADER,
    FakeSolver,
    hide_fem,
    own_bucket,
    rib_rows,
    shaped_bucket,
)
from tests.support import example, study

WALL = "bucket.shape.wall"
WALLS = {WALL: {"min": "3 mm", "max": "7 mm"}}
LIMIT = "bucket.peak_stress <= 280 MPa"


def caveats_of(folder, design, require=(LIMIT,), document=None, variables=WALLS, **tables):
    optimize = {"minimize": ["containment.mass"], "require": list(require)}
    loaded = study(
        folder, document or shaped_bucket(), variables=variables, optimize=optimize, **tables
    )
    return {caveat.code: caveat.text for caveat in shortcut_caveats(loaded, design)}


@pytest.mark.parametrize(
    ("design", "code", "words"),
    [
        ({"bucket.shape.bore": 0.0511}, "recommended-rotor-does-less", "bore is 30 % less"),
        ({"bucket.shape.pivot_radius": 0.105}, "load-radius-left-behind", "load 5 mm above"),
        ({"bucket.shape.depth": 0.119}, "load-radius-left-behind", "load 4 mm above"),
        ({"bucket.shape.pin_diameter": 0.008}, "shape-size-unchecked", "from 16 mm to 8 mm"),
        ({WALL: 0.0004}, "shape-size-unchecked", "wall to 0.4 mm"),
        ({"containment.inner_radius": 0.21}, "shape-size-unchecked", "bucket.swept_radius"),
        (
            {"bucket.shape.depth": 0.0958, "bucket.load_radius": 0.1728},
            "recommended-rotor-does-less",
            "bucket.load_radius is 10 % less",
        ),
    ],
)
def test_each_shortcut_has_its_warning(tmp_path, monkeypatch, design, code, words):
    FakeSolver(monkeypatch)
    found = caveats_of(tmp_path, design)
    assert list(found) == [code]
    assert words in found[code]


@pytest.mark.parametrize("require", [LIMIT, "life.cycles >= 1000", "life.machine_cycles >= 1000"])
def test_a_fair_search_has_no_warning(tmp_path, monkeypatch, require):
    FakeSolver(monkeypatch)
    design = {WALL: 0.003, "bucket.shape.fillet": 0.012, "bucket.shape.pin_diameter": 0.018}
    assert caveats_of(tmp_path, design, [require]) == {}


def test_a_volume_that_the_search_limits_may_shrink(tmp_path, monkeypatch):
    FakeSolver(monkeypatch)
    require = [LIMIT, "bucket.volume >= 200 cm^3"]
    assert caveats_of(tmp_path, {"bucket.shape.bore": 0.06}, require) == {}


def test_smaller_cavities_hold_less(tmp_path, monkeypatch):
    hide_fem(monkeypatch)
    path = "disc.cavities.diameter"
    variables = {path: {"min": "20 mm", "max": "29 mm"}}
    found = caveats_of(tmp_path, {path: 0.02}, [], example("shaped-rotor"), variables)
    assert list(found) == ["shape-strength-not-required", "recommended-rotor-does-less"]


def test_a_search_that_ignores_strength_says_so(tmp_path, monkeypatch):
    hide_fem(monkeypatch)
    optimize = {"minimize": ["bucket.mass"], "population": 8, "generations": 3}
    results = run_study(
        study(tmp_path, shaped_bucket(), variables=WALLS, optimize=optimize), jobs=1
    )
    assert "shape-strength-not-required" in [caveat.code for caveat in results.caveats]


def test_the_parameters_of_an_own_table_count_as_shape(tmp_path):
    rows = [(*row, 0.6 + 0.05 * row[0]) for row in rib_rows()]
    document = own_bucket(tmp_path, f"{RIB_HEADER},mass [kg]", rows, bucket={"mass": None})
    rib = "bucket.parameters.rib"
    variables = {
        rib: {"min": "3 mm", "max": "8 mm"},
        "containment.thickness": {"min": "3 mm", "max": "30 mm"},
    }
    optimize = {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]}
    loaded = study(tmp_path, document, variables=variables, optimize=optimize)
    with Workers(1) as workers:
        saving = measure_saving(loaded, {rib: 0.003, "containment.thickness": 0.01}, workers)
    assert saving["changed"]["shape"] == [rib]
    assert saving["causes"]["shape"] > 0
    assert saving["causes"]["other"] == 0


LOADS = [{"name": "full"}, {"name": "light", "set": {"bucket.load": "200 g"}}]
DERIVED = {"room": "2 * bucket.volume", "years": "life.cycles / 500"}
NARROW = {WALL: 0.004, "bucket.shape.bore": 0.06}


def test_a_derived_output_judges_what_it_uses(tmp_path, monkeypatch):
    FakeSolver(monkeypatch)
    require = ["room >= 400 cm^3", "years >= 2"]
    assert caveats_of(tmp_path, NARROW, require, derived=DERIVED) == {}


@pytest.mark.parametrize(
    ("require", "unjudged"),
    [
        (["least(life.cycles) >= 1000", "least(bucket.volume) >= 200 cm^3"], ""),
        (["most(bucket.peak_stress) <= 280 MPa", "least(room) >= 400 cm^3"], ""),
        (["worst >= 2", "least(room) >= 400 cm^3"], ""),
        (["case.full.years >= 2", "case.full.room >= 400 cm^3"], 'Case "light"'),
        ([], 'Cases "full", "light"'),
    ],
)
def test_each_case_is_judged_by_the_outputs_that_cover_it(tmp_path, monkeypatch, require, unjudged):
    FakeSolver(monkeypatch)
    derived = {**DERIVED, "worst": "least(years)"}
    found = caveats_of(tmp_path, NARROW, require, case=LOADS, derived=derived)
    codes = ["shape-strength-not-required", "recommended-rotor-does-less"] if unjudged else []
    named = {code: text.partition(":")[0] for code, text in found.items()}
    assert named == dict.fromkeys(codes, unjudged)


def test_a_search_with_cases_names_the_one_whose_strength_it_ignores(tmp_path, monkeypatch):
    hide_fem(monkeypatch)
    cases = [{"name": "plain", "machine": str(examples.path("swing-bucket"))}, {"name": "shaped"}]
    optimize = {"minimize": ["case.shaped.bucket.mass"], "population": 8, "generations": 3}
    loaded = study(tmp_path, shaped_bucket(), case=cases, variables=WALLS, optimize=optimize)
    found = {caveat.code: caveat.text for caveat in run_study(loaded, jobs=1).caveats}
    assert found["shape-strength-not-required"].startswith('Case "shaped": ')
