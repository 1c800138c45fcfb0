"""Designs written back as machine files."""

import shutil

import pytest

from spinward import (
    InputError,
    evaluate,
    examples,
    load_machine,
    load_results,
    load_study,
    run_study,
)
from spinward.models.batch import Batch
from spinward.models.machine_file.load import parse_machine
from spinward.studies.problem.input_files import Source
from spinward.studies.storage.machine_writer import fill_template, machine_file_template
from tests.support import example, study, write

MACHINES = [name for name, words in examples.DESCRIPTIONS.items() if words.startswith("Machine")]


def rewritten(path, design):
    machine = load_machine(path)
    parts = machine_file_template(Source(path.name, path.read_bytes()), machine, design)
    return fill_template(parts, machine, design)


@pytest.mark.parametrize("name", MACHINES)
def test_every_kind_of_value_comes_back(name):
    path = examples.path(name)
    batch = Batch(load_machine(path), {})
    given = {(i.kind, p.split(".")[0]): p for p, i in batch.machine.inputs.items() if i.value}
    design = {each: batch[each][0] for each in given.values()}
    text = rewritten(path, design)
    back = Batch(parse_machine(text.encode(), path), {})
    assert {each: back[each][0] for each in design} == pytest.approx(design, rel=1e-11)
    assert path.read_text("utf-8").splitlines()[0] in text


def test_new_keys_in_inline_tables_and_in_utf_16(tmp_path):
    path = write(tmp_path / "m.toml", example("swing-bucket"))
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    design = {"shaft.neck.bore": 0.004, "materials.S355.elongation": 0.2, "bucket.count": 6.0}
    design |= {"bearing.lower.stiffness": float("inf"), "bucket.reference.load": 0.9}
    machine = parse_machine(rewritten(path, design).encode(), path)
    assert {each: machine.inputs[each].value for each in design} == pytest.approx(design)


def test_a_value_in_single_quotes(tmp_path):
    path = tmp_path / "m.toml"
    path.write_text(examples.path("swing-bucket").read_text("utf-8").replace('"', "'"), "utf-8")
    machine = parse_machine(rewritten(path, {"containment.material": "304"}).encode(), path)
    assert machine.choices["containment.material"] == "304"


def test_the_recommended_design_is_saved_and_an_edit_of_it_is_kept(demo_folder, tmp_path):
    row = load_results(demo_folder).pareto.query("recommended").iloc[0]
    names = ["containment.mass", "life.cycles", "separation.margin"]
    found = evaluate(load_machine(demo_folder / "recommended.toml"), outputs=names).iloc[0]
    assert list(found[names]) == pytest.approx(list(row[names]), rel=1e-8)

    copy = shutil.copytree(demo_folder, tmp_path / "copy")
    (copy / "recommended.toml").write_text("mine")
    with pytest.raises(InputError, match=r"recommended\.toml: has been edited"):
        run_study(load_study(demo_folder.parent / "study.toml"), copy)


def test_a_design_that_no_file_may_have_gets_a_warning(tmp_path):
    variables = {"operation.speed": {"min": "1000 rpm", "max": "2000 rpm"}}
    search = {"minimize": ["containment.energy"], "population": 4, "generations": 1}
    results = run_study(study(tmp_path, variables=variables, optimize=search), tmp_path / "out")
    assert any("no recommended.toml" in text and "min_speed" in text for text in results.warnings)
    assert not (tmp_path / "out" / "recommended.toml").exists()
