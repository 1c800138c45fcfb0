"""Studies of a rotor with finite-element stresses: their tables, and the direct solve's check."""

import shutil

import numpy as np
import pytest

from spinward import evaluate, load_machine, load_results, load_study, run_study
from spinward.errors import InputError, SolveError
from spinward.reports.terminal import terminal_summary
from spinward.studies.run import study_fingerprint
from spinward.studies.stress.direct_check import MOST_SEARCHES
from tests.stress_support import (
    RIB_HEADER,
    FakeSolver,
    hide_fem,
    own_bucket,
    rib_rows,
    shaped_bucket,
    write_shape_table,
)
from tests.support import study, write_csv, write_study

WALL = "bucket.shape.wall"
RIB = "bucket.parameters.rib"
PEAK = "bucket.peak_stress"
WALLS = {WALL: {"min": "3 mm", "max": "7 mm"}}
# The fillet has 1000 MPa over the wall in mm, so the lightest wall is 1000 / 280 mm.
LIGHTEST = {
    "minimize": ["bucket.mass"],
    "require": [f"{PEAK} <= 280 MPa"],
    "population": 12,
    "generations": 16,
}
BEST_WALL = 1 / 280


def tabled(folder, name="table.csv", **table):
    (folder / name).parent.mkdir(exist_ok=True)
    write_shape_table(folder / name, **table)
    return shaped_bucket(stress_table=name)


def codes(results):
    return [caveat.code for caveat in results.caveats]


def terminal(results):
    return " ".join(block for block in terminal_summary(results) if isinstance(block, str))


def peak_of_recommended(folder):
    return evaluate(load_machine(folder / "recommended.toml"), None, [PEAK])[PEAK][0]


def test_a_search_makes_its_table_and_the_folder_stands_alone(tmp_path, monkeypatch):
    solver = FakeSolver(monkeypatch)
    loaded = study(tmp_path, shaped_bucket(), variables=WALLS, optimize=LIGHTEST, stress_solves=9)
    assert solver.solved == []
    results = run_study(loaded, tmp_path / "out", jobs=1)
    assert results.recommended[WALL] == pytest.approx(BEST_WALL, rel=0.02)
    assert len(solver.solved) == 9 + 1
    assert solver.solved[-1][0] == pytest.approx(1e3 * results.recommended[WALL])
    assert results.summary["stress"]["direct_check"]["status"] == "confirmed"
    assert "A direct solve confirms" in terminal(results)
    assert "Cross-validated error" in (tmp_path / "out" / "report.html").read_text("utf-8")

    run_study(loaded, tmp_path / "out", jobs=1)
    assert len(solver.solved) == 10
    hide_fem(monkeypatch)
    moved = shutil.move(tmp_path / "out", tmp_path / "elsewhere")
    assert peak_of_recommended(moved) == pytest.approx(1e6 / results.recommended[WALL])


def test_an_interrupted_table_goes_on_where_it_stopped(tmp_path, monkeypatch):
    def interrupt_the_fifth(wall, floor):
        if len(solver.solved) == 5:
            raise KeyboardInterrupt
        return 1.0

    solver = FakeSolver(monkeypatch, interrupt_the_fifth)
    sweep = {"outputs": [PEAK], "levels": 3}
    loaded = study(tmp_path, shaped_bucket(), variables=WALLS, sweep=sweep, stress_solves=8)
    with pytest.raises(KeyboardInterrupt):
        run_study(loaded, tmp_path / "out", jobs=1)
    results = run_study(loaded, tmp_path / "out", jobs=1)
    assert len(solver.solved) == 8 + 1
    assert list(results.sweep[PEAK]) == pytest.approx([1000e6 / 3, 250e6, 270e6], rel=2e-3)


def test_a_scattered_shape_gets_a_table_that_covers_its_scatter(tmp_path, monkeypatch):
    FakeSolver(monkeypatch)
    uncertain = {WALL: {"distribution": "normal", "std": "0.1 mm"}}
    sampling = {"outputs": [PEAK], "samples": 2000}
    results = run_study(
        study(tmp_path, shaped_bucket(), uncertain=uncertain, monte_carlo=sampling), jobs=1
    )
    samples = results.samples
    assert list(samples[PEAK]) == pytest.approx(list(200e6 + 1e10 * samples[WALL]), rel=1e-3)
    assert "stress surface" in results.summary["uncertain"]["bucket.surface_score"]


def test_too_many_failed_solves_stop_the_study(tmp_path, monkeypatch):
    FakeSolver(monkeypatch, lambda wall, floor: 1.0 if wall in (3, 7) else None)
    with pytest.raises(SolveError, match=r"Too few shapes .* The mesher crashed"):
        run_study(study(tmp_path, shaped_bucket(), variables=WALLS, optimize=LIGHTEST), jobs=1)


