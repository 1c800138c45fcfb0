"""Sweeps over grids, samples and users' tables."""

from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy.stats import norm

from benchmarks.running import run
from spinward import InputError, load_results, load_study, run_study
from tests.support import study, write

VARIABLES = {
    "containment.thickness": {"min": "4 mm", "max": "12 mm"},
    "containment.height": {"min": "100 mm", "max": "400 mm", "scale": "log"},
}
MASS = ["containment.mass"]


def ring_mass(thickness, height=0.15, density=7850):
    return density * np.pi * ((0.22 + thickness) ** 2 - 0.22**2) * height


def run_sweep(folder, table=None, variables=None, out=None, **sweep):
    if table is not None:
        (folder / "designs.csv").write_text(table, "utf-8")
        sweep["designs"] = "designs.csv"
    more = {"variables": variables} if variables else {}
    return run_study(study(folder, sweep={"outputs": MASS} | sweep, **more), out, jobs=1)


def test_a_grid_has_every_combination_in_order(tmp_path):
    variables = VARIABLES | {"containment.material": {"choices": ["S355", "6061-T6"]}}
    limit = {"levels": 3, "require": ["containment.mass <= 12 kg"]}
    results = run_sweep(tmp_path, variables=variables, **limit)
    table = results.sweep
    rows = list(product([0.004, 0.008, 0.012], [0.1, 0.2, 0.4], ["S355", "6061-T6"]))
    assert list(table[list(variables)].itertuples(False, None)) == rows
    masses = np.array([ring_mass(t, h, 7850 if m == "S355" else 2700) for t, h, m in rows])
    assert list(table["containment.mass"]) == pytest.approx(masses)
    assert list(table["meets"]) == list(masses <= 12)
    assert set(table["misses"][masses > 12]) == {"containment.mass <= 12 kg"}
    assert results.summary["sweep"]["missed"] == {"containment.mass <= 12 kg": (masses > 12).sum()}


@pytest.mark.parametrize("sampling", ["lhs", "sobol"])
def test_samples_fill_every_slice_of_every_range(tmp_path, sampling):
    table = run_sweep(tmp_path, variables=VARIABLES, sampling=sampling, samples=128).sweep
    thickness, height = (table[name] for name in VARIABLES)
    for share in ((thickness - 0.004) / 0.008, np.log(height / 0.1) / np.log(4)):
        assert sorted((128 * share).astype(int)) == list(range(128))


def test_every_row_of_a_table_comes_back_with_its_own_columns(tmp_path):
    text = """Trial list;;;;
Part no.;Containment.Thickness (mm);containment.material;bearing.upper.stiffness [N/mm];status;Note
007;0,7;S355;rigid;new;
008;;S355;90000;new;
009;thick;S355;90000;;odd
010;-3;S355;90000;;
011;5;Cheese;90000;;
012;5;6061-T6;90000;old;
"""
    results = run_sweep(tmp_path, text, out=tmp_path / "out")
    table = load_results(tmp_path / "out").sweep
    assert list(table["Part no."]) == [f"{n:03}" for n in range(7, 13)]
    assert (table["given status"][5], table["Note"][2]) == ("old", "odd")
    assert list(table["status"]) == ["ok", *["failed"] * 4, "ok"]
    assert list(table["meets"]) == [True, *[False] * 4, True]
    for row, words in enumerate(("cell B4", '"thick"', "containment.thickness", "Cheese"), 1):
        assert words in table["reason"][row]
    expected = [ring_mass(0.0007), *[np.nan] * 4, ring_mass(0.005, density=2700)]
    assert list(table["containment.mass"]) == pytest.approx(expected, nan_ok=True)
    assert ",0.7," in (tmp_path / "out" / "sweep.csv").read_text()
    assert str(tmp_path) not in (tmp_path / "out" / "sweep.csv").read_text()
    warnings = {caveat.code: caveat.text for caveat in results.caveats}
    assert "4 of the sweep's 6 designs failed" in warnings["sweep-designs-failed"]
    assert "Part no." in warnings["sweep-columns-unread"]


def test_a_material_without_life_constants_fails_its_row_alone(tmp_path):
    table = run_sweep(tmp_path, "bucket.material\n7075-T73\nS355\n", outputs=["life.cycles"]).sweep
    assert list(table["status"]) == ["ok", "failed"]


def test_a_table_may_name_rows_of_a_catalogue(tmp_path):
    (tmp_path / "shells.csv").write_text("name,containment.thickness [mm]\nA,4\nB,9\n")
    table = run_sweep(tmp_path, "shell\nB\nC\nA\n", {"shell": {"catalogue": "shells.csv"}}).sweep
    expected = [ring_mass(0.009), np.nan, ring_mass(0.004)]
    assert list(table["containment.mass"]) == pytest.approx(expected, nan_ok=True)
    assert '"C" is not in the catalogue' in table["reason"][1]


def test_the_results_of_a_sweep_can_be_swept_again(tmp_path):
    first = run_sweep(tmp_path, variables=VARIABLES, out=tmp_path / "out").sweep
    again = run_sweep(tmp_path, (tmp_path / "out" / "sweep.csv").read_text()).sweep
    assert_frame_equal(again[first.columns], first, rtol=1e-14)


