"""`spinward stress` on the two examples, whose values come from two other solvers."""

import io
import json
import shutil
from contextlib import redirect_stdout

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from spinward import examples
from spinward.cli import main
from tests.fem_support import needs_fem, plain_disc
from tests.support import write

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

pytestmark = needs_fem


def solve_example(name, folder):
    """The JSON of an example, and its hot spots by name."""
    with redirect_stdout(io.StringIO()) as printed, pytest.raises(SystemExit, match="0"):
        main(["stress", str(examples.path(name)), "--json", "--out", str(folder)])
    result = json.loads(printed.getvalue())
    return result, {spot["name"]: spot for spot in result["hot_spots"]}


def read_vtk(path):
    """The points, the triangles, the principal stress and the tensors of a legacy binary file."""
    content = path.read_bytes()
    assert content.startswith(b"# vtk DataFile Version 3.0\n")

    def block(heading, dtype, count):
        start = content.index(b"\n", content.index(b"\n" + heading) + 1) + 1
        return np.frombuffer(content, dtype, count, start)

    points = int(content.split(b"\nPOINTS ")[1].split()[0])
    cells = int(content.split(b"\nCELLS ")[1].split()[0])
    return (
        block(b"POINTS ", ">f4", 3 * points).reshape(-1, 3).astype(float),
        block(b"CELLS ", ">i4", 4 * cells).reshape(-1, 4)[:, 1:],
        block(b"LOOKUP_TABLE", ">f4", points),
        block(b"TENSORS ", ">f4", 9 * points).reshape(-1, 3, 3),
    )


def enclosed_volume(points, triangles):
    """By the divergence theorem. It is right only for a closed surface that faces outwards."""
    return np.linalg.det(points[triangles]).sum() / 6


def test_the_bucket(tmp_path):
    result, spots = solve_example("shaped-bucket", tmp_path)
    assert result["mass"] == pytest.approx(0.830213, rel=0.002)
    assert result["radius"] == pytest.approx(0.1351055, rel=0.002)
    assert spots["seat"]["principal_stress"] == pytest.approx(272e6, rel=0.02)
    assert spots["fillet"]["principal_stress"] == pytest.approx(187e6, rel=0.02)
    assert spots["seat"]["position"] == pytest.approx([0.1, 0.043, 0.008], abs=0.007)
    assert 0 < result["mesh_error"] < 0.03
    assert result["warnings"] == []

    points, triangles, principal, _ = read_vtk(tmp_path / "stress.vtk")
    assert 2810 * enclosed_volume(points, triangles) == pytest.approx(0.830213, rel=0.005)
    assert principal.max() == pytest.approx(272e6, rel=0.02)


def test_the_rotor(tmp_path):
    result, spots = solve_example("shaped-rotor", tmp_path)
    assert result["mass"] == pytest.approx(8.54092, rel=0.002)
    assert result["polar_inertia"] == pytest.approx(0.0560823, rel=0.002)
    assert result["diametral_inertia"] == pytest.approx(0.0340252, rel=0.002)
    assert spots["bore"]["principal_stress"] == pytest.approx(212e6, rel=0.02)
    assert spots["cavity"]["principal_stress"] == pytest.approx(183e6, rel=0.02)

    points, triangles, _, stress = read_vtk(tmp_path / "stress.vtk")
    assert 2810 * enclosed_volume(points, triangles) == pytest.approx(8.54092, rel=0.005)
    # All round the bore, the tensor is turned with its copy: the hoop stress is the peak.
    on_bore = np.hypot(points[:, 0], points[:, 1]) < 0.01201
    hoop = np.cross([0, 0, 1], points[on_bore]) / 0.012
    hoop_stress = np.einsum("pi,pij,pj->p", hoop, stress[on_bore], hoop)
    assert hoop_stress[points[on_bore, 2] > 0.0639] == pytest.approx(212e6, rel=0.02)


@pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")
def test_the_report_works_offline_and_leaves_other_results_alone(spinward, tmp_path):
    folder = tmp_path / "results"
    folder.mkdir()
    for name in ("summary.json", "report.html"):
        (folder / name).write_text("of a study")
    machine = write(tmp_path / "disc.toml", plain_disc(10, 100, 10))
    printed = spinward("stress", machine, "--set", "operation.speed=50000 rpm", "--out", folder)
    assert "At 50,000 rpm" in printed.out
    assert "passes the yield strength, 447 MPa" in printed.err
    assert (folder / "report.html").read_text() == "of a study"

    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        page = browser.new_context(offline=True).new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.goto((folder / "stress.html").as_uri(), timeout=120_000)
        expect(page.locator("#first-screen .caution")).to_contain_text("yield strength")
        traces = "document.querySelector('.js-plotly-plot').data.map(t => t.visible ?? true)"
        assert page.evaluate(traces) == [True, True, False, True, False]
        page.get_by_text("Cut open").click(timeout=120_000)
        is_cut_open = f"{traces}.join() == 'true,false,true,false,true'"
        page.wait_for_function(is_cut_open, timeout=120_000)
    assert faults == []
