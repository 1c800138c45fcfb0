"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import math
import re
import shlex
import tomllib
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from docs import write_reference
from spinward import evaluate, examples, load_machine, load_results, load_study, run_study
from tests.support import build, example, outputs, small_demo, write

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
MANUAL_PAGES = sorted(DOCS.rglob("*.md"))


def code_blocks(page, language):
    """The code blocks in one language of a page, whose path is relative to docs/."""
    text = (DOCS / page).read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors_of(page):
    """The anchors that GitHub makes from a page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """Each local link of a page, as the file that it leads to and the anchor, if any."""
    for link in re.findall(r"\]\(([^)]+)\)", prose_of(page)):
        if not link.startswith("https://"):
            path, _, anchor = link.partition("#")
            target = (page.parent / path).resolve() if path else page
            yield target, anchor


def arguments_of(command_line):
    """The arguments after `spinward`."""
    return shlex.split(command_line)[1:]


def save_study(page, folder, table=None):
    """Save a page's study beside its machine, and the page's CSV block under the name `table`."""
    (text,) = code_blocks(page, "toml")
    examples.copy(tomllib.loads(text)["machine"], folder)
    if table:
        (folder / table).write_text(code_blocks(page, "csv")[0], "utf-8")
    path = folder / "study.toml"
    path.write_text(text, "utf-8")
    return path


def append(path, text):
    path.write_text(path.read_text("utf-8") + text, "utf-8")


@pytest.mark.parametrize("page", write_reference.GENERATED_PAGES, ids=lambda page: page.name)
def test_a_generated_page_is_current(page):
    generate = write_reference.GENERATED_PAGES[page]
    assert page.read_text("utf-8") == generate(), "Run `make docs`."


def test_warning_codes_are_unique_and_in_kebab_case():
    counts = Counter(caveat_type.code for caveat_type in write_reference.caveat_types())
    assert "placeholder-data" in counts
    assert [code for code, count in counts.items() if count > 1] == []
    assert [code for code in counts if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code)] == []


def test_links_lead_to_existing_files_and_headings():
    broken = []
    for page in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL_PAGES):
        for target, anchor in links_of(page):
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.relative_to(ROOT)} -> {target.name}#{anchor}")
    assert broken == []


def test_the_index_links_to_every_page():
    index = DOCS / "README.md"
    linked = {target for target, _ in links_of(index)}
    assert [page for page in MANUAL_PAGES if page != index and page.resolve() not in linked] == []


def test_the_study_of_several_rotors(tmp_path):
    examples.copy("rotor-family-fixed", tmp_path)
    results = run_study(load_study(save_study("how-to/several-rotors.md", tmp_path)), jobs=1)
    # The margin falls with the square of the speed, whose 99 % quantile is 2.326 deviations up.
    full = load_machine(tmp_path / "rotor-family-swinging.toml")
    alone = evaluate(full, results.sweep[["containment.thickness"]], ["containment.margin"])
    expected = alone["containment.margin"].to_numpy() / (1 + 2.326 * 0.005) ** 2
    found = results.sweep["quantile(least(containment.margin), 0.01)"].to_numpy()
    assert found == pytest.approx(expected, rel=5e-3)
    (governing,) = results.summary["cases"]["governing"].values()
    assert governing["case"] == "full"


def test_the_search_that_requires_a_bearable_rotating_damping(tmp_path):
    """Less damping transmits less force, so the search ends near the requirement."""
    parts, study = code_blocks("how-to/rotating-damping.md", "toml")
    assert "body.yoke.seat.tilt_stiffness" in build({"format": 1, **tomllib.loads(parts)}).inputs
    examples.copy("swing-bucket", tmp_path)
    (tmp_path / "study.toml").write_text(study, "utf-8")
    results = run_study(load_study(tmp_path / "study.toml"), jobs=1)
    assert 0.05 <= results.pareto["stability.bearable_rotating_loss_factor"].iloc[0] < 0.065


def test_the_tutorial(spinward, tmp_path):
    rotor, buckets_and_shell, study = code_blocks("tutorial.md", "toml")
    (tmp_path / "shell.toml").write_text(study, "utf-8")
    machine_at_each_step = (rotor, rotor + buckets_and_shell, rotor + buckets_and_shell)
    for text, commands in zip(machine_at_each_step, code_blocks("tutorial.md", "sh"), strict=True):
        (tmp_path / "spinner.toml").write_text(text, "utf-8")
        for line in commands.splitlines():
            spinward(*arguments_of(line))
    results = load_results(tmp_path / "results")
    inputs = load_machine(tmp_path / "results" / "recommended.toml").inputs
    wall_scale = results.recommended["bucket.wall_scale"]
    assert inputs["bucket.wall_scale"].value == pytest.approx(wall_scale)
    assert wall_scale == pytest.approx(1.4)
    assert inputs["containment.thickness"].value == pytest.approx(0.008)
    assert results.summary["shell"]["mass_saved"] == pytest.approx(2.24, abs=0.005)
    assert "Retire the rotor after" in (tmp_path / "results" / "report.html").read_text("utf-8")


def test_the_machine_file_examples():
    machine, materials = map(tomllib.loads, code_blocks("reference/machine-file.md", "toml"))
    assert outputs(machine)["status"] == "ok"
    changed = build(example("swing-bucket", bucket={"material": "our-forging"}) | materials)
    assert changed.inputs["materials.our-forging.yield_strength"].value == pytest.approx(436e6)


def test_the_supports_example():
    row = outputs(tomllib.loads(code_blocks("reference/supports.md", "toml")[0]))
    assert row["status"] == "ok"
    assert row["mounts.stiffness"] == 105e3


def test_the_examples_of_variables_and_correlation(tmp_path):
    page = "reference/study-file.md"
    path = save_study("how-to/optimize.md", tmp_path)
    document = tomllib.loads(path.read_text("utf-8"))
    variables, correlation, derived = map(tomllib.loads, code_blocks(page, "toml"))
    (tmp_path / "mounts.csv").write_text(code_blocks(page, "csv")[0], "utf-8")
    study = load_study(write(path, document | variables | correlation | derived))
    assert [variable.axis.levels for variable in study.variables.values()] == [3, 4, 9, 2]
    assert len(study.uncertainty.inputs.correlations) == 1
    assert [study.lookup(name).kind.shown for name in derived["derived"]] == ["kg", "J/kg", ""]


def test_the_python_example(tmp_path, monkeypatch):
    examples.copy("lighter-shell", tmp_path)
    monkeypatch.chdir(tmp_path)
    # The example uses only the Pareto front. Other tests run the demo's remaining sections.
    study = small_demo() | {"machine": "swing-bucket.toml"}
    del study["sensitivity"], study["monte_carlo"]
    write(tmp_path / "lighter-shell.toml", study)
    names = {}
    exec("".join(code_blocks("reference/python.md", "python")), names)
    assert "Shell against life" in names["figures"]["front"]._repr_html_()
    assert names["table"]["containment.margin"][2] == pytest.approx(1.1776, rel=1e-4)


def test_the_sweep_example(spinward, tmp_path):
    spinward("run", save_study("how-to/sweep.md", tmp_path, "designs.csv"), "--out", "out")
    sheet = pd.read_excel(tmp_path / "out" / "sweep.xlsx", index_col="drawing")
    assert sheet["meets"].to_dict() == {"A-1": True, "A-2": True, "A-3": False}


def test_the_optimization_example(tmp_path):
    results = run_study(load_study(save_study("how-to/optimize.md", tmp_path)), jobs=1)
    life = results.summary["monte_carlo"]["outputs"]["life.cycles"]["B1"]
    assert 5000 <= life["interval"][1] < 6000


def test_the_sensitivity_example(tmp_path):
    results = run_study(load_study(save_study("how-to/sensitivity.md", tmp_path)), jobs=1)
    assert results.sensitivity.set_index("input")["S1"]["containment.model_factor"] > 0.95


def test_the_shell_example(tmp_path):
    path = save_study("how-to/choose-shell.md", tmp_path, "shells.csv")
    shell = run_study(load_study(path), jobs=1).summary["shell"]
    assert shell["chosen"]["name"] == "B-40"
    assert shell["cheapest"]["name"] == "A-18"
    assert shell["within_fit"]["name"] == "A-18"


def test_the_example_of_layers_and_a_frame():
    layers, frame = map(tomllib.loads, code_blocks("how-to/model-the-shell.md", "toml"))
    row = outputs(example("swing-bucket") | layers | frame)
    rings = [(7850, 0.22, 0.003), (7850, 0.238, 0.012), (7900, 0.27, 0.0015)]
    mass = sum(density * math.pi * 0.15 * t * (2 * radius + t) for density, radius, t in rings)
    assert row["containment.mass"] == pytest.approx(mass)
    assert row["containment.margin"] > 1
    assert row["crash.movement"] > 0


@pytest.mark.parametrize("name", ["choose-shell", "fixed-angle-shell"])
def test_a_shipped_shell_study_has_a_shell_to_build_for_a_lasting_rotor(tmp_path, name):
    examples.copy(name, tmp_path)
    path = tmp_path / f"{name}.toml"
    document = tomllib.loads(path.read_text("utf-8"))
    document["shell"] |= {"samples": 20_000, "risk": 1e-3}
    results = run_study(load_study(write(path, document)), jobs=1)
    shell = results.summary["shell"]
    assert results.problems == []
    assert shell[shell["to_build"]]["holds"]
    assert shell["evidence"]["law"] == "envelope"
    assert shell["retirement"]["limit"] > 2000


@pytest.mark.parametrize(
    ("page", "table", "words"),
    [
        ("how-to/reliability.md", None, "Likeliest failure"),
        ("how-to/calibrate.md", "measured.csv", "Frequency 3"),
    ],
)
def test_a_study_example_prints_and_reports_its_result(spinward, tmp_path, page, table, words):
    path = save_study(page, tmp_path, table)
    assert words in spinward("run", path, "--out", "out", "--jobs", 1).out
    assert words in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_the_life_examples(spinward, tmp_path):
    page = "how-to/estimate-life.md"
    (machine,) = examples.copy("swing-bucket", tmp_path)
    duty_and_models, rated_bearing = code_blocks(page, "toml")
    append(machine, duty_and_models + rated_bearing.replace("lower", "3"))
    (tmp_path / "runs.csv").write_text(code_blocks(page, "csv")[0], "utf-8")
    life, derating = (spinward(*arguments_of(line)).out for line in code_blocks(page, "sh"))
    assert all(words in life for words in ("Left after 320 runs", "bearing.3", "Damage D"))
    assert "all but 1 % of rotors last at least 5000 runs" in derating


def test_the_fitting_examples(spinward, tmp_path):
    page = "how-to/fit-test-data.md"
    (machine,) = examples.copy("swing-bucket", tmp_path)
    for table, line in zip(code_blocks(page, "csv"), code_blocks(page, "sh"), strict=True):
        table_name = re.search(r"\w+\.csv", line)[0]
        (tmp_path / table_name).write_text(table, "utf-8")
        spinward(*arguments_of(line))
    for fitted in ("curve.toml", "law.toml"):
        append(machine, (tmp_path / fitted).read_text("utf-8"))
    assert "materials.7075" not in spinward("life", machine).err.partition("placeholder data")[2]


def test_the_example_of_a_users_solver(spinward, tmp_path):
    page = "how-to/own-solver.md"
    (tmp_path / "solver.py").write_text(code_blocks(page, "python")[0], "utf-8")
    (tmp_path / "bar.toml").write_text(code_blocks(page, "toml")[0], "utf-8")
    spinward(*arguments_of(code_blocks(page, "sh")[0]), "--jobs", 1)
    # The force that the Gumbel distribution exceeds once in a million, and the bar that bears it.
    gumbel_scale = 1e3 * math.sqrt(6) / math.pi
    force = 10e3 + gumbel_scale * (math.log(1e6) - 0.5772)
    exact_width = math.sqrt(force / 200e6)
    assert 1 <= load_results(tmp_path / "results").recommended["width"] / exact_width < 1.01


def test_the_examples_of_devices(spinward, tmp_path):
    (machine,) = examples.copy("swing-bucket", tmp_path)
    append(machine, "".join(code_blocks("how-to/devices.md", "toml")))
    spinward("analyze", machine, "--out", "out")
    report = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert all(f'id="{name}"' in report for name in ("balancer", "swing", "drive"))
    assert "It balances over the whole running range" in report


def test_the_balancing_example(spinward, tmp_path):
    page = "how-to/balance.md"
    (tmp_path / "runs.csv").write_text(code_blocks(page, "csv")[0], "utf-8")
    spinward(*arguments_of(code_blocks(page, "sh")[0]))
    assert (tmp_path / "balance.html").is_file()


def test_the_mount_fitting_example(spinward, tmp_path):
    for line in code_blocks("how-to/fit-mounts.md", "sh")[0].splitlines():
        spinward(*arguments_of(line))
    mounts = tomllib.loads((tmp_path / "mounts.toml").read_text("utf-8"))["mounts"]
    assert outputs(example("swing-bucket", mounts=mounts), ["critical.first"])["status"] == "ok"


def test_the_example_of_a_stress_table(tmp_path):
    page = "how-to/stress-tables.md"
    (tmp_path / "ribs.csv").write_text(code_blocks(page, "csv")[0], "utf-8")
    document = example("swing-bucket") | tomllib.loads(code_blocks(page, "toml")[0])
    row = evaluate(load_machine(write(tmp_path / "machine.toml", document))).iloc[0]
    assert row["status"] == "ok"
    assert 266e6 < row["bucket.peak_stress"] < 318e6
    assert row["bucket.mass"] == pytest.approx(0.8, rel=0.005)


def test_the_pico_21_at_twice_its_speed(spinward, tmp_path):
    page = "how-to/other-orders.md"
    examples.copy("pico21", tmp_path)
    append(tmp_path / "pico21.toml", code_blocks(page, "toml")[0])
    criticals, response, _ = code_blocks(page, "sh")[0].splitlines()
    assert "7491 rpm" in spinward(*arguments_of(criticals)).out
    assert "0.7756 mm" in spinward(*arguments_of(response)).out
