"""Every answer on life opens by saying so where a design is unfit for service.

The curve gives one bucket a lognormal life with a median of `cycles` and a scale of 0.5. Of four
buckets the weakest fails first, so B1 = cycles × exp(0.5 Φ⁻¹(1 − 0.99^¼)) = 0.246 × cycles.
"""

import re

import pytest

from spinward import run_study
from spinward.reports.page import render
from spinward.reports.terminal import terminal_summary
from tests.support import example, sn_curve, study, with_curve, write, write_csv

UNFIT = "This rotor is unfit for service"
THICKNESS = {"containment.thickness": {"choices": ["6 mm", "9 mm", "16 mm"]}}
HOLDS = "containment.margin >= 1"
SHELL = {"samples": 4000, "risk": 0.01, "failure_probability": 0.01, "materials": ["S355"]}


def machine(cycles, **operation):
    document = with_curve(400, sn_curve(cycles=cycles))
    document["operation"] |= operation
    return document


def search(folder, document, require):
    optimize = {"minimize": ["containment.mass"], "require": require}
    return run_study(study(folder, document, variables=THICKNESS, optimize=optimize), jobs=1)


@pytest.mark.parametrize("command", ["life", "derate"])
@pytest.mark.parametrize(
    ("cycles", "operation", "reason"),
    [
        (3000, {}, "service asks for 1,000"),
        (5000, {}, ""),
        (5000, {"runs_per_year": 2000}, "one year of service takes 2000"),
        (3000, {"required_life": 500}, ""),
        (50_000, {"required_life": 20_000}, "the required life is 20,000"),
    ],
)
def test_a_command_opens_with_the_verdict(spinward, tmp_path, command, cycles, operation, reason):
    write(tmp_path / "m.toml", machine(cycles, **operation))
    opening = spinward(command, "m.toml").out.splitlines()[0]
    assert opening.startswith(UNFIT) == bool(reason)
    assert reason in opening
    if reason:
        runs = re.search(r"about ([\d,]+) runs", opening)[1].replace(",", "")
        assert float(runs) == pytest.approx(0.246 * cycles, rel=0.03)


def test_json_stays_valid_and_a_stated_life_is_no_verdict(spinward, tmp_path):
    write(tmp_path / "m.toml", machine(3000))
    printed = spinward("life", "m.toml", "--json")
    assert (printed.out[0], UNFIT in printed.err) == ("{", True)
    assert "unfit" not in spinward("derate", "m.toml", "--life", 5000).out


def test_a_spent_rotor_is_unfit_for_further_service(spinward, tmp_path):
    write(tmp_path / "m.toml", machine(10_000))
    write_csv(tmp_path / "log.csv", "speed [rpm],count", [(4700, 3000)])
    printed = spinward("life", "m.toml", "--log", "log.csv")
    assert printed.out.startswith("This rotor is unfit for further service")


@pytest.mark.parametrize(
    ("cycles", "require", "is_unfit"),
    [
        (3000, [HOLDS], True),
        (5000, [HOLDS], False),
        (3000, [HOLDS, "life.cycles >= 2000"], True),
        (3000, [HOLDS, "quantile(life.cycles, 0.1) >= 500"], False),
    ],
)
def test_a_recommended_design_is_judged_by_its_safe_life(tmp_path, cycles, require, is_unfit):
    results = search(tmp_path, machine(cycles), require)
    assert str(terminal_summary(results)[1]).startswith(UNFIT) == is_unfit


def test_a_recommended_shell_that_does_not_hold_is_unfit(tmp_path):
    results = search(tmp_path, machine(50_000), [])
    assert results.summary["unfit"].startswith("The recommended shell is unfit for service")


def test_monte_carlo_lives_open_the_page_with_the_verdict(tmp_path):
    sampling = {"outputs": ["life.cycles"], "samples": 2048}
    results = run_study(study(tmp_path, machine(3000), monte_carlo=sampling), jobs=1)
    page = render(results)
    assert page.index(UNFIT) < page.index("<section")


def test_a_shell_study_takes_the_required_life_of_the_machine(tmp_path):
    document = machine(50_000, required_life=20_000)
    results = run_study(study(tmp_path, document, shell=SHELL | {"thicknesses": ["6 mm"]}), jobs=1)
    assert terminal_summary(results)[1].startswith(UNFIT)
    assert "under the required_life of 20,000" in results.problems[0]
    assert "Retire the rotor after" not in render(results)


def test_derating_claims_no_shell_and_no_more_life_than_there_is(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket", containment=None))
    printed = spinward("derate", "m.toml", "--life", 1999, "--load", "10 kg")
    assert "at least 1990 runs" in printed.out
    assert "No shell is checked" in printed.out
    assert "With 10 kg, the allowed speed is below operation.min_speed" in printed.err


@pytest.mark.parametrize(
    ("require", "operation", "is_noted"),
    [
        ("years >= 0.01", {}, True),
        ("quantile(years, 0.1) >= 0.01", {}, True),
        ("years >= 0.01", {"required_life": 5000}, False),
    ],
)
def test_a_verdict_says_that_it_reads_no_life_from_a_derived_output(
    tmp_path, require, operation, is_noted
):
    loaded = study(
        tmp_path,
        machine(300, **operation),
        derived={"years": "life.cycles / 500"},
        variables={"containment.thickness": {"choices": ["30 mm", "40 mm"]}},
        optimize={
            "minimize": ["containment.mass"],
            "require": [require],
            "population": 4,
            "generations": 1,
        },
    )
    verdict = run_study(loaded, jobs=1).summary["unfit"]
    assert (f"reads no required life from {require}." in verdict) == is_noted
