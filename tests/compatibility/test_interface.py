"""A program that was written against the first release keeps working.

`interface.json` lists what that release had. Nothing is ever taken out of it.
"""

import inspect
import json
import runpy
import shlex
import shutil
from dataclasses import fields, is_dataclass
from importlib import import_module

import pytest
import typer

from spinward import evaluate, load_machine, load_study
from spinward.cli import app
from spinward.models import evaluation
from spinward.models.model import Model, Remark
from tests.support import DATA, as_json, example, one

RELEASE = DATA / "release-1"
INTERFACE = json.loads((RELEASE / "interface.json").read_text("utf-8"))


def parameters_of(function):
    """In the notation of `interface.json`: "name" if it is required, or else "name="."""
    written = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in written:
            written.append("*")
        if parameter.name != "self":
            prefix = "*" if parameter.kind == parameter.VAR_POSITIONAL else ""
            suffix = "" if parameter.default is parameter.empty else "="
            written.append(prefix + parameter.name + suffix)
    return written


def accepts_every_old_call(old, new):
    """The old parameters keep their names, order and defaults, and any new one has a default."""
    kept = all(now in (before, before + "=") for before, now in zip(old, new, strict=False))
    added = new[len(old) :]
    return kept and len(new) >= len(old) and all(p == "*" or p.endswith("=") for p in added)


@pytest.mark.parametrize("module_name", INTERFACE["names"])
def test_every_name_exists_with_its_parameters(module_name):
    module = import_module(module_name)
    study = load_study(RELEASE / "examples" / "sweep-mounts.toml")
    broken = []
    for name, old_parameters in INTERFACE["names"][module_name].items():
        owner_name, _, attribute = name.rpartition(".")
        owner = getattr(module, owner_name) if owner_name else module
        if old_parameters is not None:
            old = old_parameters.split(", ") if old_parameters else []
            works = accepts_every_old_call(old, parameters_of(getattr(owner, attribute)))
        elif owner_name == "Study":
            works = hasattr(study, attribute)
        else:
            field_names = [field.name for field in fields(owner)] if is_dataclass(owner) else []
            works = hasattr(owner, attribute) or attribute in field_names
        if not works:
            broken.append(name)
    assert broken == []


def role_of(option):
    if option.is_flag:
        return "switch"
    if option.required:
        return "required"
    return "repeated" if option.multiple else "optional"


@pytest.mark.parametrize("name", INTERFACE["commands"])
def test_every_command_has_its_arguments_and_flags(name):
    command = typer.main.get_command(app)
    for word in name.split():
        command = command.commands[word]
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    flags = {}
    for option in (p for p in command.params if p.param_type_name == "option"):
        flags |= dict.fromkeys(option.opts + option.secondary_opts, role_of(option))
    old = INTERFACE["commands"][name]
    assert len(arguments) == old["arguments"]
    for flag, before in old["flags"].items():
        # Every old call still works if a flag that was required can be left out.
        assert flags[flag] == before or (before, flags[flag]) == ("required", "optional")
    assert "required" not in [role for flag, role in flags.items() if flag not in old["flags"]]


def key_paths(value, prefix=""):
    """Every key of a JSON document, as in "modes/frequency"."""
    paths = set()
    if isinstance(value, dict):
        for key, inner in value.items():
            paths |= {prefix + key} | key_paths(inner, f"{prefix}{key}/")
    elif isinstance(value, list):
        for item in value:
            paths |= key_paths(item, prefix)
    return paths


@pytest.mark.parametrize("call", INTERFACE["calls"], ids=lambda call: call["line"][:30])
def test_a_command_line_writes_its_files_and_its_json_keys(spinward, tmp_path, call):
    shutil.copytree(RELEASE / "examples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(RELEASE / "inputs", tmp_path, dirs_exist_ok=True)
    shutil.copytree(RELEASE / "analysis", tmp_path / "analysis")
    shutil.copytree(DATA / "format-1", tmp_path / "study")
    shutil.copy(DATA / "ross" / "a_two_disk_undamped.toml", tmp_path / "rotor.toml")
    for name in call["writes"]:
        (tmp_path / name).unlink(missing_ok=True)
    printed = spinward(*shlex.split(call["line"]))
    assert printed.out
    assert [name for name in call["writes"] if not (tmp_path / name).is_file()] == []
    if call["json_keys"]:
        assert set(call["json_keys"].split()) <= key_paths(as_json(printed))


def test_a_model_that_was_added_as_the_manual_said(monkeypatch):
    added = runpy.run_path(str(RELEASE / "inputs" / "added_model.py"))
    model = added["MODEL"]
    warning = Remark("A warning of my own.", warning=True)
    with_warning = Model(model.outputs, model.compute, lambda batch, values: [warning])
    monkeypatch.setattr(evaluation, "MODELS", (*evaluation.MODELS, with_warning))
    machine = load_machine(RELEASE / "examples" / "swing-bucket.toml")
    # The rule that laboratories use: 1.118e-6 times the radius in mm and the square of the rpm.
    force = evaluate(machine, outputs=[added["RCF"]])[added["RCF"]][0]
    assert force == pytest.approx(1.118e-6 * 192 * 4700**2, rel=1e-3)
    assert evaluation.analyze(one(example("swing-bucket")), [with_warning]).warnings == [
        warning.text
    ]


@pytest.mark.parametrize("name", ["evaluate", "figures", "run_study"])
def test_the_functions_are_still_found_in_the_module_that_defined_them(name):
    defining_module = import_module("spinward.api")
    assert getattr(defining_module, name) is getattr(import_module("spinward"), name)
