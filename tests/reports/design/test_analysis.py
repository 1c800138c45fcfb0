"""The report of `analyze --out`."""

import re
from pathlib import Path

import pytest

from spinward import examples, load_results
from tests.support import DATA, as_json, example, oscillator, write

EVERY = {"verdict", "criticals", "modes", "response", "passage", "large-angle", "assumptions"}


def sections(folder="out"):
    page = Path(folder, "report.html").read_text("utf-8")
    return set(re.findall(r'<section id="([^"]+)"', page[page.index("<body>") :]))


def test_it_has_every_plot_and_can_be_rebuilt(spinward):
    arguments = ("analyze", examples.path("pico21"), "--set=mounts.loss_factor=0.2", "--out=out")
    values = as_json(spinward(*arguments, "--json"))
    assert sections() == EVERY
    design = load_results("out").designs["starting"]
    assert design["outputs"] == values
    for ramp, run in design["passages"].items():
        assert max(run["displacement"]) == pytest.approx(values[f"{ramp}.peak_displacement"])
    assert max(design["response"]["displacement"]) == pytest.approx(
        values["vibration.peak_displacement"], 0.01
    )
    assert max(design["snapshots"][0]["bending_stress"]) == pytest.approx(
        values["vibration.bending_stress"]
    )

    page = Path("out/report.html").read_bytes()
    assert b"mounts.loss_factor = 0.2" in page
    Path("out/report.html").unlink()
    spinward("report", "out")
    assert Path("out/report.html").read_bytes() == page
    assert "other input files or settings" in spinward(*arguments[:2], "--out=out", code=2).err


@pytest.mark.parametrize(
    ("document", "code", "missing"),
    [
        (oscillator(), 0, {"passage", "large-angle"}),
        (
            oscillator(stiffness_xy="9 N/mm", stiffness_yx="-9 N/mm"),
            1,
            {"response", "passage", "large-angle"},
        ),
        (oscillator(stiffness="rigid"), 0, {"modes", "response", "passage", "large-angle"}),
    ],
)
def test_it_leaves_out_only_what_a_machine_does_not_have(spinward, document, code, missing):
    spinward("analyze", write(Path("m.toml"), document), "--out=out", code=code)
    assert sections() == EVERY - missing


def test_a_rotor_has_its_life_drawn_even_where_nothing_holds_it(spinward):
    spinward(
        "analyze", write(Path("m.toml"), example("swing-bucket", bearing=None)), "--out=out", code=1
    )
    assert sections() == {"verdict", "life", "assumptions"}
    design = load_results("out").designs["starting"]
    assert (design["damage"]["cycles"][-1], design["damage"]["damage"][-1]) == pytest.approx(
        (167.26, 1), rel=1e-4
    )
    assert list(design["lives"]) == ["life.cycles"]
    assert "4,310 rpm" in Path("out/report.html").read_text("utf-8")


def test_an_imported_rotor_without_a_speed(spinward):
    spinward("import", "ross", DATA / "ross" / "e_support_mass.toml", "--out=m.toml")
    assert "Without operation.speed" in spinward("analyze", "m.toml", "--out=out").err
    assert sections() == {"verdict", "criticals", "modes", "assumptions"}
