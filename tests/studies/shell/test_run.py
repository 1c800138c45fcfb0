"""Whole `[shell]` studies: after a search, and the shipped examples."""

import html
import re

import pytest

from spinward import examples, load_results, run_study
from spinward.studies.shell.mass_life_tradeoff import accident_basis
from tests.studies.shell.support import QUICK
from tests.support import example, outputs, study


@pytest.fixture(autouse=True)
def few_rotor_sizes(monkeypatch):
    """The trade-off's 25 sizes take most of a study's time, and its accuracy has its own tests."""
    monkeypatch.setattr(accident_basis, "_GRID_SIZES", 3)


def test_after_a_search_the_shell_is_that_of_the_recommended_design(tmp_path):
    tables = {
        "variables": {"bucket.wall_scale": {"min": 1.5, "max": 2}},
        "optimize": {"maximize": ["life.cycles"], "population": 4, "generations": 1},
        "shell": QUICK | {"thicknesses": ["20 mm"], "samples": 2000},
    }
    results = run_study(study(tmp_path, **tables), tmp_path / "out", jobs=1)
    design = {path: [value] for path, value in results.recommended.items()}
    margin = outputs(example("swing-bucket"), ["containment.margin"], **design).iloc[0]
    assert results.summary["shell"]["present"]["containment.margin"] == pytest.approx(margin)
    placeholders = [caveat.text for caveat in results.caveats if caveat.code == "placeholder-data"]
    assert any("the scatter of containment.model_factor: 15 %" in text for text in placeholders)


@pytest.mark.parametrize(
    ("name", "fragment"), [("choose-shell", "bucket"), ("fixed-angle-shell", "sector")]
)
def test_the_examples_pick_a_shell_and_certify_nothing(spinward, tmp_path, name, fragment):
    path = examples.copy(name, tmp_path)[0]
    # The machine's life has its own tests, and takes half of this study's time.
    path.write_text(path.read_text("utf-8").replace("samples = 2000", "samples = 100"), "utf-8")
    printed = spinward("run", path, "--out=out").out
    results = load_results(tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.count("Plotly.newPlot(  ") >= 6

    page_text = html.unescape(re.sub(r"<script.*?</script>|<[^>]*>", " ", page, flags=re.DOTALL))
    choice = f"By the screening model, the lightest candidate that stops a lost {fragment}"
    for text in (printed, page_text):
        assert choice in text
        assert text.count("IEC 61010-2-020 asks for a burst test") == 1
        assert "for comparison only. It trusts the life model" in text
        assert "does not replace the burst test" in text
        assert not re.search("certif|approved|complies|compliant|is safe", text, re.IGNORECASE)
    assert all(warning in page_text for warning in results.warnings)
    assert results.shell["chosen"].sum() == 1
