import math

import numpy as np
import pytest

from spinward import InputError, evaluate, load_machine, load_study, run_study
from tests.support import build, example, write_study

KT = "bucket.concentration"
ENERGY = "containment.energy"
LOAD = {"bucket.load": {"min": "0.4 kg", "max": "1.2 kg"}}
SPEED = 4700 * math.pi / 30


def energy(load):
    """Of a bucket of 0.82 kg at 135.7 mm with its load at 192 mm: momentum² / (2 mass)."""
    return ((0.82 * 0.1357 + 0.192 * load) * SPEED) ** 2 / (2 * (0.82 + load))


def notch(designs):
    return {KT: 3 + designs["bucket.load"]}


def notch_by_energy(designs):
    return designs.assign(**{KT: 3 + designs[ENERGY] / 1e4, "heat [kJ]": designs[ENERGY] / 2e3})


def chained(folder, solver, model, machine=None, **tables):
    tables = tables or {"variables": LOAD, "sweep": {"outputs": ["rotor.mass"]}}
    return load_study(write_study(folder, machine, model=model, **tables), solver)


def test_needs_hands_over_only_what_has_a_value(tmp_path):
    seen = []

    def solver(designs):
        seen.extend(designs["room"])
        return {"half [J]": designs[ENERGY] / 2}

    tables = {"derived": {"room": "sqrt(1 - bucket.load / 1 kg)"}, "variables": LOAD}
    loaded = chained(tmp_path, solver, {"needs": [ENERGY, "room"]}, sweep={}, **tables)
    found = evaluate(loaded.machine, {"bucket.load": [0.5, 1.1, -1, 0.9]}, ["half", ENERGY])
    assert found["status"].tolist() == ["ok", "failed", "failed", "ok"]
    assert found["half"].dropna().tolist() == pytest.approx([energy(0.5) / 2, energy(0.9) / 2])
    assert found[ENERGY][1] == pytest.approx(energy(1.1))
    assert "root of a negative" in found["reason"][1]
    assert np.isfinite(seen).all()


@pytest.mark.parametrize(
    ("solver", "model", "expected"),
    [
        (notch, {"sets": [KT]}, lambda load: 3 + load),
        (notch_by_energy, {"needs": [ENERGY], "sets": [KT]}, lambda load: 3 + energy(load) / 1e4),
        (lambda d: d.assign(**{f"{KT} [%]": 90 * d[KT]}), {"sets": [KT]}, lambda _: 0.9 * 4.74),
        (
            lambda d: notch_by_energy(d).sort_values(ENERGY).reset_index(drop=True),
            {"needs": [ENERGY], "sets": [KT]},
            lambda load: 3 + energy(load) / 1e4,
        ),
    ],
)
def test_sets_gives_every_output_as_if_the_file_had_the_value(tmp_path, solver, model, expected):
    loads = np.array([0.9, 0.5, 0.7])
    found = evaluate(chained(tmp_path, solver, model).machine, {"bucket.load": loads})
    direct = {"bucket.load": loads, KT: expected(loads) * np.ones(3)}
    known = evaluate(build(example("swing-bucket")), direct).drop(columns=["status", "reason"])
    assert found[KT].to_numpy() == pytest.approx(direct[KT])
    assert found[known.columns].to_numpy() == pytest.approx(known.to_numpy(), rel=1e-6)


def test_a_set_value_is_checked(tmp_path):
    def solver(designs):
        load = designs["bucket.load"]
        return {KT: (5 * load).where(load < 1), "other": load}

    machine = chained(tmp_path, solver, {"sets": [KT]}).machine
    for name in ("life.cycles", "other"):
        found = evaluate(machine, {"bucket.load": [0.1, 0.8, 1.1]}, [name])
        assert found["status"].tolist() == ["failed", "ok", "failed"]
        assert np.isnan(found[name][0])
        assert f"{KT}: found 0.5; allowed" in found["reason"][0]
        assert f"gave no {KT}" in found["reason"][2]


@pytest.mark.parametrize(
    ("need", "path"),
    [
        ("life.cycles", KT),
        (ENERGY, "bucket.mass"),
        ("containment.mass", "containment.thickness"),
        ("critical.first", "mounts.stiffness"),
        ("hidden", KT),
        (KT, KT),
    ],
)
def test_a_ring_is_named(tmp_path, need, path):
    derived = {"hidden": f"min({KT}, 0)"}
    with pytest.raises(InputError, match=f"ring: the solver needs {need}, which depends on {path}"):
        chained(
            tmp_path,
            lambda designs: designs[[path]],
            {"needs": [need], "sets": [path]},
            derived=derived,
            variables=LOAD,
            sweep={},
        )


def test_a_ring_that_no_trial_shows_stops_the_evaluation(tmp_path):
    tables = {"derived": {"x": "max(bucket.load - 2 kg, 0) * containment.mass"}, "variables": LOAD}
    model = {"needs": ["x"], "sets": ["containment.thickness"]}
    loaded = chained(
        tmp_path, lambda d: 2 * d[["containment.thickness"]], model, sweep={}, **tables
    )
    with pytest.raises(InputError, match=r"needs x, which depends on containment\.thickness"):
        evaluate(loaded.machine, {"bucket.load": [0.8, 3]}, ["containment.margin"])


