"""A shell study's evidence, its layers, its plan of burst tests, and its required life."""

import html
import math

import pytest

from spinward import InputError, load_machine, run_study
from spinward.reports.page import render
from spinward.reports.study.executive_summary import executive_answers
from spinward.reports.study.shell.sentences import burst_test_sentences
from spinward.studies.shell.mass_life_tradeoff import accident_basis
from tests.studies.shell.support import QUICK, machine_without_life, run_shell, warning_text
from tests.support import as_json, example, outputs, sn_curve, study, with_curve, write, write_csv

REQUIRED = "containment.required_thickness"
GUARD = {"name": "guard", "material": "S235", "thickness": "4 mm", "gap": "10 mm"}


@pytest.fixture(autouse=True)
def few_rotor_sizes(monkeypatch):
    monkeypatch.setattr(accident_basis, "_GRID_SIZES", 3)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evidence")
    return run_shell(folder, machine_without_life(), thicknesses=["16 mm"], samples=50_000)


def required(**changes):
    return outputs(example("swing-bucket", containment=changes), [REQUIRED])[REQUIRED]


def test_the_evidence_is_that_of_the_shell_to_build(results):
    evidence = results.summary["shell"]["evidence"]
    assert evidence["thickness_by_law"] == pytest.approx(
        {"envelope": 8.385e-3, "jowett": 8.385e-3, "sri": 7.3136e-3}, rel=1e-4
    )
    assert evidence["thickness_at_half_diameter"] == required(contact_diameter="17 mm")
    assert evidence["thickness_at_twice_diameter"] == required(contact_diameter="68 mm")
    page = html.unescape(render(results))
    assert 'law is "envelope", and what governs is perforation, by Jowett\'s formula' in page
    assert "16 mm of S355 lies within the stated range of the SRI formula and of Jowett's" in page
    # 1.62 kg at 80.5 m/s, against 197 g from 184 m/s; 16 / 34 against 0.6.
    assert "has 8.2 times the mass and 0.44 times the velocity" in page
    assert "16 mm of S355 has 0.78 times the thickness ratio" in page


def test_the_shell_worth_testing_stops_the_energy_square_to_the_ring(results):
    plan = results.summary["shell"]["burst_test_plan"]
    share = 1 - ((0.82 * 135.7 + 0.8 * 192) / 1.62 / 220) ** 2
    assert plan["normal_share"] == pytest.approx(share)
    assert 0 <= plan["thickness"] - required(model_factor=1 / share) < 1e-4
    outer = 0.22 + plan["thickness"]
    assert plan["mass_saved"] == pytest.approx(7850 * math.pi * (0.236**2 - outer**2) * 0.15)
    assert "Do not build it" in render(results)
    assert 'thickness = "16 mm"' in results.designs["recommended_file"]


def test_the_planned_tests_justify_that_shell_and_fewer_or_slower_ones_do_not(results, tmp_path):
    plan = results.summary["shell"]["burst_test_plan"]
    thickness = f"{plan['thickness']} m"

    def holds_after(count, speed):
        header = "thickness [m],speed [rad/s],count,result"
        write_csv(tmp_path / "t.csv", header, [(plan["thickness"], speed, count, "held")])
        keys = {"thicknesses": [thickness], "burst_tests": "t.csv", "samples": 50_000}
        calibrated = run_shell(tmp_path, machine_without_life(), **keys)
        assert "burst_test_plan" not in calibrated.summary["shell"]
        return calibrated.shell["holds"][0]

    assert plan["tests"] > 1
    assert holds_after(plan["tests"], plan["speed"])
    assert not holds_after(plan["tests"] - 1, plan["speed"])
    assert not holds_after(10, 4700 * math.pi / 30)


