"""`[[case]]`: expected values are closed forms, or those of each case's machine studied alone."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from spinward import examples, load_machine, load_results, load_study, run_study
from spinward.errors import InputError
from spinward.models.evaluation import evaluate_batch, one_design
from spinward.reports.comparison import comparison_rows
from spinward.reports.terminal import terminal_summary
from tests.support import example, study, write, write_csv

SPEEDS = [
    {"name": "fast"},
    {"name": "slow", "set": {"operation.speed": "3000 rpm"}},
]
ROTORS = [
    {"name": "swinging", "machine": str(examples.path("rotor-family-swinging"))},
    {"name": "fixed-angle", "machine": str(examples.path("rotor-family-fixed"))},
]
THICKNESS = {"containment.thickness": {"min": "5 mm", "max": "30 mm"}}
SPEED_SCATTER = {"operation.speed": {"distribution": "normal", "cov": 0.02}}
SMALL_SHELL = {
    "materials": ["S355"],
    "thicknesses": [f"{mm} mm" for mm in (8, 12, 16, 20, 25, 30, 40)],
    "failure_probability": "1 %",
    "risk": "1 %",
    "samples": 4000,
}
RPM = np.pi / 30


def run(folder, machine=None, **tables):
    return run_study(study(folder, machine, **tables), out=folder / "out", jobs=1)


def texts(results, code):
    return [caveat.text for caveat in results.caveats if caveat.code == code]


def alone(machine, name, design=None):
    return evaluate_batch(one_design(load_machine(machine), design or {}), [name]).values[name][0]


def test_energy_of_each_case_goes_with_the_square_of_its_speed(tmp_path):
    names = [
        "case.fast.containment.energy",
        "case.slow.containment.energy",
        "least( containment.energy )",
        "most(containment.energy)",
        "containment.mass",
    ]
    sweep = run(tmp_path, case=SPEEDS, variables=THICKNESS, sweep={"outputs": names}).sweep
    fast, slow = sweep[names[0]].to_numpy(), sweep[names[1]].to_numpy()
    assert slow / fast == pytest.approx((3000 / 4700) ** 2)
    assert list(sweep["least(containment.energy)"]) == list(slow)
    assert list(sweep["most(containment.energy)"]) == list(fast)
    thickness = sweep["containment.thickness"].to_numpy()
    ring = np.pi * ((0.22 + thickness) ** 2 - 0.22**2) * 0.15 * 7850
    assert sweep["containment.mass"].to_numpy() == pytest.approx(ring)


def test_scatter_is_centred_on_each_case_with_the_same_draw(tmp_path):
    names = ["case.fast.operation.speed", "case.slow.operation.speed"]
    sampled = {"outputs": names, "samples": 512}
    results = run(tmp_path, case=SPEEDS, uncertain=SPEED_SCATTER, monte_carlo=sampled)
    samples = next(iter(results.tables.values()))
    assert (samples[names[1]] / samples[names[0]]).to_numpy() == pytest.approx(3000 / 4700)
    assert samples[names[1]].mean() == pytest.approx(3000 * RPM, rel=3e-3)
    assert samples[names[1]].std() == pytest.approx(60 * RPM, rel=0.1)


def test_an_extreme_in_a_statistic_is_taken_for_each_draw(tmp_path):
    """Of X and −X about one mean, the greater has the mean μ + σ √(2/π)."""
    cases = [{"name": "a"}, {"name": "b", "set": {"mirror": -1}}]
    path = write(
        tmp_path / "study.toml",
        {
            "format": 1,
            "case": [{**cases[0], "set": {"mirror": 1}}, cases[1]],
            "variables": {"shift": {"choices": [0, 1]}},
            "uncertain": {"x": {"distribution": "normal", "mean": 0, "std": 2}},
            "sweep": {"outputs": ["mean(most(y))", "mean(case.b.y)"]},
        },
    )
    loaded = load_study(path, lambda d: pd.DataFrame({"y": d["shift"] + d["mirror"] * d["x"]}))
    sweep = run_study(loaded, jobs=1).sweep
    expected = np.array([0, 1]) + 2 * np.sqrt(2 / np.pi)
    assert sweep["mean(most(y))"].to_numpy() == pytest.approx(expected, abs=0.06)
    assert sweep["mean(case.b.y)"].to_numpy() == pytest.approx([0, 1], abs=0.1)


def test_a_rare_event_counts_every_case_that_can_cause_it(tmp_path):
    """Two opposite tails: P = 2 Φ(−4)."""
    document = {
        "format": 1,
        "case": [{"name": "a", "set": {"mirror": 1}}, {"name": "b", "set": {"mirror": -1}}],
        "uncertain": {"x": {"distribution": "normal", "mean": 0, "std": 1}},
        "reliability": {"failure": "least(y) < -4"},
    }
    path = write(tmp_path / "study.toml", document)
    loaded = load_study(path, lambda d: pd.DataFrame({"y": d["mirror"] * d["x"]}))
    found = run_study(loaded, jobs=1).summary["reliability"]["probability"]
    assert found == pytest.approx(2 * norm.cdf(-4), rel=0.2)


def test_a_variable_sets_its_input_in_every_case_that_has_it(tmp_path):
    variables = {
        "disc.height": {"choices": ["40 mm", "60 mm"]},
        "containment.material": {"choices": ["S355", "304"]},
    }
    outputs = [f"case.{case['name']}.containment.margin" for case in ROTORS]
    sweep = {"outputs": [*outputs, "least(disc.burst_margin)"]}
    results = run(tmp_path, case=ROTORS, variables=variables, sweep=sweep)
    assert len(results.sweep) == 4
    for _, row in results.sweep.iterrows():
        shell = {"containment.material": row["containment.material"]}
        for case, name in zip(ROTORS, outputs, strict=True):
            machine = load_machine(case["machine"]).replace(shell)
            design = {"disc.height": row["disc.height"]} if machine.has("disc") else {}
            assert row[name] == pytest.approx(alone(machine, "containment.margin", design))
    (text,) = texts(results, "output-not-in-every-case")
    assert text.startswith('Case "swinging": There is no disc.burst_margin')


def test_a_design_that_fails_in_one_case_is_failed_with_its_name(tmp_path):
    cases = [{"name": "short"}, {"name": "long", "set": {"bucket.load_radius": "210 mm"}}]
    variables = {"containment.inner_radius": {"choices": ["200 mm", "230 mm"]}}
    sweep = {"outputs": ["least(containment.margin)"]}
    table = run(tmp_path, case=cases, variables=variables, sweep=sweep).sweep
    assert list(table["status"]) == ["failed", "ok"]
    assert table["reason"][0].startswith('Case "long": ')
    assert np.isnan(table["least(containment.margin)"][0])


def test_a_plain_name_fails_a_design_in_which_the_cases_turn_out_to_differ(tmp_path):
    document = {
        "format": 1,
        "case": [{"name": "a", "set": {"k": 1}}, {"name": "b", "set": {"k": 2}}],
        "variables": {"x": {"min": -1, "max": 1}},
        "sweep": {"levels": 3, "require": ["y >= -1.5"], "outputs": ["y"]},
    }
    path = write(tmp_path / "study.toml", document)
    loaded = load_study(path, lambda d: pd.DataFrame({"y": d["k"] * d["x"]}))
    sweep = run_study(loaded, jobs=1).sweep
    assert list(sweep["meets"]) == [False, True, False]
    assert "least(y)" in sweep["reason"][0]


def sweep_of(*outputs, **keys):
    return {"variables": THICKNESS, "sweep": {"outputs": list(outputs), **keys}}


MASS_SWEEP = sweep_of("containment.mass")


@pytest.mark.parametrize(
    ("cases", "tables", "message"),
    [
        (SPEEDS, sweep_of("containment.mass", require=["containment.margin >= 1"]), r"least\(cont"),
        (SPEEDS, sweep_of("mean(life.cycles)"), "differs between the cases"),
        (SPEEDS, sweep_of("case.slwo.life.cycles"), 'Did you mean "slow"'),
        (SPEEDS, sweep_of("least(life.cycels)"), 'Did you mean "life.cycles"'),
        (SPEEDS, sweep_of("least(mean(life.cycles))"), "A statistic goes outside"),
        (SPEEDS, sweep_of("least(disc.burst_margin)"), "No case has disc.burst_margin"),
        ([], sweep_of("least(life.cycles)"), r"no \[\[case\]\]"),
        ([{"name": "a"}, {"name": "A"}], MASS_SWEEP, "two cases are named"),
        ([{"name": "a.b"}], MASS_SWEEP, "case.name: found"),
        ([{"name": "../a"}], MASS_SWEEP, "case.name: found"),
        ([{"name": "a", "set": {"bucket.lod": "1 kg"}}], MASS_SWEEP, "case.a: set: .*bucket.load"),
        ([{"name": "a", "set": {"bucket.load": "1 m"}}], MASS_SWEEP, "case.a: set: bucket.load"),
        ([{"name": "a", "set": {"operation.speed": 3000}}], MASS_SWEEP, "case.a: set: operation"),
        ([{"name": "a", "machine": "none.toml"}], MASS_SWEEP, "case.a: machine: "),
        (
            [{"name": "a", "set": {"containment": {"thickness": "3 mm"}}}],
            MASS_SWEEP,
            "which a variable sets",
        ),
        (
            SPEEDS,
            {"variables": {"disc.height": {"min": "1 mm", "max": "2 mm"}}, "sweep": {}},
            "no numeric input of any case",
        ),
        (
            SPEEDS,
            {
                **MASS_SWEEP,
                "uncertain": {
                    "operation.speed": {"distribution": "normal", "mean": "4700 rpm", "cov": 0.01}
                },
            },
            'the case "slow" sets',
        ),
    ],
)
def test_a_mistake_is_named(tmp_path, cases, tables, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, case=cases, **tables)


def test_a_table_of_designs_may_not_set_what_a_case_sets(tmp_path):
    write_csv(tmp_path / "designs.csv", "operation.speed [rpm]", [[4000], [4500]])
    with pytest.raises(InputError, match=r"the table of sweep\.designs"):
        study(tmp_path, case=SPEEDS, sweep={"designs": "designs.csv"})


def test_a_missing_constant_does_not_take_a_case_out_of_an_extreme(tmp_path):
    write(tmp_path / "bare.toml", example("swing-bucket", bucket={"material": "S355"}))
    cases = [{"name": "known"}, {"name": "unknown", "machine": "bare.toml"}]
    with pytest.raises(InputError, match=r'Case "unknown": life\.cycles needs'):
        study(tmp_path, case=cases, **sweep_of("least(life.cycles)"))


def test_a_search_meets_its_requirement_in_the_governing_case(tmp_path):
    search = {
        "minimize": ["containment.mass"],
        "require": ["least(containment.margin) >= 1.5"],
        "limits": ["most(containment.energy) <= 1e6 J"],
        "population": 16,
        "generations": 12,
    }
    results = run(tmp_path, case=SPEEDS[::-1], variables=THICKNESS, optimize=search)
    governing = results.summary["cases"]["governing"]["least(containment.margin) >= 1.5"]
    assert governing["case"] == "fast"
    for case in ("fast", "slow"):
        margin = alone(tmp_path / "out" / f"recommended-{case}.toml", "containment.margin")
        assert margin == pytest.approx(governing["values"][case])
    assert 1.5 <= governing["values"]["fast"] < 1.55
    slow = load_machine(tmp_path / "out" / "case-slow.toml")
    assert slow.inputs["operation.speed"].value == pytest.approx(3000 * RPM)
    assert 'The case "fast" governs' in str(terminal_summary(load_results(tmp_path / "out")))
    assert 'id="cases"' in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_the_shell_is_the_one_that_the_worst_rotor_needs_alone(tmp_path):
    results = run(tmp_path, case=ROTORS[::-1], shell=SMALL_SHELL)
    shell = results.summary["shell"]
    needed = {}
    for case in ROTORS:
        document = {"format": 1, "machine": case["machine"], "shell": SMALL_SHELL}
        own = run_study(load_study(document), jobs=1).summary["shell"]
        needed[case["name"]] = own["chosen"]["containment.thickness"]
        limit = shell["cases"][case["name"]]["retirement"]["limit"]
        assert limit == pytest.approx(own["retirement"]["limit"], rel=0.3)
    assert needed["swinging"] > needed["fixed-angle"]
    assert shell["chosen"]["containment.thickness"] == needed["swinging"]
    assert shell["chosen"]["case"] == "swinging"
    resized = results.summary["saving"]["resized"]["thickness"]
    assert 0.016 < resized < needed["swinging"]
    assert not texts(results, "cases-differ-in-shared-part")


def test_an_unfit_rotor_in_a_later_case_gets_the_verdict(tmp_path):
    cases = [{"name": "thick"}, {"name": "thin", "set": {"bucket.wall_scale": 1}}]
    shell = {**SMALL_SHELL, "required_life": 3000}
    results = run(tmp_path, example("long-life-bucket"), case=cases, shell=shell)
    assert results.summary["unfit"].startswith('Case "thin": This rotor is unfit')
    assert "thick" not in results.summary["unfit"]
    assert [problem[:11] for problem in results.problems] == ['Case "thin"']


def test_cases_with_different_shells_are_warned_of_and_get_one_plate(tmp_path):
    wide = {"containment.inner_radius": "260 mm", "containment.thickness": "40 mm"}
    cases = [{"name": "wide", "set": wide}, {"name": "narrow"}]
    results = run(tmp_path, case=cases, shell=SMALL_SHELL)
    assert "containment.inner_radius" in texts(results, "cases-differ-in-shared-part")[0]
    built = [load_machine(tmp_path / "out" / f"recommended-{c['name']}.toml") for c in cases]
    assert len({machine.inputs["containment.thickness"].value for machine in built}) == 1
    assert [machine.inputs["containment.inner_radius"].value for machine in built] == [0.26, 0.22]


def test_cases_with_different_mounts_are_warned_of(tmp_path):
    cases = [{"name": "a"}, {"name": "b", "set": {"mounts.loss_factor": 0.3}}]
    variables = {"mounts.stiffness": {"min": "50 N/mm", "max": "200 N/mm"}}
    loaded = study(tmp_path, case=cases, variables=variables, sweep={"outputs": ["mounts.sag"]})
    assert "differ in mounts.loss_factor" in loaded.warnings[0]


def test_a_case_keeps_its_stress_table(tmp_path):
    shaped = examples.path("bench-centrifuge")
    cases = [
        {"name": "plain"},
        {"name": "shaped", "machine": str(shaped), "set": {"bucket.load": "0.5 kg"}},
    ]
    search = {"maximize": ["least(life.cycles)"], "population": 4, "generations": 1}
    variables = {"operation.speed": {"choices": ["4000 rpm", "4500 rpm"]}}
    results = run(tmp_path, case=cases, variables=variables, optimize=search)
    changed = load_machine(shaped).replace({"bucket.load": "0.5 kg", "operation.speed": "4000 rpm"})
    life = alone(changed, "life.cycles")
    assert results.pareto["case.shaped.life.cycles"][0] == pytest.approx(life)
    recommended = tmp_path / "out" / "recommended-shaped.toml"
    assert alone(recommended, "life.cycles") == pytest.approx(life)


def test_the_example_is_copied_with_its_machines_and_is_valid(tmp_path):
    copies = examples.copy("rotor-family", tmp_path)
    assert len(copies) == 3
    assert list(load_study(copies[0]).cases) == ["swinging", "swinging_light", "fixed_angle"]


def test_a_worker_gets_the_cases_with_the_machine(tmp_path):
    machine = study(tmp_path, case=SPEEDS, **MASS_SWEEP).machine
    copy = pickle.loads(pickle.dumps(machine))
    speed = evaluate_batch(one_design(copy, {}), ["least(operation.speed)"]).values
    assert speed["least(operation.speed)"] == pytest.approx(3000 * RPM)


def test_derived_outputs_are_of_each_case_or_range_over_them(tmp_path):
    derived = {
        "twice": "2 * containment.energy",
        "ratio": "least(twice) / case.fast.twice",
        "worst": "least(containment.margin)",
        "spread": "most(operation.speed) - least(operation.speed)",
    }
    outputs = ["case.slow.twice", "case.slow.containment.energy", "ratio", "spread", "mean(ratio)"]
    tables = sweep_of(*outputs, require=["worst >= 1", "spread <= 2000 rpm"], levels=2)
    results = run(tmp_path, case=SPEEDS, derived=derived, uncertain=SPEED_SCATTER, **tables)
    row = results.sweep.iloc[0]
    assert row[outputs[0]] == pytest.approx(2 * row[outputs[1]])
    assert row["ratio"] == pytest.approx((3000 / 4700) ** 2)
    assert row["mean(ratio)"] == pytest.approx((3000 / 4700) ** 2)
    assert row["spread"] == pytest.approx(1700 * RPM)
    governing = results.summary["cases"]["governing"]
    assert governing["worst >= 1"]["case"] == "fast"
    assert governing["spread <= 2000 rpm"]["values"] == {}


def test_a_derived_output_exists_in_the_cases_that_have_its_parts(tmp_path):
    derived = {"tall": "2 * disc.height", "same": "case.fixed-angle.tall - disc.height"}
    results = run(tmp_path, case=ROTORS, derived=derived, **sweep_of("most(tall)", "same"))
    assert results.sweep["most(tall)"].to_numpy() == pytest.approx(0.1)
    assert results.sweep["same"].to_numpy() == pytest.approx(0.05)
    assert texts(results, "output-not-in-every-case")


@pytest.mark.parametrize(
    ("derived", "message"),
    [
        ({"x": "containment.energy / most(containment.energy)"}, "differs between the cases"),
        ({"x": "most(rotor.mass)", "y": "least(x)"}, "of all cases already"),
        ({"x": "case.fast.rotor.mass + most(containment.energy)"}, r"derived\.x"),
    ],
)
def test_a_mistake_in_a_derived_output_of_cases_is_named(tmp_path, derived, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, case=SPEEDS, derived=derived, **MASS_SWEEP)


def test_a_chained_solver_runs_in_each_case(tmp_path):
    document = {
        "format": 1,
        "machine": load_machine(examples.path("swing-bucket")),
        "case": SPEEDS,
        "model": {"needs": ["containment.energy"]},
        **sweep_of("case.slow.half", "most(half)", "most(containment.energy)"),
    }
    loaded = load_study(document, lambda d: pd.DataFrame({"half [J]": d["containment.energy"] / 2}))
    row = run_study(loaded, out=tmp_path / "out", jobs=1).sweep.iloc[0]
    assert row["most(half)"] == pytest.approx(row["most(containment.energy)"] / 2)
    assert row["case.slow.half"] == pytest.approx(row["most(half)"] * (3000 / 4700) ** 2)


def test_the_nearer_case_governs_a_probability_too_small_to_estimate(tmp_path):
    require = ["probability(least(containment.margin) < 0.5) <= 1e-3"]
    tables = sweep_of("containment.mass", require=require)
    tables["variables"] = {"containment.thickness": {"choices": ["10 mm"]}}
    results = run(tmp_path, case=SPEEDS[::-1], uncertain=SPEED_SCATTER, **tables)
    assert results.summary["cases"]["governing"][require[0]]["case"] == "fast"


def test_a_probability_that_is_only_a_bound_is_shown_as_one(tmp_path):
    require = ["probability(most(operation.speed) > 40000 rpm) <= 1e-3"]
    tables = sweep_of("containment.mass", require=require)
    tables["variables"] = {"containment.thickness": {"choices": ["10 mm"]}}
    scatter = {"operation.speed": {"distribution": "normal", "cov": 0.02, "max": "6000 rpm"}}
    results = run(tmp_path, case=SPEEDS, uncertain=scatter, **tables)
    rows = [row for block in terminal_summary(results) for row in getattr(block, "rows", [])]
    (row,) = [row for row in rows if row[0] == require[0] and len(row) == 4]
    assert [cell.split()[0] for cell in row[2:]] == ["below", "below"]


def test_a_comparison_names_the_case_that_it_lists(tmp_path):
    folders = {}
    for name, cases in {"a": SPEEDS, "b": SPEEDS[::-1], "c": []}.items():
        (tmp_path / name).mkdir()
        folders[name] = run(tmp_path / name, case=cases, **MASS_SWEEP)
    rows = {row.name: row.values for row in comparison_rows(folders)}
    assert rows["case of the inputs and outputs"] == ["fast", "slow", None]
    assert rows["operation.speed"] == pytest.approx(np.array([4700, 3000, 4700]) * RPM)


def notch(designs):
    return pd.DataFrame({"bucket.concentration": 1 + 0.006 / designs["fillet"]})


@pytest.mark.parametrize("cases", [SPEEDS, [ROTORS[0], SPEEDS[1]]])
def test_each_case_is_reported_and_written_with_what_a_solver_sets(tmp_path, cases):
    first = cases[0]["name"]
    document = {
        "format": 1,
        "machine": str(examples.path("swing-bucket")),
        "case": cases,
        "model": {"sets": ["bucket.concentration"]},
        "variables": {"fillet": {"choices": ["2 mm", "4 mm"]}},
        "optimize": {"maximize": [f"case.{first}.life.cycles"], "population": 4, "generations": 2},
        "shell": SMALL_SHELL,
    }
    results = run_study(load_study(document, notch), out=tmp_path / "out", jobs=1)
    for case in results.designs["cases"]:
        file = tmp_path / "out" / f"recommended-{case}.toml"
        record = results.designs["cases"][case]["recommended"]
        assert alone(file, "life.cycles") == pytest.approx(record["outputs"]["life.cycles"])
        assert alone(file, "bucket.concentration") == pytest.approx(2.5)
        assert record["inputs"]["bucket.concentration"] == pytest.approx(2.5)
    file = tmp_path / "out" / f"recommended-{first}.toml"
    own = run_study(load_study({"format": 1, "machine": str(file), "shell": SMALL_SHELL}), jobs=1)
    limit = results.summary["shell"]["cases"][first]["retirement"]["limit"]
    assert limit == pytest.approx(own.summary["shell"]["retirement"]["limit"], rel=0.3)


def test_an_input_to_resize_need_not_be_in_every_case(tmp_path):
    resize = {"input": "disc.height", "min": "30 mm", "max": "80 mm"}
    results = run(tmp_path, case=ROTORS, shell={**SMALL_SHELL, "resize": resize})
    about_it = [c.code for c in results.caveats if "disc.height" in c.text or "resize" in c.text]
    assert about_it == ["shell-resize-not-used"]
