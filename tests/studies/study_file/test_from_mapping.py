"""A study from a mapping is that of the files that it stands for."""

import copy
import shutil

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from spinward import InputError, examples, load_machine, load_results, load_study, run_study
from spinward.studies.run import study_fingerprint
from tests.support import example, write_study

THICKNESS = "containment.thickness"
SEARCH = {
    "variables": {THICKNESS: {"min": "4 mm", "max": "20 mm"}},
    "optimize": {
        "minimize": ["containment.mass"],
        "require": ["containment.margin >= 1"],
        "population": 12,
        "generations": 3,
    },
}


@pytest.fixture(scope="module")
def machine():
    return load_machine(examples.path("swing-bucket"))


def test_each_form_of_machine_gives_the_results_of_the_files(tmp_path, machine):
    of_files = run_study(load_study(write_study(tmp_path, **SEARCH)), jobs=1)
    for given in (examples.path("swing-bucket"), example("swing-bucket"), machine):
        mapping = {"machine": given, "seed": np.int64(1), **SEARCH}
        before = copy.deepcopy(mapping)
        assert_frame_equal(run_study(load_study(mapping), jobs=1).pareto, of_files.pareto)
        assert mapping == before


def test_a_replaced_machine_is_stored_and_recommended(tmp_path, machine):
    mapping = {"machine": machine.replace({"bucket.load": "550 g"}), **SEARCH}
    results = run_study(load_study(mapping), tmp_path, jobs=1)
    recommended = load_machine(tmp_path / "recommended.toml")
    assert recommended.inputs["bucket.load"].value == pytest.approx(0.55)
    assert recommended.inputs[THICKNESS].value == pytest.approx(results.recommended[THICKNESS])
    assert load_results(tmp_path).recommended == results.recommended
    stored = load_study(tmp_path / "study.toml")
    assert stored.machine == mapping["machine"]

    written = (tmp_path / "summary.json").stat().st_mtime_ns
    run_study(load_study(mapping), tmp_path, jobs=1)
    assert (tmp_path / "summary.json").stat().st_mtime_ns == written
    for change in ({"machine": machine}, {"variables": {THICKNESS: {"choices": ["9 mm"]}}}):
        changed = load_study(mapping | change)
        assert study_fingerprint(changed) != study_fingerprint(load_study(mapping))
        with pytest.raises(InputError, match="other input files"):
            run_study(changed, tmp_path, jobs=1)


def test_a_mistake_gets_the_error_of_a_file(tmp_path, machine):
    tables = SEARCH | {"optimize": {"minimize": ["containment.mas"]}}
    with pytest.raises(InputError) as of_file:
        load_study(write_study(tmp_path, **tables))
    with pytest.raises(InputError) as of_mapping:
        load_study({"machine": example("swing-bucket"), **tables})
    expected = str(of_file.value).replace(str(tmp_path / "study.toml"), "study")
    assert str(of_mapping.value) == expected.replace(str(tmp_path / "machine.toml"), "machine.toml")
    with pytest.raises(InputError, match=r"^study: machine: bucket\.lode: is no known key"):
        load_study({"machine": example("swing-bucket", bucket={"lode": 1}), **SEARCH})


def test_a_machine_brings_its_stress_table(tmp_path):
    examples.copy("bench-centrifuge", tmp_path)
    machine = load_machine(tmp_path / "bench-centrifuge.toml")
    table = (tmp_path / "shaped-bucket-stress.csv").read_bytes()
    shutil.rmtree(tmp_path)
    variables = {"containment.material": {"choices": ["S355", "304"]}}
    sweep = {"outputs": ["life.cycles"]}
    study = load_study({"machine": machine, "variables": variables, "sweep": sweep})
    assert study.sources["stresses"].content == table


def test_a_data_frame_of_designs_is_swept_and_stored(tmp_path, machine):
    columns = {THICKNESS: [0.008, np.nan, 0.01], "containment.material": ["304", None, "S355"]}
    designs = pd.DataFrame(columns, index=["thin", "blank", "thick"])
    mapping = {"machine": machine, "sweep": {"designs": designs, "outputs": ["containment.mass"]}}
    sweep = run_study(mapping, tmp_path, jobs=1).sweep
    assert list(sweep["id"]) == ["thin", "blank", "thick"]
    assert list(sweep["status"]) == ["ok", "failed", "ok"]
    assert sweep["containment.mass"][0] == pytest.approx(7900 * np.pi * 0.15 * 0.008 * 0.448)
    assert run_study(tmp_path / "study.toml", jobs=1).sweep["containment.mass"].count() == 2
    designs.loc["thin", THICKNESS] = 0.009
    with pytest.raises(InputError, match="other input files"):
        run_study(mapping, tmp_path, jobs=1)


def test_data_frames_as_a_catalogue_and_as_measurements(machine):
    catalogue = pd.DataFrame({"name": ["a", "b"], "mounts.stiffness [N/mm]": [100, 200]})
    loads = pd.DataFrame({"bucket.load": np.linspace(0.7, 0.9, 30)})
    study = load_study(
        {
            "machine": machine,
            "variables": {"mount": {"catalogue": catalogue}},
            "uncertain": {"bucket.load": {"distribution": "table", "table": loads}},
            "sweep": {"outputs": ["mounts.stiffness", "mean(bucket.load)"]},
        }
    )
    sweep = run_study(study, jobs=1).sweep
    assert list(sweep["mounts.stiffness"]) == [1e5, 2e5]
    assert list(sweep["mean(bucket.load)"]) == pytest.approx([0.8, 0.8], rel=1e-3)


def test_cases_with_machines_from_one_file_are_stored_apart(tmp_path, machine):
    cases = [
        {"name": "high", "machine": machine.replace({"containment.height": 0.3})},
        {"name": "low", "machine": machine},
    ]
    outputs = ["case.high.containment.mass", "case.low.containment.mass"]
    sweep = {"designs": pd.DataFrame({THICKNESS: [0.008]}), "outputs": outputs}
    results = run_study({"case": cases, "sweep": sweep}, tmp_path, jobs=1)
    masses = [7850 * np.pi * height * 0.008 * 0.448 for height in (0.3, 0.15)]
    assert list(results.sweep.loc[0, outputs]) == pytest.approx(masses)
    stored = run_study(tmp_path / "study.toml", jobs=1)
    assert list(stored.sweep.loc[0, outputs]) == pytest.approx(masses)
