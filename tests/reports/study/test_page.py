import re
import shutil

import pytest

import spinward
from spinward import InputError, load_results, run_study
from spinward.reports.formatting import Quantities, format_change
from spinward.reports.page import render, write_report
from spinward.reports.study.pareto import alternatives
from tests.support import example, study

MARKUP = "<script>alert(1)</script>"


def body(page):
    return page.partition("<body>")[2]


def test_the_page_opens_with_the_decision_and_needs_nothing_else(demo_folder):
    page = (demo_folder / "report.html").read_text("utf-8")
    order = [
        "answer",
        "decision",
        "saving",
        "front",
        "evidence",
        "machine",
        "dynamics",
        "sensitivity",
    ]
    order += ["distributions", "assumptions"]
    assert re.findall(r'<section id="(\w+)"', body(page)) == order
    assert not re.search(
        r"<script[^>]*\ssrc=|href=\"http", page.partition("<script>")[0] + body(page)
    )
    decision = body(page).partition('id="front"')[0]
    mass = load_results(demo_folder).pareto.query("recommended")["containment.mass"].iloc[0]
    assert all(text in decision for text in ("16.65 kg", f"{mass:.4g} kg", "Rotor life", "Force"))
    assert body(page).count("IEC 61010-2-020") == body(page).count("screening model") == 1
    assert "real notch relaxes" in page
    assert "placeholder" in decision


def test_it_is_rebuilt_from_the_folder_alone(demo_folder, tmp_path):
    copy = shutil.copytree(demo_folder, tmp_path / "copy", ignore=shutil.ignore_patterns("*ml"))
    assert write_report(copy).read_bytes() == (demo_folder / "report.html").read_bytes()


def test_a_sorted_front_still_shows_the_same_designs(demo_folder, tmp_path):
    path = shutil.copytree(demo_folder, tmp_path / "copy") / "pareto.csv"
    header, *rows = path.read_text().splitlines(keepends=True)
    path.write_text("".join([header, *rows[1:], rows[0]]))
    before, after = (
        alternatives(results, results.summary["optimize"], Quantities(results.summary))
        for results in map(load_results, (demo_folder, path.parent))
    )
    assert after[0].cells == before[0].cells
    assert after[0].row != before[0].row


@pytest.mark.parametrize(
    ("name", "old", "words"),
    [("pareto.csv", "[kg]", "lost its column"), ("summary.json", "studied_design", "edited")],
)
def test_edited_results_are_refused(demo_folder, tmp_path, name, old, words):
    path = shutil.copytree(demo_folder, tmp_path / "copy") / name
    path.write_text(path.read_text().replace(old, "[lb]"))
    with pytest.raises(InputError, match=words):
        write_report(path.parent)


def test_the_front_is_drawn_in_the_units_of_its_axes(demo_folder):
    results = load_results(demo_folder)
    figure = spinward.figures(results)["front"]
    assert figure.layout.xaxis.title.text == "Shell mass [kg]"
    assert list(figure.data[0].y) == pytest.approx(
        list(results.pareto["quantile(life.cycles, 0.01)"]), rel=1e-5
    )
    assert figure.data[-1].x[0] == pytest.approx(16.647, rel=1e-4)


def test_lives_that_span_decades_get_one_label_for_each(demo_folder):
    results = load_results(demo_folder)
    curve = {"value": [20, 3000, 400_000], "probability": [0.01, 0.5, 0.99]}
    for sampled in (results.summary["monte_carlo"], results.summary["monte_carlo"]["starting"]):
        sampled["outputs"]["life.cycles"]["curve"] = curve
    axis = spinward.figures(results)["distribution.life.cycles"].layout.xaxis
    assert (axis.type, axis.dtick) == ("log", 1)


def test_numbers_that_could_mislead_say_what_they_are(tmp_path):
    breach = "probability(containment.margin < 1)"
    tables = {
        "variables": {"containment.thickness": {"min": "3 mm", "max": "20 mm"}},
        "uncertain": {"containment.model_factor": {"distribution": "lognormal", "cov": 0.15}},
        "optimize": {"minimize": ["containment.mass", breach], "population": 20, "generations": 2},
    }
    page = body(render(run_study(study(tmp_path, **tables), jobs=1)))
    assert "95 % interval" in page
    assert ">0<" not in page
    assert "kg, and does not hold a bucket" in page
    assert "Median life of one bucket" in page


def test_names_stay_text(tmp_path):
    machine = example("pico21") | {"name": MARKUP}
    machine["bearing"][1]["name"] = MARKUP
    uncertain = {f"bearing.{MARKUP}.stiffness": {"distribution": "lognormal", "cov": 0.1}}
    plan = {"outputs": [f"bearing.{MARKUP}.force"], "samples": 16}
    tables = {"uncertain": uncertain, "sensitivity": plan, "monte_carlo": plan, "name": MARKUP}
    page = render(run_study(study(tmp_path, machine, **tables)))
    assert "<script>alert" not in page
    assert r"\u003cscript" not in body(page)
    assert "<h1>&lt;script&gt;alert(1)&lt;/script&gt;</h1>" in page


@pytest.mark.parametrize(
    "changes",
    [
        {"operation": None},
        {"bucket": None, "body": None},
        {"housing": None, "mounts": None, "bucket": None},
        {"mounts": {"stiffness": 0}},
        {"mounts": {"loss_factor": 0}},
        {"operation": {"speed": "12000 rpm"}},
    ],
)
def test_a_machine_with_parts_missing_or_failing_still_gets_its_page(tmp_path, changes):
    tables = {
        "variables": {"containment.thickness": {"min": "3 mm", "max": "20 mm"}},
        "optimize": {"minimize": ["containment.mass"], "maximize": ["containment.capacity"]}
        | {"population": 6, "generations": 2},
    }
    page = render(run_study(study(tmp_path, example("swing-bucket", **changes), **tables)))
    words = re.sub(r"<script.*?</script>", "", body(page), flags=re.DOTALL)
    assert (
        "not held" if changes == {"mounts": {"stiffness": 0}} else "Recommended design"
    ) in words
    assert not re.search(r"\b(nan|None|inf)\b", words)


@pytest.mark.parametrize(
    ("before", "after", "text"),
    [(10, 12, "+20 %"), (10, 9.65, "−3.5 %"), (2, 243, "120 times"), (0, 1, ""), (1, "inf", "")],
)
def test_change(before, after, text):
    assert format_change(before, after) == text