def test_a_solver_may_size_the_shell_by_the_energy(tmp_path):
    model = {"needs": [ENERGY], "sets": ["containment.thickness"]}
    loaded = chained(tmp_path, lambda d: {"containment.thickness [mm]": d[ENERGY] / 500}, model)
    found = evaluate(loaded.machine, None, ["containment.thickness"])
    assert found["containment.thickness"][0] == pytest.approx(energy(0.8) / 5e5)


@pytest.mark.parametrize(
    ("solver", "model", "tables", "words"),
    [
        (None, {"needs": [ENERGY]}, {}, "--model FILE.py:FUNCTION"),
        (notch, {"needs": ["containment.enrgy"]}, {}, f'model.needs: .*"{ENERGY}"'),
        (notch, {"sets": ["bucket.concentraton"]}, {}, f'model.sets: .*"{KT}"'),
        (notch, {"sets": ["life.cycles"]}, {}, "is an output"),
        (notch, {"sets": ["bucket.load"]}, {}, "a design variable too"),
        (notch, {"sets": ["bucket.fatigue_score"]}, {}, "life scatter"),
        (notch, {"sets": ["bucket.mass"]}, {}, 'returns no column "bucket.mass"'),
        (lambda d: {f"{KT} [mm]": d[KT]}, {"sets": [KT]}, {}, "expected a plain number"),
        (
            notch,
            {"sets": [KT]},
            {"uncertain": {KT: {"distribution": "normal", "cov": 0.1}}},
            "uncertain too",
        ),
        (lambda d: {"y": d[KT]}, {"needs": ["x"]}, {"derived": {"x": "2 * y"}}, "ring"),
        (
            lambda d: {"rotor.mass": d[KT]},
            {"needs": ["x"]},
            {"derived": {"x": "2 * rotor.mass"}},
            "ring",
        ),
    ],
)
def test_mistakes(tmp_path, solver, model, tables, words):
    with pytest.raises(InputError, match=words):
        chained(tmp_path, solver, model, variables=LOAD, sweep={}, **tables)


def test_a_solver_inherits_the_scatter_of_a_life(tmp_path):
    sampling = {"outputs": ["twice", "life.cycles"], "samples": 1000}
    model = {"needs": ["life.cycles"]}
    loaded = chained(
        tmp_path, lambda d: {"twice": 2 * d["life.cycles"]}, model, monte_carlo=sampling
    )
    assert list(loaded.scatter(["twice"])) == list(loaded.scatter(["life.cycles"]))
    found = run_study(loaded, jobs=1).summary["monte_carlo"]["outputs"]
    assert found["twice"]["mean"] == pytest.approx(2 * found["life.cycles"]["mean"])


def test_the_report_and_the_recommended_file_have_the_set_values(tmp_path):
    (tmp_path / "own.py").write_text(
        "def mounts(designs):\n"
        f"    return {{'mounts.stiffness [N/mm]': designs['{ENERGY}'] / 10}}\n",
        "utf-8",
    )
    search = {"maximize": ["bucket.load"], "minimize": [ENERGY], "population": 8, "generations": 2}
    model = {"needs": [ENERGY], "sets": ["mounts.stiffness"]}
    loaded = chained(tmp_path, f"{tmp_path}/own.py:mounts", model, variables=LOAD, optimize=search)
    results = run_study(loaded, tmp_path / "out", jobs=2)

    built = load_machine(tmp_path / "out" / "recommended.toml")
    stiffness = 100 * energy(built.inputs["bucket.load"].value)
    assert built.inputs["mounts.stiffness"].value == pytest.approx(stiffness)
    record = results.designs["recommended"]
    assert record["inputs"]["mounts.stiffness"] == pytest.approx(stiffness)
    assert any("own.py:mounts" in text for text in record["assumptions"])
    plain = run_study(
        load_study(
            write_study(
                tmp_path, example(tmp_path / "out" / "recommended.toml"), variables=LOAD, sweep={}
            )
        ),
        jobs=1,
    ).designs["starting"]
    assert record["warnings"] == plain["warnings"]
    for mode, known in zip(record["modes"]["modes"], plain["modes"]["modes"], strict=True):
        assert mode["frequency"] == pytest.approx(known["frequency"])


@pytest.mark.parametrize("value", [0.5, math.nan])
def test_a_starting_design_that_fails_is_reported(tmp_path, value):
    def solver(designs):
        return {KT: np.where(designs["bucket.load"] == 0.8, value, 4)}

    loaded = chained(tmp_path, solver, {"sets": [KT]})
    results = run_study(loaded, tmp_path / "out", jobs=1)
    assert any(KT in text and "failed" in text for text in results.summary["warnings"])