def test_shapes_that_cannot_exist_leave_no_hole(tmp_path, monkeypatch):
    """A wall thicker than the collar's 12.5 mm cannot exist."""
    FakeSolver(monkeypatch, lambda wall, floor: 1.0 if wall <= 12.5 else None)
    variables = {WALL: {"min": "4 mm", "max": "20 mm"}}
    sweep = {"outputs": [PEAK], "levels": 5}
    results = run_study(study(tmp_path, shaped_bucket(), variables=variables, sweep=sweep), jobs=1)
    assert results.summary["stress"]["failed_solves"] == 0
    assert list(results.sweep.status[:2]) == ["ok", "ok"]
    assert "collar_wall" in results.sweep.reason[4]


def test_one_shape_is_solved_once_and_in_no_worker(tmp_path, monkeypatch):
    """The workers are other processes, which do not have the fake solver."""
    solver = FakeSolver(monkeypatch)
    uncertain = {"bucket.stress_scale": {"distribution": "lognormal", "cov": 0.05}}
    sampling = {"outputs": [PEAK], "samples": 9000}
    loaded = study(tmp_path, shaped_bucket(), uncertain=uncertain, monte_carlo=sampling)
    samples = run_study(loaded, jobs=2).samples
    assert list(samples[PEAK]) == pytest.approx(list(255e6 * samples["bucket.stress_scale"]))
    assert len(solver.solved) == 1


@pytest.mark.parametrize("has_fem", [True, False])
def test_a_study_that_needs_no_stress_makes_no_table(tmp_path, monkeypatch, has_fem):
    solver = FakeSolver(monkeypatch)
    if not has_fem:
        hide_fem(monkeypatch)
    search = {"minimize": ["bucket.mass"], "population": 8, "generations": 3}
    results = run_study(study(tmp_path, shaped_bucket(), variables=WALLS, optimize=search), jobs=1)
    assert len(solver.solved) == (2 if has_fem else 0)
    assert ("life.cycles" in results.designs["recommended"]["outputs"]) == has_fem
    assert ("study-without-stresses" in codes(results)) != has_fem
    assert "solved_stresses_file" not in results.designs


def test_a_study_that_needs_a_table_and_fem_says_how_to_install_it(tmp_path, monkeypatch):
    hide_fem(monkeypatch)
    with pytest.raises(InputError, match="pip install"):
        study(tmp_path, shaped_bucket(), variables=WALLS, optimize=LIGHTEST)


def test_without_fem_the_design_is_said_not_to_be_solved(tmp_path, monkeypatch, spinward):
    hide_fem(monkeypatch)
    machine = tabled(tmp_path, "tables/walls.csv")
    path = write_study(tmp_path, machine, variables=WALLS, optimize=LIGHTEST)
    printed = spinward("run", path, "--out", "out", "--jobs", "1")
    assert "was not solved directly" in " ".join(printed.out.split())
    assert "was not solved directly" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "design-not-solved-directly" in codes(load_results(tmp_path / "out"))
    shutil.rmtree(tmp_path / "tables")
    assert peak_of_recommended(tmp_path / "out") == pytest.approx(280e6, rel=0.02)


