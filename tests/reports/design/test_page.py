"""The report of `analyze --out`."""

import re
from pathlib import Path

import pytest

from spinward import examples, load_results
from spinward.studies.storage.stored_caveats import OUTPUTS_FAILED
from tests.support import DATA, as_json, example, oscillator, write

ALL_SECTIONS = {
    "verdict",
    "criticals",
    "modes",
    "response",
    "passage",
    "large-angle",
    "assumptions",
}


def section_ids(folder="out"):
    page = Path(folder, "report.html").read_text("utf-8")
    return set(re.findall(r'<section id="([^"]+)"', page[page.index("<body>") :]))


def test_it_has_every_plot_and_can_be_rebuilt(spinward):
    arguments = ("analyze", examples.path("pico21"), "--set=mounts.loss_factor=0.2", "--out=out")
    values = as_json(spinward(*arguments, "--json"))
    assert section_ids() == ALL_SECTIONS
    design = load_results("out").designs["starting"]
    # A results folder holds an infinite value as a text, and `--json` prints it as null.
    stored = {name: None if value == "inf" else value for name, value in design["outputs"].items()}
    assert stored == values
    for ramp, history in design["passages"].items():
        assert max(history["displacement"]) == pytest.approx(values[f"{ramp}.peak_displacement"])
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
    assert section_ids() == ALL_SECTIONS - missing


def test_a_rotor_has_its_life_drawn_even_where_nothing_holds_it(spinward):
    spinward(
        "analyze", write(Path("m.toml"), example("swing-bucket", bearing=None)), "--out=out", code=1
    )
    assert section_ids() == {"verdict", "life", "evidence", "assumptions"}
    results = load_results("out")
    design = results.designs["starting"]
    assert (design["damage"]["cycles"][-1], design["damage"]["damage"][-1]) == pytest.approx(
        (167.26, 1), rel=1e-4
    )
    assert list(design["lives"]) == ["life.cycles"]
    page = Path("out/report.html").read_text("utf-8")
    assert "4,310 rpm" in page

    # The failure is a problem at the top, so it is a warning only in the list at the end.
    (failure,) = [caveat for caveat in results.caveats if caveat.code == OUTPUTS_FAILED.code]
    assert "separation.margin" in failure.outputs
    assert design["warning_details"] == results.summary["warning_details"]
    top, _, end = page.partition('<section id="assumptions"')
    assert "Some outputs failed" not in top
    assert "Some outputs failed" in end


def test_an_imported_rotor_without_a_speed(spinward):
    spinward("import", "ross", DATA / "ross" / "e_support_mass.toml", "--out=m.toml")
    assert "Without operation.speed" in spinward("analyze", "m.toml", "--out=out").err
    assert section_ids() == {"verdict", "criticals", "modes", "assumptions"}


def test_it_has_a_curve_for_each_order_of_excitation(spinward, tmp_path):
    excitations = [{"at": 0, "order": order, "force": "50 N"} for order in (2, 0.5)]
    document = oscillator(loss_factor=0.1) | {"excitation": excitations}
    path = write(tmp_path / "machine.toml", document)
    spinward("analyze", path, "--out=out")
    assert "orders" in section_ids()
    curves = load_results("out").designs["starting"]["order_responses"]
    assert [max(each["displacement"]) for each in curves] == pytest.approx([5e-3, 5e-3], rel=0.01)
    arguments = ("response", path, "--at=0", "--order=2", "--speed=50 rad/s", "--json")
    assert as_json(spinward(*arguments))["response"][0]["x_amplitude"] == pytest.approx(5e-3)
