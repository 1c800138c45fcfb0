import json
import shutil

import pytest
from pandas.testing import assert_frame_equal

from spinward import InputError, load_results, run_study
from spinward.studies.storage import folder
from tests.support import small_demo, study

LIFE = {"monte_carlo": {"outputs": ["life.cycles"], "samples": 200}}


def contents(path):
    return {each.name: each.read_bytes() for each in path.iterdir() if each.is_file()}


def test_one_worker_and_two_write_the_same_bytes(tmp_path, demo_folder):
    results = run_study(study(tmp_path, **small_demo()), tmp_path / "out", jobs=2)
    written, serial = contents(tmp_path / "out"), contents(demo_folder)
    assert [name for name in serial if written[name] != serial[name]] == []
    stored = load_results(tmp_path / "out")
    assert (stored.summary, stored.designs) == (results.summary, results.designs)
    for name, table in results.tables.items():
        assert_frame_equal(stored.tables[name], table, rtol=1e-14, atol=0)


def test_what_a_folder_holds(demo_folder):
    tables = {"pareto.csv", "convergence.csv", "sensitivity.csv", "effects.csv", "samples.parquet"}
    documents = {"report.html", "summary.json", "designs.json", "study.toml", "machine.toml"}
    assert contents(demo_folder).keys() == tables | documents | {"recommended.toml"}
    summary = json.loads((demo_folder / "summary.json").read_text(), parse_constant=pytest.fail)
    assert {"optimize", "sensitivity", "monte_carlo", "inputs", "versions"} <= summary.keys()
    assert (summary["format"], summary["seed"]) == (1, 1)
    assert "shaft.neck.diameter [mm]," in (demo_folder / "pareto.csv").read_text()
    assert contents(demo_folder)["study.toml"] == (demo_folder.parent / "study.toml").read_bytes()


def test_another_seed_gives_other_samples(tmp_path):
    first, other = (run_study(study(tmp_path, seed=seed, **LIFE)).samples for seed in (1, 2))
    assert not first.equals(other)


@pytest.mark.parametrize("spoil", ["foreign", "other study", "edited copy"])
def test_a_folder_with_other_content_is_left_alone(tmp_path, spoil):
    out = tmp_path / "out"
    run_study(study(tmp_path, seed=1 + (spoil == "other study"), **LIFE), out)
    if spoil != "other study":
        (out / ("summary.json" if spoil == "foreign" else "machine.toml")).write_text("{}")
    before = contents(out)
    with pytest.raises(InputError, match="out"):
        run_study(study(tmp_path, seed=1, **LIFE), out)
    assert contents(out) == before


def test_a_write_that_fails_spoils_nothing(tmp_path, monkeypatch):
    plan, out = study(tmp_path, **LIFE), tmp_path / "out"
    run_study(plan, out)
    before = contents(out)

    def full_disk(*arguments):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("spinward.studies.run.code_fingerprint", lambda: "of a later version")
        patch.setattr(folder, "write_table", full_disk)
        with pytest.raises(InputError, match="No space left"):
            run_study(plan, out)
    assert contents(out) == before
    run_study(plan, out)
    assert contents(out) == before


@pytest.mark.parametrize("name", ["summary.json", "designs.json", "pareto.csv", "samples.parquet"])
@pytest.mark.parametrize("kept", [None, 0, 0.5])
def test_a_missing_or_cut_file_is_named(tmp_path, demo_folder, name, kept):
    path = shutil.copytree(demo_folder, tmp_path / "copy") / name
    content = path.read_bytes()
    path.unlink()
    if kept is not None:
        path.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(InputError, match=name):
        load_results(path.parent)
