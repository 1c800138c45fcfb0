"""Machines from mappings, `Machine.replace` and `Machine.save`."""

import copy
import math
import pickle
import shutil
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

from spinward import InputError, evaluate, examples, load_machine
from spinward.models.batch import Batch
from tests.support import example, oscillator, write

MACHINES = ["swing-bucket", "pico21", "fixed-angle", "auto-balancer", "hydraulic-drive"]


@pytest.fixture(scope="module")
def machine():
    return load_machine(examples.path("swing-bucket"))


def value(machine, path):
    return Batch(machine, {})[path][0]


@pytest.mark.parametrize("name", MACHINES)
def test_a_mapping_gives_the_machine_of_its_file(name):
    assert load_machine(example(name)) == load_machine(examples.path(name))


def test_a_mapping_is_neither_changed_nor_kept():
    document = example("swing-bucket", format=None)
    before = copy.deepcopy(document)
    machine = load_machine(document)
    assert document == before
    document["bucket"]["load"] = "1 g"
    assert value(machine.replace({"bucket.count": 6}), "bucket.load") == 0.8


def test_the_types_of_python_and_numpy(machine):
    bucket = {"count": np.int64(4), "concentration": np.float32(4.74), "on": np.str_("yoke")}
    document = example("swing-bucket", bucket=bucket, format=np.int8(1))
    document["shaft"] = tuple(map(MappingProxyType, document["shaft"]))
    assert load_machine(MappingProxyType(document)) == machine


@pytest.mark.parametrize(
    "change",
    [
        {"bucket": {"lode": "1 kg"}},
        {"bucket": {"load": 0.5}},
        {"bucket": {"load": "5 mm"}},
        {"containment": {"material": "S356"}},
        {"operation": {"min_speed": "9000 rpm"}},
        {"format": 2},
    ],
)
def test_a_mistake_gets_the_error_of_a_file(tmp_path, change):
    document = example("swing-bucket", **change)
    path = write(tmp_path / "m.toml", document)
    with pytest.raises(InputError) as of_file:
        load_machine(path)
    with pytest.raises(InputError) as of_mapping:
        load_machine(document)
    assert str(of_mapping.value) == str(of_file.value).replace(str(path), "machine")


def test_what_no_file_can_hold():
    ring = {}
    ring["bucket"] = ring
    for document, words in [
        (ring, "nests too deep"),
        ({"bucket": {"load": None}}, "bucket.load: found None"),
        ({"bucket": {1: 2}}, "bucket: found the key 1"),
        ({"shaft": [{"length": {1}}]}, "shaft.1.length: found a set"),
        ({"name": range(10**12)}, "too many values"),
        (3, "found int; expected a path"),
    ]:
        with pytest.raises(InputError, match=words):
            load_machine(document)


@pytest.mark.parametrize("load", ["550 g", 0.55, np.float64(0.55)])
def test_replace_leaves_the_original(machine, load):
    assert value(machine.replace({"bucket.load": load}), "bucket.load") == pytest.approx(0.55)
    assert value(machine, "bucket.load") == 0.8


@pytest.mark.parametrize("name", MACHINES)
def test_every_si_number_is_taken_exactly(name):
    machine = load_machine(examples.path(name))
    numbers = {
        path: declared.value * (1 - 1e-13)
        for path, declared in machine.inputs.items()
        if declared.value and not declared.follows and not declared.limits.whole
        if declared.limits.admit(np.array([declared.value * (1 - 1e-13)]))[0]
        if machine.origins.get(path) is None and path.split(".")[0] not in ("life", "crash", "duty")
    }
    changed = machine.replace(pd.Series(numbers))
    assert {path: value(changed, path) for path in numbers} == numbers


def test_what_follows_an_input_still_follows_it(machine):
    changed = machine.replace({"shaft.neck.length": 0.08}).replace({"shaft.neck.diameter": 0.018})
    assert value(changed, "body.yoke.at") == pytest.approx(0.24)
    assert value(changed, "shaft.neck.end_diameter") == 0.018


def test_a_material_that_is_not_loaded_with_a_constant_of_its_own(machine):
    changes = {"materials.304.density": 8000, "containment": {"material": "304"}}
    mass = evaluate(machine.replace(changes), None, "containment.mass")["containment.mass"][0]
    assert mass == pytest.approx(8000 * math.pi * (0.23**2 - 0.22**2) * 0.15)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bucket.lode": 1}, 'Did you mean "bucket.load"'),
        ({"bucket.load": "1 mm"}, "bucket.load: found"),
        ({"bucket.load": -1}, "bucket.load: found"),
        ({"bucket.load": math.nan}, "bucket.load: found"),
        ({"bucket.load": math.inf}, "bucket.load: found"),
        ({"bucket.load": True}, "bucket.load: found"),
        ({"containment.material": "S356"}, "not in the library"),
        ({"operation.speed": "100 rpm"}, "at most operation.speed"),
        ("bucket.load", "expected a mapping"),
    ],
)
def test_bad_changes(machine, changes, words):
    with pytest.raises(InputError, match=words):
        machine.replace(changes)


def test_a_saved_machine_loads_the_same_and_has_its_comments(machine, tmp_path):
    changed = pickle.loads(pickle.dumps(machine)).replace(
        {"bucket.load": 0.55, "bearing.lower.stiffness": math.inf, "shaft.neck.elements": 3}
    )
    changed.save(tmp_path / "new" / "m.toml")
    assert load_machine(tmp_path / "new" / "m.toml") == changed
    assert "# Nominal stress at the hot spot" in (tmp_path / "new" / "m.toml").read_text("utf-8")
    unnamed = load_machine(oscillator())
    unnamed.save(tmp_path / "other.toml")
    assert load_machine(tmp_path / "other.toml") == unnamed


def test_another_file_is_replaced_only_if_asked(machine, tmp_path):
    path = tmp_path / "m.toml"
    machine.save(path)
    machine.save(path)
    changed = machine.replace({"bucket.load": 0.55})
    with pytest.raises(InputError, match="overwrite=True"):
        changed.save(path)
    assert load_machine(path) == machine
    changed.save(path, overwrite=True)
    assert load_machine(path) == changed
    with pytest.raises(InputError, match="cannot be written"):
        changed.save(tmp_path, overwrite=True)


def test_a_stress_table_goes_along(tmp_path):
    examples.copy("bench-centrifuge", tmp_path / "first")
    machine = load_machine(tmp_path / "first" / "bench-centrifuge.toml")
    shutil.rmtree(tmp_path / "first")
    other_table = tmp_path / "shaped-bucket-stress.csv"
    other_table.write_text("another table")
    machine.replace({"bucket.shape.wall": "4 mm"}).save(tmp_path / "m.toml")
    found = evaluate(load_machine(tmp_path / "m.toml"), None, "life.cycles")
    assert found.equals(evaluate(machine, {"bucket.shape.wall": [0.004]}, "life.cycles"))
    assert other_table.read_text() == "another table"