def test_a_search_on_a_table_ends_well_although_ngsolve_does_not_load(tmp_path, monkeypatch):
    (tmp_path / "ngsolve.py").write_text("raise ImportError('libngstd.so is missing')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("spinward.models.stress.source._solves", {})
    search = LIGHTEST | {"generations": 2}
    results = run_study(study(tmp_path, tabled(tmp_path), variables=WALLS, optimize=search), jobs=1)
    assert results.summary["stress"]["direct_check"]["status"] == "not solved"
    assert "libngstd.so is missing" in terminal(results)


def test_the_table_and_the_extra_count_in_the_fingerprint(tmp_path, monkeypatch):
    def fingerprint(folder, **table):
        folder.mkdir()
        loaded = study(folder, tabled(folder, **table), variables=WALLS, optimize=LIGHTEST)
        return study_fingerprint(loaded)

    hide_fem(monkeypatch)
    first = fingerprint(tmp_path / "a")
    assert fingerprint(tmp_path / "b") == first
    assert fingerprint(tmp_path / "c", factor=1.01) != first
    FakeSolver(monkeypatch)
    assert fingerprint(tmp_path / "d") != first


def test_a_broken_requirement_sends_the_design_back_into_the_search(tmp_path, monkeypatch):
    """The true stress is 0.9 % above the table's: within the tolerance, but over the limit."""
    FakeSolver(monkeypatch, lambda wall, floor: 1.009)
    search = LIGHTEST | {"generations": 30}
    loaded = study(tmp_path, tabled(tmp_path), variables=WALLS, optimize=search)
    results = run_study(loaded, tmp_path / "out", jobs=1)
    check = results.summary["stress"]["direct_check"]
    assert [each["misses"] for each in check["comparisons"]] == [LIGHTEST["require"], []]
    assert check["status"] == "confirmed"
    assert 1.009 * BEST_WALL <= results.recommended[WALL] < 1.04 * BEST_WALL
    assert results.summary["stress"]["solves"] == 5 + 1
    reported = results.summary["optimize"]["recommended"]["values"][PEAK]
    assert peak_of_recommended(tmp_path / "out") == pytest.approx(reported, rel=1e-9)


@pytest.mark.parametrize("factor", [0.85, 0.95, 1.15])
def test_a_table_whose_rows_are_wrong_is_rescaled(tmp_path, monkeypatch, factor):
    FakeSolver(monkeypatch)
    machine = tabled(tmp_path, factor=factor)
    search = LIGHTEST | {"generations": 30}
    loaded = study(tmp_path, machine, variables=WALLS, optimize=search)
    results = run_study(loaded, tmp_path / "out", jobs=1)
    check = results.summary["stress"]["direct_check"]
    assert [each["agrees"] for each in check["comparisons"]] == [False, True]
    assert check["status"] == "confirmed"
    assert "stress-table-rescaled" in codes(results)
    wall = results.recommended[WALL]
    assert BEST_WALL <= wall < 1.03 * BEST_WALL
    assert peak_of_recommended(tmp_path / "out") == pytest.approx(1e6 / wall, rel=1e-3)


@pytest.mark.parametrize(("factor", "is_problem"), [(1.1, True), (0.9, False)])
def test_a_wrong_surface_never_passes_as_verified(tmp_path, monkeypatch, factor, is_problem):
    """The table's rows are right, and every shape between them has another stress."""
    walls = np.linspace(3, 7, 41)
    FakeSolver(monkeypatch, lambda wall, floor: 1 if np.isclose(walls, wall).any() else factor)
    machine = tabled(tmp_path, walls=walls)
    search = LIGHTEST | {"require": [f"{PEAK} <= 300 MPa"], "generations": 5}
    results = run_study(study(tmp_path, machine, variables=WALLS, optimize=search), jobs=1)
    check = results.summary["stress"]["direct_check"]
    assert check["status"] == "disagrees"
    assert "stress-table-rescaled" not in codes(results)
    assert len(check["comparisons"]) == MOST_SEARCHES
    assert bool(results.problems) == is_problem
    assert "On stresses that are not verified" in terminal(results)
    assert results.designs["recommended_file"].startswith("# NOT VERIFIED")


def test_a_failed_direct_solve_leaves_the_design_unverified(tmp_path, monkeypatch):
    FakeSolver(monkeypatch, lambda wall, floor: None)
    search = LIGHTEST | {"generations": 2}
    results = run_study(study(tmp_path, tabled(tmp_path), variables=WALLS, optimize=search), jobs=1)
    assert results.summary["stress"]["direct_check"]["status"] == "failed"
    assert "direct-solve-disagrees" in codes(results)


def test_a_search_over_a_users_own_parameter(tmp_path):
    """The lug has 1200 MPa over the rib in mm, and the bucket weighs more with the rib."""
    rows = [(*row, 0.2 * row[0]) for row in rib_rows()]
    machine = own_bucket(tmp_path, f"{RIB_HEADER},mass [kg]", rows, bucket={"mass": None})
    variables = {RIB: {"min": "2 mm", "max": "8 mm"}}
    loaded = study(tmp_path, machine, variables=variables, optimize=LIGHTEST)
    results = run_study(loaded, tmp_path / "out", jobs=1)
    assert results.recommended[RIB] == pytest.approx(1.2 / 280, rel=0.02)
    assert "since it has no shape" in terminal(results)
    assert peak_of_recommended(tmp_path / "out") == pytest.approx(280e6, rel=0.02)


def test_the_surfaces_error_joins_the_scatter(tmp_path):
    """Two rows at each rib lie 2 % to either side of a power law."""
    rows = [(*row[:3], row[3] * f, row[4] * f) for row in rib_rows() for f in np.exp([0.02, -0.02])]
    sampling = {"outputs": [PEAK], "samples": 4096}
    results = run_study(study(tmp_path, own_bucket(tmp_path, rows=rows), monte_carlo=sampling))
    assert np.log(results.samples[PEAK]).std() == pytest.approx(0.02, rel=0.05)
    assert 'error at "lug" is 2 %, which joins the scatter' in terminal(results)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"variables": {WALL: {"min": "2 mm", "max": "6 mm"}}}, f"takes {WALL} from 2 to 6 mm"),
        (
            {"variables": WALLS, "uncertain": {WALL: {"distribution": "normal", "std": "0.1 mm"}}},
            f"the scatter takes {WALL} from 2.5 to 7.5 mm",
        ),
    ],
)
def test_a_study_beyond_its_table_is_told_before_it_runs(tmp_path, tables, message):
    (warning,) = study(tmp_path, tabled(tmp_path), optimize=LIGHTEST, **tables).warnings
    assert message in warning
    assert "table.csv covers 3 to 7 mm" in warning


