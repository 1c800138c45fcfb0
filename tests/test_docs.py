"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
import tomllib
from pathlib import Path

import pytest

from docs import write_reference
from spinward import examples, load_study, run_study
from tests.support import build, example, outputs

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
    names = {}
    exec(blocks("python.md", "python")[0], names)
    assert names["table"]["containment.margin"][2] == pytest.approx(1.4591, rel=1e-4)
