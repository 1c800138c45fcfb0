"""The manual's examples run, its links lead somewhere, and its reference is current."""

import math
import re
import shlex
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from docs import write_reference
from spinward import examples, load_machine, load_results, load_study, run_study
from spinward.models import evaluation
from tests.support import build, example, outputs, small_demo, write, write_study

ROOT = Path(__file__).parent.parent


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_reference_is_current():
    assert write_reference.PAGE.read_text("utf-8") == write_reference.page(), "Run `make docs`."


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_machine_file_examples():
    machine, materials = map(tomllib.loads, blocks("machine-file.md", "toml"))
    assert outputs(machine)["status"] == "ok"
    changed = build(example("swing-bucket", bucket={"material": "our-forging"}) | materials)
    assert changed.inputs["materials.our-forging.yield_strength"].value == pytest.approx(436e6)


def test_the_supports_example():
    found = outputs(tomllib.loads(blocks("supports.md", "toml")[0]))
    assert (found["status"], found["mounts.stiffness"]) == ("ok", 105e3)


def test_the_study_file_example(tmp_path):
    examples.copy("swing-bucket", tmp_path)
    (tmp_path / "study.toml").write_text(blocks("study-file.md", "toml")[0], "utf-8")
    results = run_study(load_study(tmp_path / "study.toml"), jobs=1)
    life = results.summary["monte_carlo"]["outputs"]["life.cycles"]["B1"]
    assert 5000 <= life["interval"][1] < 6000


def test_the_python_example(tmp_path, monkeypatch):
    examples.copy("lighter-shell", tmp_path)
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "lighter-shell.toml", small_demo() | {"machine": "swing-bucket.toml"})
    names = {}
    exec("".join(blocks("python.md", "python")), names)
    bundle = names["figures"]["front"]._repr_html_()
    assert "Shell against life" in bundle
    assert names["table"]["containment.margin"][2] == pytest.approx(1.4591, rel=1e-4)


def test_the_life_examples(spinward, tmp_path):
    (machine,) = examples.copy("swing-bucket", tmp_path)
    added, bearing = blocks("life.md", "toml")
    machine.write_text(machine.read_text("utf-8") + added + bearing.replace("lower", "3"), "utf-8")
    (tmp_path / "runs.csv").write_text(blocks("life.md", "csv")[0], "utf-8")
    life, derate = (spinward(*shlex.split(line)[1:]).out for line in blocks("life.md", "sh"))
    assert all(words in life for words in ("Left after 320 runs", "bearing.3", "Damage D"))
    assert "all but 1 % of rotors last at least 5000 runs" in derate


def test_the_fitting_examples(spinward, tmp_path):
    (machine,) = examples.copy("swing-bucket", tmp_path)
    for table, line in zip(blocks("fitting.md", "csv"), blocks("fitting.md", "sh"), strict=True):
        (tmp_path / re.search(r"\w+\.csv", line)[0]).write_text(table, "utf-8")
        spinward(*shlex.split(line)[1:])
    parts = (machine, tmp_path / "curve.toml", tmp_path / "law.toml")
    machine.write_text("".join(part.read_text("utf-8") for part in parts), "utf-8")
    assert "rests on a placeholder for materials.7075" not in spinward("life", machine).err


def test_the_shell_example(tmp_path):
    examples.copy("swing-bucket", tmp_path)
    (tmp_path / "study.toml").write_text(blocks("shell.md", "toml")[0], "utf-8")
    (tmp_path / "shells.csv").write_text(blocks("shell.md", "csv")[0], "utf-8")
    found = run_study(load_study(tmp_path / "study.toml"), jobs=1).summary["shell"]
    assert (found["chosen"]["name"], found["cheapest"]["name"]) == ("B-16", "A-10")


def test_the_examples_of_variables_and_correlation(tmp_path):
    examples.copy("swing-bucket", tmp_path)
    whole, variables, correlation = map(tomllib.loads, blocks("study-file.md", "toml"))
    (tmp_path / "mounts.csv").write_text(blocks("study-file.md", "csv")[0], "utf-8")
    plan = load_study(write(tmp_path / "study.toml", whole | variables | correlation))
    assert [each.axis.levels for each in plan.variables.values()] == [3, 4, 9, 2]
    assert len(plan.uncertainty.inputs.correlations) == 1