def test_a_sweeps_table_beyond_the_stress_table_is_told_too(tmp_path):
    write_csv(tmp_path / "designs.csv", f"{WALL} [mm]", [[4], [9]])
    loaded = study(tmp_path, tabled(tmp_path), sweep={"designs": "designs.csv", "outputs": [PEAK]})
    assert "from 4 to 9 mm" in loaded.warnings[0]


def test_a_study_over_the_box_of_diagonal_rows_is_told_of_the_holes(tmp_path):
    rows = [(*row, 2 * row[0]) for row in rib_rows()]
    machine = own_bucket(tmp_path, f"{RIB_HEADER},web [mm]", rows, {"rib": "4 mm", "web": "8 mm"})
    variables = {
        RIB: {"min": "3 mm", "max": "8 mm"},
        "bucket.parameters.web": {"min": "6 mm", "max": "16 mm"},
    }
    loaded = study(tmp_path, machine, variables=variables, sweep={"outputs": [PEAK]})
    assert "lie in holes of the table" in loaded.warnings[0]
    assert "changes the stress but not the mass" in loaded.warnings[1]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"variables": {"bucket.shape.floor": {"min": "5 mm", "max": "9 mm"}}}, "for 9 mm alone"),
        ({"variables": WALLS, "stress_solves": 20}, "stress_solves: has no effect"),
        ({"variables": {"bucket.stress_table": {"choices": ["table.csv"]}}}, "one stress table"),
    ],
)
def test_a_study_that_its_table_cannot_serve_is_refused(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, tabled(tmp_path), optimize=LIGHTEST, **tables)


def test_the_table_that_a_machine_names_can_be_made_before_it_exists(
    tmp_path, monkeypatch, spinward
):
    FakeSolver(monkeypatch)
    machine = shaped_bucket(stress_table="new.csv")
    path = write_study(tmp_path, machine, variables=WALLS, optimize=LIGHTEST)
    spinward("stress-table", path, "--out", "new.csv", "--jobs", "1")
    assert load_study(path).warnings == ()


def test_each_case_makes_its_table_and_is_solved_directly(tmp_path, monkeypatch):
    FakeSolver(monkeypatch)
    cases = [{"name": "slow", "set": {"operation.speed": "3000 rpm"}}, {"name": "fast"}]
    search = {**LIGHTEST, "require": [f"most({PEAK}) <= 280 MPa"]}
    tables = {"case": cases, "variables": WALLS, "optimize": search, "stress_solves": 9}
    results = run_study(study(tmp_path, shaped_bucket(), **tables), tmp_path / "out", jobs=1)
    assert results.recommended[WALL] == pytest.approx(BEST_WALL, rel=0.02)
    for record in results.summary["cases"]["each"].values():
        assert record["stress"]["direct_check"]["status"] == "confirmed"
    hide_fem(monkeypatch)
    built = load_machine(tmp_path / "out" / "recommended-fast.toml")
    assert evaluate(built, None, [PEAK])[PEAK][0] == pytest.approx(1e6 / results.recommended[WALL])


def test_a_requirement_that_a_later_case_breaks_repeats_the_search(tmp_path, monkeypatch):
    machine = tabled(tmp_path)
    FakeSolver(monkeypatch, lambda wall, floor: 1.009)
    cases = [{"name": "slow", "set": {"operation.speed": "3000 rpm"}}, {"name": "fast"}]
    search = {**LIGHTEST, "require": [f"most({PEAK}) <= 280 MPa"]}
    results = run_study(
        study(tmp_path, machine, case=cases, variables=WALLS, optimize=search), jobs=1
    )
    check = results.summary["cases"]["each"]["fast"]["stress"]["direct_check"]
    assert check["comparisons"][0]["misses"]
    assert check["status"] == "confirmed"
    assert results.recommended[WALL] >= 1.009 * BEST_WALL
