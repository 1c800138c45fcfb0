"""The shape tables of a machine file, and the keys that they replace."""

import pytest

from spinward import evaluate, examples
from spinward.errors import InputError
from spinward.io.spreadsheet.reader import read_table
from spinward.models.machine_file.load import parse_machine
from spinward.studies.design.run_log import read_log
from spinward.studies.problem.input_files import Source
from spinward.studies.shell.burst_tests import calibrate_materials
from spinward.studies.storage.machine_writer import fill_template, machine_file_template
from tests.support import build, example, one, outputs, study, write_csv

REPLACED = [
    ("shaped-bucket", "bucket.mass", "1 kg"),
    ("shaped-bucket", "bucket.width", "90 mm"),
    ("shaped-bucket", "bucket.wall_scale", "1"),
    ("shaped-bucket", "bucket.concentration", "3"),
    ("shaped-rotor", "disc.height", "50 mm"),
    ("shaped-rotor", "disc.load", "1 kg"),
    ("shaped-rotor", "disc.net_section", "50 %"),
]


def with_settings(name, settings):
    path = examples.path(name)
    return parse_machine(path.read_bytes(), path, settings)


@pytest.mark.parametrize(("name", "path", "value"), REPLACED)
def test_a_replaced_key_is_refused_wherever_it_is_given(tmp_path, name, path, value):
    table, key = path.split(".")
    words = rf"{path}.* \[{table}.shape\]"
    with pytest.raises(InputError, match=words):
        build(example(name, **{table: {key: value}}))
    with pytest.raises(InputError, match=words):
        with_settings(name, {path: value})
    with pytest.raises(InputError, match=words):
        evaluate(build(example(name)), {path: [1.0]}, ["rotor.mass"])

    sweep = {"outputs": ["rotor.mass"]}
    with pytest.raises(InputError, match=words):
        study(tmp_path, example(name), variables={path: {"choices": [value]}}, sweep=sweep)
    scatter = {path: {"distribution": "normal", "cov": 0.1}}
    with pytest.raises(InputError, match=words):
        study(tmp_path, example(name), uncertain=scatter, monte_carlo=sweep)
    (tmp_path / "designs.csv").write_text(f"operation.speed,{path}\n4000 rpm,{value}\n", "utf-8")
    with pytest.raises(InputError, match=words):
        study(tmp_path, example(name), sweep=sweep | {"designs": "designs.csv"})


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (example("shaped-bucket") | {"swing": {"pivot_radius": "1 m"}}, "pivot_radius: follows"),
        (
            example("shaped-bucket", bucket={"reference": {"speed": "1 rpm", "load": "1 kg"}}),
            "bucket.reference: has no effect",
        ),
        (example("shaped-bucket", bucket={"shape": None}), r"bucket.mass: is missing.*shape\]"),
        (example("swing-bucket") | {"swing": {}}, "swing.pivot_radius: is missing"),
        (example("shaped-rotor", disc={"shape": None}), "disc.shape: is missing"),
        (example("fixed-angle", disc={"height": None}), "disc.height: is missing"),
        (
            example("shaped-rotor", disc={"cavities": None}, duty=[{"share": 1, "load": "1 kg"}]),
            "duty.1.load: a rotor without",
        ),
    ],
)
def test_keys_that_do_not_go_together(document, words):
    with pytest.raises(InputError, match=words):
        build(document)


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("shaped-bucket", "bucket.shape.floor"),
        ("shaped-rotor", "disc.shape.profile.3.height"),
        ("shaped-rotor", "disc.cavities.bottom"),
    ],
)
def test_a_dimension_can_be_set_and_written_back(name, path):
    assert with_settings(name, {path: "11 mm"}).inputs[path].value == pytest.approx(0.011)
    file = examples.path(name)
    machine = with_settings(name, {})
    template = machine_file_template(Source(file.name, file.read_bytes()), machine, [path])
    written = parse_machine(fill_template(template, machine, {path: 0.012}).encode(), file)
    assert written.inputs[path].value == pytest.approx(0.012)


def test_a_titanium_rotor_weighs_by_its_density():
    machine = with_settings("shaped-rotor", {"disc.material": "Ti-6Al-4V"})
    mass = evaluate(machine, None, ["disc.empty_mass"])["disc.empty_mass"][0]
    assert mass == pytest.approx(8.54092 * 4430 / 2810, rel=1e-4)
    assert "†" in machine.origins["materials.Ti-6Al-4V.yield_strength"]


@pytest.mark.parametrize(("name", "table"), [("shaped-bucket", "bucket"), ("shaped-rotor", "disc")])
def test_a_material_without_a_density_gives_no_mass(name, table):
    document = example(name, **{table: {"material": "ours"}}, materials={"ours": {}})
    with pytest.raises(InputError, match=r"needs materials\.ours\.density"):
        outputs(document, ["containment.energy"])
    assert "rotor.mass" not in outputs(document)


def test_a_log_of_runs_may_state_a_shaped_rotors_load(tmp_path):
    log = write_csv(tmp_path / "log.csv", "speed [rpm],load [g]", [(15000, 250), (9000, 400)])
    runs, _ = read_log(read_table(str(log), ["speed"]), one(example("shaped-rotor")))
    assert sorted(runs.load.ravel()) == pytest.approx([0.25, 0.4])


def test_a_burst_tests_load_fills_a_shaped_rotor(tmp_path):
    """Its demand is that of a machine whose filling is so dense."""
    volume = outputs(example("shaped-rotor"), ["disc.fill_volume"])["disc.fill_volume"]
    rows = [("held", 20000, 3000 * volume)]
    tests = write_csv(tmp_path / "tests.csv", "result,speed [rpm],load [kg]", rows)
    calibrations, _ = calibrate_materials(
        read_table(str(tests), []), with_settings("shaped-rotor", {})
    )
    dense = with_settings("shaped-rotor", {"disc.cavities.fill_density": "3000 kg/m^3"})
    margin = evaluate(dense, None, ["containment.margin"])["containment.margin"][0]
    assert calibrations["S355"]["demands"] == pytest.approx([1 / margin])