def test_fit_shell_uses_the_law_at_each_tests_own_velocity(spinward, tmp_path):
    def capacity(law, rpm):
        machine = example("swing-bucket", containment={"perforation_law": law})
        columns = {"operation.speed": [rpm * math.pi / 30]}
        return outputs(machine, ["containment.capacity"], **columns).iloc[0]

    energy = 5245.5 * (9400 / 4700) ** 2
    write_csv(tmp_path / "speed.csv", "speed [rpm],result", [(9400, "held")])
    write_csv(tmp_path / "energy.csv", "energy [J],result", [(energy, "held")])
    assert capacity("envelope", 9400) < 0.8 * capacity("envelope", 4700)
    for law in ("envelope", "sri"):
        write(tmp_path / "m.toml", example("swing-bucket", containment={"perforation_law": law}))
        for table in ("speed.csv", "energy.csv"):
            fit = as_json(spinward("fit-shell", "m.toml", table, "--json"))["materials"]["S355"]
            assert fit["demands"] == pytest.approx([energy / capacity(law, 9400)], rel=1e-4)


def test_the_report_of_a_layered_shell_names_its_nearest_tests_once(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket", containment={"layer": [GUARD]}))
    spinward("analyze", "m.toml", "--out", "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert page.count("The nearest tests at hand") == 1
    # 4 mm over 34 mm, against the tests' 0.6.
    assert "4 mm of S235 has 0.2 times the thickness ratio" in page


def test_a_test_that_is_fast_enough_to_plug_is_warned_of(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket"))
    write_csv(tmp_path / "slow.csv", "speed [rpm],result", [(7000, "held"), (9400, "breached")])
    write_csv(tmp_path / "fast.csv", "speed [rpm],result", [(9400, "held")])
    assert "faster than the machine" not in spinward("fit-shell", "m.toml", "slow.csv").err
    # 6177.3 J in service, over the plug's 470 MPa * 34 mm * 10 mm * 0.8 * 34 mm.
    assert "up to 1.42 times the energy" in spinward("fit-shell", "m.toml", "fast.csv").err


def test_after_a_search_the_tests_of_two_designs_are_not_mixed_up_silently(tmp_path):
    tables = {
        "variables": {"bucket.wall_scale": {"choices": [0.6, 0.8]}},
        "optimize": {"minimize": ["containment.energy"], "population": 4, "generations": 2},
    }
    shell = QUICK | {"thicknesses": ["16 mm"], "samples": 4000}
    plan = study(tmp_path, machine_without_life(), shell=shell, **tables)
    planned = run_study(plan, jobs=1).summary["shell"]
    assert "recommended.toml" in burst_test_sentences(planned)[-1]

    write_csv(tmp_path / "t.csv", "speed [rpm],result", [(5600, "held")])
    shell["burst_tests"] = "t.csv"
    tested = run_study(study(tmp_path, machine_without_life(), shell=shell, **tables), jobs=1)
    assert "changed bucket.wall_scale" in warning_text(tested, "burst-tests-of-starting-design")


def test_a_plan_for_a_catalogue_shell_of_other_sizes_names_the_file_that_has_them(
    results, tmp_path
):
    write_csv(tmp_path / "s.csv", "material,thickness [mm],height [mm]", [("S355", 20, 120)])
    found = run_shell(tmp_path, machine_without_life(), materials=None, catalogue="s.csv")
    assert "recommended.toml" in burst_test_sentences(found.summary["shell"])[-1]
    assert "recommended.toml" not in burst_test_sentences(results.summary["shell"])[-1]


def test_the_evidence_uses_the_mean_of_a_factor_from_fit_shell(tmp_path):
    uncertain = {"containment.model_factor": {"distribution": "lognormal", "mean": 2, "cov": 0.15}}
    found = run_shell(tmp_path, machine_without_life(), uncertain, thicknesses=["8 mm"])
    summary = found.summary["shell"]
    thickness = summary["evidence"]["thickness_by_law"]["envelope"]
    assert thickness == pytest.approx(8.385e-3 / 2 ** (1 / 1.74), rel=1e-3)
    assert "burst_test_plan" not in summary


def test_a_lighter_shell_that_lets_the_machine_move_too_far_is_warned_of(tmp_path):
    machine = example("long-life-bucket", bucket={"reference": None})
    machine["frame"] = {"mass": "90 kg", "width": "600 mm", "depth": "1100 mm"}
    assert outputs(machine, ["crash.movement"]).iloc[0] < 0.3
    keys = {"materials": ["6061-T6"], "thicknesses": ["50 mm"], "samples": 4000}
    machine["containment"]["thickness"] = "30 mm"
    found = run_shell(tmp_path, machine, **keys)
    assert warning_text(found, "crash-moves-too-far").startswith("Of the chosen shell: In a crash")


def test_a_candidate_is_the_first_layer_and_a_search_may_choose_the_others(tmp_path):
    machine = machine_without_life()
    machine["containment"]["layer"] = [GUARD]
    tables = {
        "variables": {
            "containment.layer.guard.thickness": {"choices": ["2 mm", "6 mm"]},
            "containment.layer.guard.material": {"choices": ["S235", "304"]},
        },
        "optimize": {"maximize": ["containment.margin"], "population": 4, "generations": 3},
        "shell": QUICK | {"thicknesses": ["3 mm", "9 mm", "14 mm"], "samples": 4000},
    }
    found = run_study(study(tmp_path, machine, **tables), tmp_path / "out", jobs=1)
    built = load_machine(tmp_path / "out" / "recommended.toml")
    assert built.choices["containment.layer.guard.material"] == "304"
    assert built.inputs["containment.layer.guard.thickness"].value == pytest.approx(0.006)
    assert built.inputs["containment.thickness"].value == pytest.approx(0.009)
    mass = math.pi * 0.15 * (7850 * (0.229**2 - 0.22**2) + 7900 * (0.245**2 - 0.239**2))
    assert found.summary["shell"]["chosen"]["containment.mass"] == pytest.approx(mass)
    assert "the others around it: 6 mm of 304" in executive_answers(found)["What to build"]


def life_study(folder, machine=None, **keys):
    return run_shell(folder, machine, thicknesses=["20 mm"], samples=4000, **keys)


def test_a_short_life_opens_the_answer_and_names_the_relaxing_notch(tmp_path):
    found = life_study(tmp_path)
    relaxing = life_study(tmp_path, example("swing-bucket", life={"notch_stress": "relaxing"}))
    retirement = found.summary["shell"]["retirement"]
    assert retirement["limit_if_relaxing"] == relaxing.summary["shell"]["retirement"]["limit"]
    answers = executive_answers(found)
    opening = found.summary["unfit"]
    assert opening.startswith("This rotor is unfit for service")
    assert f"retired after only {retirement['limit']:.0f} runs" in opening
    assert "Retire the rotor" not in answers["How long it lasts"]
    assert 'life.notch_stress = "relaxing"' in opening
    assert "ends where a crack starts" in answers["How long it lasts"]
    assert found.problems == []


@pytest.mark.parametrize(("required_life", "is_met"), [(10, True), (5000, False)])
def test_a_limit_under_the_required_life_is_a_problem(spinward, tmp_path, required_life, is_met):
    life_study(tmp_path, required_life=required_life)
    printed = spinward("run", "study.toml", "--out=out", code=0 if is_met else 1)
    assert ("under the required_life of 5000" in printed.err) != is_met
    assert printed.out.lstrip().startswith("What to build" if is_met else "This rotor is unfit")


def test_a_required_life_needs_a_life(tmp_path):
    with pytest.raises(InputError, match=r"shell\.required_life: life\.cycles needs"):
        life_study(tmp_path, machine_without_life(), required_life=1000)


@pytest.mark.parametrize(("megapascals", "is_beyond"), [(400, False), (120, True)])
def test_millions_of_runs_are_said_to_be_beyond_any_test(tmp_path, megapascals, is_beyond):
    answers = executive_answers(life_study(tmp_path, with_curve(megapascals, sn_curve())))
    assert ("beyond any test" in answers["How long it lasts"]) == is_beyond
    assert "unfit" not in " ".join(answers.values())