def test_statistics_and_an_own_solver(tmp_path):
    (tmp_path / "bars.csv").write_text("name,area [mm^2]\nthin,50\nbad,?\nthick,70\n")
    rare = "probability(stress > 220 MPa)"
    sweep = {"designs": "bars.csv", "outputs": ["mean(stress)"], "require": [f"{rare} <= 1e-4"]}
    force = {"distribution": "normal", "mean": "10 kN", "std": "1 kN"}
    file = write(tmp_path / "s.toml", {"format": 1, "sweep": sweep, "uncertain": {"force": force}})
    results = run_study(load_study(file, lambda t: {"stress [Pa]": t["force"] / t["area"]}), jobs=1)
    table = results.sweep
    name = list(results.summary["sweep"]["outputs"])[1]
    assert list(table["mean(stress)"][::2]) == pytest.approx([2e8, 1e10 / 70], rel=1e-4)
    assert list(table[name][::2]) == pytest.approx(norm.sf([1, 5.4]), rel=0.2)
    assert list(table["meets"]) == [False, False, True]


def test_an_undecided_chance_constraint_names_the_budget_of_the_sweep():
    tables = {
        "variables": {"d": {"choices": [3.719]}},  # Φ(−3.719) is 1e-4.
        "uncertain": {"a": {"distribution": "normal", "mean": 0, "std": 1}},
        "sweep": {"outputs": ["g"], "require": ["probability(g < 0) <= 1e-4"]},
    }
    tables["sweep"] |= {"cov": 0.001, "budget": 10_000}
    results = run(lambda table: {"g": table["d"] - table["a"]}, tables)
    warnings = {caveat.code: caveat.text for caveat in results.caveats}
    assert warnings["chance-constraint-undecided"].endswith("Raise sweep.budget.")


def test_after_a_search_it_varies_the_recommended_design(tmp_path):
    (tmp_path / "d.csv").write_text("containment.thickness [mm]\n5\n")
    search = {"minimize": MASS, "population": 4, "generations": 2}
    variables = {"containment.height": {"choices": ["120 mm", "300 mm"]}}
    plan = study(tmp_path, variables=variables, optimize=search, sweep={"designs": "d.csv"})
    assert run_study(plan, jobs=1).sweep["containment.mass"][0] == pytest.approx(
        ring_mass(0.005, 0.12)
    )


def test_with_no_feasible_design_it_is_a_problem(tmp_path):
    results = run_sweep(tmp_path, variables=VARIABLES, require=["containment.mass < 1 g"])
    assert results.problems == ["No design of the sweep meets its requirements."]


def test_a_large_sweep_keeps_a_sample_for_its_report(tmp_path):
    results = run_sweep(tmp_path, variables=VARIABLES, levels=460, out=tmp_path / "out")
    sample, table = results.tables["sweep-sample.csv"], results.sweep
    assert (len(table), len(sample) // 10) == (460**2, 200)
    assert {0, len(table) - 1} <= set(sample["sweep.row"])
    assert list(sample[MASS[0]]) == pytest.approx(list(table[MASS[0]][sample["sweep.row"]]))


def test_notes_stay_text_in_every_export(tmp_path):
    notes = ["=1+1", "@SUM(A1)", "-2+3", "+cmd", "'=x", "-5", 'a,"b"\nc', "\x1b[31m", "#N/A"]
    given = pd.DataFrame({"=note()": notes, "containment.thickness [mm]": 5})
    out = tmp_path / "out"
    run_sweep(tmp_path, given.to_csv(index=False), out=out, export=["xlsx", "parquet"])
    assert list(load_results(out).sweep["=note()"]) == notes
    assert list(pd.read_parquet(out / "sweep.parquet")["=note()"]) == notes
    raw = pd.read_csv(out / "sweep.csv", keep_default_na=False, dtype=str)
    assert list(raw["'=note()"]) == [f"'{note}" for note in notes[:5]] + notes[5:]
    cells = openpyxl.load_workbook(out / "sweep.xlsx").active
    assert {cell.data_type for cell in cells["A"]} == {"s"}
    assert (cells["A2"].value, cells["C2"].value) == ("=1+1", pytest.approx(ring_mass(0.005)))


@pytest.mark.parametrize(
    ("table", "sweep", "words"),
    [
        ("containment.height [mm],containment.thicknes [mm]\n1,2\n", {}, "Did you mean"),
        ("containment.height [mm],bucket.colour\n1,2\n", {}, '"bucket.colour" is no'),
        ("containment.height\n100\n", {}, "has no unit"),
        ("containment.height [mm]\n100\n", {"samples": 5}, "sweep.samples: has no effect"),
        (None, {"sampling": "sobol"}, "sweep.samples: is missing"),
        (None, {"levels": {"containment.hight": 3}}, "Did you mean"),
        (None, {"levels": 10**6}, "1,000,000,000,000 designs; allowed: at most 10,000,000"),
        (None, {"samples": 10**12}, "sweep.samples"),
        (None, {"levels": 1100, "export": ["xlsx"]}, "in an xlsx file"),
        (None, {"outputs": ["containment.mas"]}, "sweep.outputs"),
    ],
)
def test_mistakes_are_refused_before_any_work(tmp_path, table, sweep, words):
    with pytest.raises(InputError, match=words):
        run_sweep(tmp_path, table, VARIABLES, tmp_path / "out", **sweep)
    assert not (tmp_path / "out").exists()
