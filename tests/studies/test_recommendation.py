"""The first screen and recommended.toml name one machine, whose shell holds.

The example's S355 shell has a margin of 1 at 8.4 mm. It stops 99 % of buckets from about 13 mm.
"""

import pytest

from spinward import load_machine, run_study
from spinward.reports.study.executive_summary import executive_answers
from tests.support import example, study, write

QUICK = {"samples": 4000, "risk": 0.01, "failure_probability": 0.05, "materials": ["S355"]}
THINNEST = {
    "variables": {"containment.thickness": {"choices": ["6 mm", "9 mm", "16 mm"]}},
    "optimize": {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]},
}


@pytest.fixture
def run(tmp_path):
    def results(thicknesses, machine=None, **tables):
        shell = QUICK | {"thicknesses": [f"{each} mm" for each in thicknesses]}
        plan = study(tmp_path, machine, shell=shell, life_scatter=False, **tables)
        found = run_study(plan, tmp_path / "out", jobs=1)
        path = tmp_path / "out" / "recommended.toml"
        built = load_machine(path).inputs["containment.thickness"].value if path.exists() else None
        return found, " ".join(executive_answers(found).values()), built

    return results


def test_a_searched_shell_that_misses_the_confidence_is_replaced(run, spinward, tmp_path):
    results, words, built = run([6, 14], **THINNEST)
    assert (results.recommended["containment.thickness"], built) == pytest.approx((0.009, 0.014))
    assert "is 14 mm of S355" in words
    assert "it replaces, 9 mm of S355, is breached" in words
    assert "with its old shell" in (tmp_path / "out" / "report.html").read_text("utf-8")
    spinward("analyze", "machine.toml", "--out", "one")
    assert "14 mm of S355" in spinward("compare", "out", "one").out


def test_a_present_shell_that_holds_is_not_swapped_for_a_heavier_one(run):
    machine = example("swing-bucket", containment={"thickness": "14 mm"})
    _, words, built = run([6, 20], machine)
    assert ("Keep the shell of 14 mm of S355" in words, built) == (True, None)


def test_with_no_shell_that_holds_there_is_nothing_to_build(run):
    results, words, built = run([6], **THINNEST)
    assert (len(results.problems), words, built) == (1, "", None)


def test_the_requirements_are_verified_with_the_new_shell(run):
    # 9 mm weigh 14.9 kg, and 14 mm 23.5 kg.
    search = THINNEST["optimize"] | {
        "require": ["containment.margin >= 1 and containment.mass <= 15 kg"]
    }
    results, words, built = run([14], **THINNEST | {"optimize": search})
    assert "not feasible with the chosen shell" in results.problems[0]
    assert (words, built) == ("", None)


def test_a_lighter_shell_that_misses_a_requirement_is_not_taken(run):
    search = THINNEST["optimize"] | {"require": ["containment.margin >= 1.7"]}
    results, words, built = run([14], **THINNEST | {"optimize": search})
    assert (results.problems, built) == ([], 0.016)
    assert "14 mm of S355 is lighter and holds, but misses a requirement" in words


def test_a_shell_that_is_lower_than_the_bucket_never_holds(tmp_path):
    (tmp_path / "s.csv").write_text(
        "material,thickness [mm],height [mm]\nS355,40,30\nS355,20,150\n"
    )
    shell = {key: QUICK[key] for key in ("samples", "risk", "failure_probability")}
    plan = study(tmp_path, shell=shell | {"catalogue": "s.csv"}, life_scatter=False)
    table = run_study(plan, jobs=1).shell
    assert list(table["chosen"]) == [False, True]
    assert "lower than the bucket" in table["reason"][0]


def test_a_fresh_search_does_not_claim_to_go_on(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket"))
    write(tmp_path / "s.toml", {"format": 1, "machine": "m.toml"} | THINNEST)
    assert "interrupted" not in spinward("run", "s.toml", "--out", "out", "--jobs", 1).err