@pytest.mark.parametrize(
    ("page", "words"), [("reliability.md", "Likeliest failure"), ("calibration.md", "Frequency 3")]
)
def test_the_examples_of_a_section(spinward, tmp_path, page, words):
    (text,) = blocks(page, "toml")
    examples.copy(tomllib.loads(text)["machine"], tmp_path)
    (tmp_path / "study.toml").write_text(text, "utf-8")
    (tmp_path / "measured.csv").write_text("".join(blocks(page, "csv")), "utf-8")
    assert words in spinward("run", "study.toml", "--out", "out", "--jobs", 1).out
    assert words in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_the_example_of_an_own_solver(spinward, tmp_path):
    for name, language in (("solver.py", "python"), ("bar.toml", "toml")):
        (tmp_path / name).write_text(blocks("own-model.md", language)[0], "utf-8")
    spinward(*shlex.split(blocks("own-model.md", "sh")[0])[1:], "--jobs", 1)
    force = 10e3 + 1e3 * 6**0.5 / math.pi * (math.log(1e6) - 0.5772)
    assert (
        1 <= load_results(tmp_path / "results").recommended["width"] / (force / 200e6) ** 0.5 < 1.01
    )


def test_the_examples_of_devices(spinward, tmp_path):
    (machine,) = examples.copy("swing-bucket", tmp_path)
    machine.write_text(machine.read_text("utf-8") + "".join(blocks("devices.md", "toml")), "utf-8")
    spinward("analyze", machine, "--out", "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert all(f'id="{name}"' in page for name in ("balancer", "swing", "drive"))
    assert "It balances over the whole running range" in page


def test_the_examples_of_balancing_and_mounts(spinward, tmp_path):
    (tmp_path / "runs.csv").write_text(blocks("balancing.md", "csv")[0], "utf-8")
    for page in ("balancing.md", "mount-tests.md"):
        for line in blocks(page, "sh")[0].splitlines():
            spinward(*shlex.split(line)[1:])
    mounts = tomllib.loads((tmp_path / "mounts.toml").read_text("utf-8"))["mounts"]
    assert outputs(example("swing-bucket", mounts=mounts), ["critical.first"])["status"] == "ok"
    assert (tmp_path / "balance.html").is_file()


def test_the_sweep_example(spinward, tmp_path):
    examples.copy("swing-bucket", tmp_path)
    (tmp_path / "study.toml").write_text(blocks("sweep.md", "toml")[0], "utf-8")
    (tmp_path / "designs.csv").write_text(blocks("sweep.md", "csv")[0], "utf-8")
    spinward("run", "study.toml", "--out", "out")
    sheet = pd.read_excel(tmp_path / "out" / "sweep.xlsx", index_col="drawing")
    assert sheet["meets"].to_dict() == {"A-1": True, "A-2": True, "A-3": False}


def test_the_tutorial(spinward, tmp_path):
    first, more, plan = blocks("tutorial.md", "toml")
    (tmp_path / "shell.toml").write_text(plan, "utf-8")
    machines = (first, first + more, first + more)
    for text, commands in zip(machines, blocks("tutorial.md", "sh"), strict=True):
        (tmp_path / "spinner.toml").write_text(text, "utf-8")
        for line in commands.splitlines():
            spinward(*shlex.split(line)[1:])
    results = load_results(tmp_path / "results")
    built = load_machine(tmp_path / "results" / "recommended.toml").inputs
    assert built["bucket.wall_scale"].value == pytest.approx(
        results.recommended["bucket.wall_scale"]
    )
    assert built["containment.thickness"].value < 0.01
    assert results.summary["shell"]["mass_saved"] > 0
    assert "Retire the rotor after" in (tmp_path / "results" / "report.html").read_text("utf-8")


def test_the_example_of_a_new_model(spinward, tmp_path, monkeypatch):
    names = {}
    exec(blocks("architecture.md", "python")[0], names)
    monkeypatch.setattr(evaluation, "MODELS", (*evaluation.MODELS, names["MODEL"]))
    variables = {"operation.speed": {"min": "3000 rpm", "max": "6000 rpm"}}
    plan = write_study(
        tmp_path, variables=variables, sweep={"outputs": [names["RCF"]], "levels": 2}
    )
    spinward("run", plan, "--out", "out", "--jobs", 1)
    # The rule that laboratories use: 1.118e-6 times the radius in mm and the square of the rpm.
    wanted = [1.118e-6 * 192 * rpm**2 for rpm in (3000, 6000)]
    assert list(load_results(tmp_path / "out").sweep[names["RCF"]]) == pytest.approx(wanted, 1e-3)
    assert "Acceleration of the load" in (tmp_path / "out" / "report.html").read_text("utf-8")
