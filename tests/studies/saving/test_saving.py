"""The saving on equal terms, against closed forms."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest
from scipy.optimize import brentq
from scipy.special import ndtri

from spinward import figures, run_study
from spinward.reports.components import Table
from spinward.reports.study.executive_summary import executive_answers
from spinward.reports.study.page import render_study_page
from spinward.reports.terminal import terminal_summary
from spinward.studies.execution.parallel import Workers
from spinward.studies.saving.causes import measure_saving
from tests.support import example, study

THICKNESS = {"containment.thickness": {"min": "3 mm", "max": "30 mm"}}
FACTOR = {"containment.model_factor": {"distribution": "lognormal", "cov": 0.15}}
SPEED = 4700 * math.pi / 30


def energy(mass=0.82, radius=0.1357, speed=SPEED):
    return ((mass * radius + 0.8 * 0.192) * speed) ** 2 / (2 * (mass + 0.8))


def shell_mass(thickness, density=7850, radius=0.22):
    return density * math.pi * ((radius + thickness) ** 2 - radius**2) * 0.15


def needed_mass(energy, ultimate=470e6):
    """By the SRI formula, E = σu d³ (42.7 (t/d)² + (w/d)(t/d)) / 10.3, which governs here."""

    def excess(thickness):
        ratio = thickness / 0.034
        return ultimate * 0.034**3 * (42.7 * ratio**2 + 0.15 / 0.034 * ratio) / 10.3 - energy

    return shell_mass(brentq(excess, 1e-4, 0.1))


def factor_at(probability):
    variance = math.log(1 + 0.15**2)
    return math.exp(math.sqrt(variance) * ndtri(probability) - variance / 2)


def machine(name="swing-bucket", **changes):
    containment = {"perforation_law": "sri", "stretch_strain": "100 %"}
    return example(name, containment=containment | changes.pop("containment", {}), **changes)


def saving_of(folder, design, require, document=None, variables=None):
    optimize = {"minimize": ["containment.mass"], "require": require}
    variables = THICKNESS | (variables or {})
    loaded = study(
        folder, document or machine(), variables=variables, uncertain=FACTOR, optimize=optimize
    )
    with Workers(1) as workers:
        return measure_saving(loaded, design, workers)


@pytest.mark.parametrize(
    ("require", "factor", "tolerance"),
    [
        (["containment.margin >= 1.5"], 1 / 1.5, 1e-4),
        (["containment.margin >= 1.5 and containment.margin <= 9"], 1 / 1.5, 1e-4),
        (["containment.required_thickness <= containment.thickness"], 1, 1e-4),
        (["quantile(containment.margin, 0.01) >= 1", "mounts.sag < 2 mm"], factor_at(0.01), 1e-3),
        (["mean(containment.margin) >= 2", "containment.margin >= 1"], 0.5, 1e-3),
        (["probability(containment.margin < 1) <= 1e-6"], factor_at(1e-6), 5e-3),
        (["probability(containment.margin < 1) <= 0.1", "containment.margin >= 2"], 0.5, 1e-4),
        (["probability(containment.margin >= 1) >= 0.999"], factor_at(1e-3), 5e-3),
    ],
)
def test_the_starting_shell_is_resized_to_the_requirement(tmp_path, require, factor, tolerance):
    saving = saving_of(tmp_path, {"containment.thickness": 0.02}, require)
    needed = needed_mass(energy() / factor)
    assert saving["resized"]["mass"] == pytest.approx(needed, rel=tolerance)
    assert saving["starting"]["mass"] == pytest.approx(shell_mass(0.01))
    spare = saving["resized"]["mass"] - shell_mass(0.02)
    causes = {"shape": 0, "material": 0, "other": 0, "spare_margin": spare}
    assert saving["causes"] == pytest.approx(causes)


def test_each_cause_gets_its_part(tmp_path):
    design = {
        "bucket.wall_scale": 0.7,
        "containment.material": "304",
        "operation.speed": 0.9 * SPEED,
        "mounts.stiffness": 2e5,
        "containment.thickness": 0.009,
    }
    variables = {"containment.material": {"choices": ["S355", "304"]}}
    saving = saving_of(tmp_path, design, ["containment.margin >= 1"], variables=variables)
    masses = [
        needed_mass(energy()),
        needed_mass(energy(0.574)),
        needed_mass(energy(0.574), 515e6) * 7900 / 7850,
        needed_mass(energy(0.574, speed=0.9 * SPEED), 515e6) * 7900 / 7850,
        shell_mass(0.009, 7900),
    ]
    parts = [before - after for before, after in pairwise(masses)]
    assert list(saving["causes"]) == ["shape", "material", "other", "spare_margin"]
    assert list(saving["causes"].values()) == pytest.approx(parts, abs=2e-3)
    assert sum(saving["causes"].values()) == pytest.approx(saving["mass_saved"])
    assert saving["changed"] == {
        "shape": ["bucket.wall_scale"],
        "material": ["containment.material"],
        "other": ["operation.speed"],
    }


def test_without_a_requirement_both_shells_get_the_recommended_margin(tmp_path):
    design = {"bucket.wall_scale": 0.7, "containment.thickness": 0.012}
    saving = saving_of(tmp_path, design, [])
    margin = brentq(lambda times: needed_mass(times * energy(0.574)) - shell_mass(0.012), 0.5, 9)
    assert saving["resized"]["mass"] == pytest.approx(needed_mass(margin * energy()), rel=1e-4)
    assert saving["causes"]["spare_margin"] == pytest.approx(0, abs=1e-3)


def test_a_shape_that_needs_a_wider_shell_counts_with_that_change(tmp_path):
    design = {
        "bucket.shape.depth": 0.14,
        "containment.inner_radius": 0.25,
        "containment.thickness": 0.012,
    }
    saving = saving_of(tmp_path, design, ["containment.margin >= 1"], machine("shaped-bucket"))
    assert saving["causes"]["shape"] == 0
    assert saving["changed"]["other"] == ["containment.inner_radius", "bucket.shape.depth"]
    assert sum(saving["causes"].values()) == pytest.approx(saving["mass_saved"])


def test_a_starting_shell_that_no_thickness_mends_gives_no_saving(tmp_path):
    document = machine("shaped-bucket", containment={"height": "60 mm"})
    design = {"containment.height": 0.1, "containment.thickness": 0.012}
    saving = saving_of(tmp_path, design, ["containment.margin >= 1"], document)
    assert "mass_saved" not in saving
    assert "lower than the bucket" in saving["reason"]


def test_a_search_that_leaves_the_shell_alone_has_no_saving(tmp_path):
    assert saving_of(tmp_path, {"mounts.stiffness": 2e5}, []) is None


@pytest.mark.parametrize("confidence", [0.99, 0.99999])
def test_a_shell_study_compares_at_its_confidence(tmp_path, confidence):
    shell = {"materials": ["304"], "thicknesses": ["20 mm"], "confidence": confidence}
    loaded = study(tmp_path, machine(), shell=shell)
    with Workers(1) as workers:
        design = {"containment.material": "304", "containment.thickness": 0.02}
        saving = measure_saving(loaded, design, workers)
    demand = energy() / factor_at(1 - confidence)
    assert saving["resized"]["mass"] == pytest.approx(needed_mass(demand), rel=5e-3)
    by_material = needed_mass(demand) - needed_mass(demand, 515e6) * 7900 / 7850
    assert saving["causes"]["material"] == pytest.approx(by_material, abs=0.1)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    variables = THICKNESS | {"bucket.shape.wall": {"min": "3 mm", "max": "4 mm"}}
    optimize = {"minimize": ["containment.mass"], "require": ["containment.margin >= 1.5"]}
    optimize |= {"population": 16, "generations": 6}
    folder = tmp_path_factory.mktemp("saving")
    loaded = study(folder, machine("shaped-bucket"), variables=variables, optimize=optimize)
    return run_study(loaded, jobs=1)


def test_the_reports_state_the_saving_and_draw_both_rotors(results):
    saving = results.summary["saving"]
    needed = needed_mass(1.5 * energy(0.830213, 0.1351055))
    assert saving["resized"]["mass"] == pytest.approx(needed, rel=1e-4)
    assert saving["causes"]["shape"] > 0
    answer = executive_answers(results)["What that saves"]
    assert f"than the {needed:.4g} kg that the starting design needs" in answer
    assert "less from the rotor's shape" in answer
    tables = [block for block in terminal_summary(results) if isinstance(block, Table)]
    assert "Shape of the rotor" in [row[0] for table in tables for row in table.rows]

    drawn = figures(results)
    before, after = drawn["rotor.starting"], drawn["rotor.recommended"]
    assert before.layout.xaxis.range == after.layout.xaxis.range
    assert before.layout.yaxis.scaleanchor == "x"
    (bucket,) = [trace for trace in before.data if trace.name == "Buckets"]
    assert (min(bucket.x), max(bucket.x), max(bucket.y)) == pytest.approx((77, 201, 49))


def test_a_folder_without_the_saving_still_renders(results):
    summary = {key: value for key, value in results.summary.items() if key != "saving"}
    page = render_study_page(replace(results, summary=summary))
    assert 'id="saving"' not in page
    assert "Shell mass is" in page


DERIVED = {
    "reserve": "containment.margin - 1",
    "usage": "1 / containment.margin",
    "total": "containment.mass + rotor.mass",
}


@pytest.mark.parametrize(
    ("require", "factor"),
    [
        ("reserve >= 0.5", 1.5),
        ("usage <= 0.5", 2),
        ("quantile(reserve, 0.05) >= 0", 1 / factor_at(0.05)),
    ],
)
def test_a_requirement_on_a_derived_output_sizes_the_shell(tmp_path, require, factor):
    others = ["total <= 500 kg", "usage >= 0.01"]
    optimize = {"minimize": ["containment.mass"], "require": [require, *others]}
    tables = {"variables": THICKNESS, "uncertain": FACTOR, "derived": DERIVED}
    loaded = study(tmp_path, machine(), optimize=optimize, **tables)
    with Workers(1) as workers:
        saving = measure_saving(loaded, {"containment.thickness": 0.025}, workers)
    assert saving["requirements"] == [require]
    assert saving["resized"]["mass"] == pytest.approx(needed_mass(factor * energy()), rel=2e-3)
