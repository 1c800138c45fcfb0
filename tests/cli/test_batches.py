"""Several studies in one command, and the commands that work on their folders."""

import pandas as pd
import pytest

from tests.support import as_json, example, write

SWEEP = {"outputs": ["containment.mass"], "levels": 2}
VARIABLES = {"containment.height": {"min": "100 mm", "max": "200 mm"}}
NASTY = "\x1b[2J[bold]<script>alert(1)</script>"


@pytest.fixture
def studies(tmp_path):
    for name, thickness in (("thin", "5 mm"), ("thick", "12 mm")):
        machine = example("swing-bucket", containment={"thickness": thickness}) | {"name": NASTY}
        write(tmp_path / f"{name}-machine.toml", machine)
        head = {"format": 1, "machine": f"{name}-machine.toml", "variables": VARIABLES}
        sweep = SWEEP | {"require": ["containment.mass >= 15 kg"]}
        write(tmp_path / f"{name}.toml", head | {"sweep": sweep})
    return "thin.toml", "thick.toml"


def test_one_study_without_an_answer_stops_no_other(spinward, studies, tmp_path):
    printed = spinward("run", *studies, "--out", "all", code=1)
    assert "thin.toml: No design of the sweep meets" in printed.err
    assert (tmp_path / "all" / "thick" / "report.html").is_file()

    found = as_json(spinward("compare", "all/thin", "all/thick", "--json"))
    rows = {row["name"]: row["values"] for row in found["rows"]}
    assert (rows["containment.thickness"], rows["sweep.meeting"]) == ([0.005, 0.012], [0, 1])
    assert "operation.speed" not in rows
    printed = spinward("compare", "all/thin", "all/thick", "--all", "--report", "both.html")
    assert "4700 rpm" in printed.out
    assert "[bold]<script>" in printed.out
    assert "\x1b" not in printed.out
    assert "<script>alert" not in (tmp_path / "both.html").read_text("utf-8")

    spinward("export", "all/thick", "thick.xlsx")
    assert list(pd.read_excel(tmp_path / "thick.xlsx")["containment.height [mm]"]) == [100, 200]
    spinward("export", "all/thick", "X.XLSX")
    assert pd.read_excel(tmp_path / "X.XLSX").equals(pd.read_excel(tmp_path / "thick.xlsx"))
    assert "exists" in spinward("export", "all/thick", "thick.xlsx", code=2).err
    assert "Allowed: sweep" in spinward("export", "all/thick", "a.csv", "--table", "x", code=2).err


def test_a_mistake_in_the_last_study_shows_before_the_first_runs(spinward, studies, tmp_path):
    (tmp_path / "thick.toml").write_text("format = 1\nswep = 1\n")
    assert "thick.toml" in spinward("run", *studies, "--out", "all", code=2).err
    assert (
        "share a folder" in spinward("run", "thin.toml", "a/Thin.toml", "--out", "all", code=2).err
    )
    assert not (tmp_path / "all").exists()
