"""Machine files: their errors, their positions, and changes as by `--set`."""

import codecs
import copy
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spinward import InputError, examples, load_machine
from spinward.models.batch import Batch
from spinward.models.evaluation import analyze, available_outputs, evaluate_batch
from spinward.models.machine_file.load import parse_machine
from spinward.models.machine_file.materials import library
from tests.support import example, one

SWING_BUCKET = examples.path("swing-bucket").read_text("utf-8")


def parse(text, **changes):
    return parse_machine(text.encode(), Path("m.toml"), changes)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"25 mm"', "25", ["shaft.motor.diameter", "no unit", '"25 mm"']),
        ('"25 mm"', '"25 kg"', ["shaft.motor.diameter", '"25 kg"', "a length"]),
        ('"25 mm"', '"2,5 mm"', ["shaft.motor.diameter", "decimal point"]),
        ('"25 mm"', "nan", ["shaft.motor.diameter", "finite"]),
        ('"25 mm"', '"25 mm"\nbore = "25 mm"', ["shaft.motor.bore", "less than"]),
        ('"2.5 kg"', '"-2.5 kg"', ["body.armature.mass", "-2.5 kg", "at least 0"]),
        ("tilt_stiffness", "tilt_stifness", ["mounts.tilt_stifness", 'mean "tilt_stiffness"']),
        ("[housing]", "[houseing]", ["houseing", 'mean "housing"']),
        ('"150 mm"\nstiff', '"250 mm"\nstiff', ["bearing.upper.at", "250 mm", "0 to 220 mm"]),
        ("neck.end", "nek.end", ["body.yoke.at", 'mean "neck"']),
        ("neck.end", "neck.top", ["body.yoke.at", "<section>.end"]),
        ('name = "upper"', 'name = "lower"', ["bearing.lower", "duplicate"]),
        ('on = "yoke"', 'on = "york"', ["bucket.on", 'mean "yoke"']),
        ('"S355"', '"S356"', ["containment.material", 'mean "S355"']),
        ("count = 4", "count = 3.5", ["bucket.count", "whole number"]),
        ('thickness = "10 mm"', "", ["containment.thickness", "is missing"]),
        ('"2500 rpm"', '"5000 rpm"', ["operation.min_speed", "at most"]),
        ('"220 mm"', '"150 mm"', ["bucket.load_radius", "at most containment.inner_radius"]),
        ("format = 1", "format = 2", ["format", "Upgrade"]),
        ("format = 1", "", ["format", "is missing"]),
        ("count = 4", "count = = 4", ["not valid TOML", "line", "`count = = 4`"]),
        ("count = 4", "count =\u00a04", ["not valid TOML", "no-break space"]),
        ('"60000 N/mm"', '"stiff"', ["bearing.lower.stiffness", '"rigid"']),
    ],
)
def test_an_error_names_the_file_the_key_and_the_cause(old, new, words):
    with pytest.raises(InputError) as error:
        parse(SWING_BUCKET.replace(old, new, 1))
    assert all(word in str(error.value) for word in ["m.toml", *words])


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + SWING_BUCKET.encode(),
        SWING_BUCKET.encode("utf-16"),
        SWING_BUCKET.replace("\n", "\r\n").encode(),
    ],
    ids=["mark", "utf-16", "windows"],
)
def test_files_as_editors_save_them(content):
    assert parse_machine(content, Path("m.toml")) == parse(SWING_BUCKET)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: cannot be read"):
        load_machine(tmp_path / "absent.toml")


@pytest.mark.parametrize(
    ("place", "at"), [("neck.end", 0.24), ("neck.start + 5 mm", 0.165), ("neck.end-1cm", 0.23)]
)
def test_a_part_follows_its_section(place, at):
    machine = parse(SWING_BUCKET.replace("neck.end", place), **{"shaft.neck.length": "80 mm"})
    assert Batch(machine, {})["body.yoke.at"][0] == pytest.approx(at)


def test_settings_act_as_edits_of_the_file():
    changes = {"materials.304.density": "8 g/cm^3", "containment.material": "304"}
    changes |= {"beam.shaft_mass": "false", "bearing.lower.stiffness": "rigid"}
    edited = SWING_BUCKET.replace('"S355"', '"304"').replace('"60000 N/mm"', '"rigid"')
    edited += '[beam]\nshaft_mass = false\n[materials.304]\ndensity = "8 g/cm^3"\n'
    assert parse(SWING_BUCKET, **changes) == parse(edited)


def key_paths(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node)
    for key, child in children:
        yield (*path, key)
        if isinstance(child, dict | list):
            yield from key_paths(child, (*path, key))


WITH_MATERIAL = example(
    "swing-bucket", materials=copy.deepcopy({n: library()[n] for n in ["7075-T73"]})
)
JUNK = [None, 0, -1, 2.5, True, "", "rigid", "1 mm", "1e-9 m", "1e30 kg", [], {}, [1], [{}], 10**30]


@settings(max_examples=200)
@given(st.sampled_from(list(key_paths(WITH_MATERIAL))), st.sampled_from(JUNK))
def test_a_mangled_file_gives_a_result_or_our_own_error(location, junk):
    document = node = copy.deepcopy(WITH_MATERIAL)
    for key in location[:-1]:
        node = node[key]
    if junk is None:
        del node[location[-1]]
    else:
        node[location[-1]] = junk
    try:
        analysis = analyze(one(document))
    except InputError as error:
        message = str(error)
    else:
        assert bool(analysis.reason) == any(value != value for value in analysis.values.values())
        return
    assert message.startswith("machine.toml: ")


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"operation": None},
        {"operation": {"hold": None}},
        {"bucket": None},
        {"bucket": None, "body": None},
        {"bucket": {"reference": None, "floor_area": None}},
        {"bucket": {"material": "S355"}},
        {"housing": None, "mounts": None, "containment": None},
        {"containment": {"material": "own"}, "materials": {"own": {"density": "1 kg/l"}}},
    ],
)
def test_each_available_output_can_be_computed_alone(changes):
    batch = one(example("swing-bucket", **changes))
    together = analyze(batch)
    assert together.reason == ""
    for name in available_outputs(batch):
        alone = evaluate_batch(batch, [name]).values[name][0]
        assert alone == pytest.approx(together.values[name], rel=1e-9)
