"""Searches over whole numbers, choices and catalogues."""

import pytest

from spinward import InputError, load_results, run_study
from tests.support import example, outputs, study, write_csv

LIGHTEST_THAT_HOLDS = {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]}
STOCK = {"choices": ["4 mm", "6 mm", "8 mm", "12 mm", "15 mm"]}
METALS = ["S235", "304", "6061-T6"]
MOUNTS = [("soft", 50, 9), ("medium", 150, 7), ("hard", 600, 4)]


def test_materials_and_stock_sizes_against_a_machine_file_for_each(tmp_path):
    variables = {"containment.material": {"choices": METALS}, "containment.thickness": STOCK}
    shell = {"materials": ["S355"], "thicknesses": ["20 mm"], "samples": 50_000}
    plan = study(
        tmp_path, variables=variables, optimize=LIGHTEST_THAT_HOLDS, shell=shell, life_scatter=False
    )
    results = run_study(plan, tmp_path / "out", jobs=1)
    shells = [{"material": m, "thickness": t} for m in METALS for t in STOCK["choices"]]
    names = ["containment.mass", "containment.margin"]
    holding = []
    for index, shell in enumerate(shells):
        shell_mass, margin = outputs(example("swing-bucket", containment=shell), names)[names]
        if margin >= 1:
            holding.append((shell_mass, index))
    mass, best = min(holding)
    assert results.recommended["containment.material"] == shells[best]["material"]
    assert results.designs["recommended"]["outputs"]["containment.mass"] == pytest.approx(mass)
    assert load_results(tmp_path / "out").recommended == results.recommended
    search, chosen = results.summary["optimize"], results.summary["shell"]
    assert (search["stopped"], search["evaluations"]) == ("exhausted", 15)
    assert search["recommended"]["binding"] == LIGHTEST_THAT_HOLDS["require"]
    assert (chosen["chosen"]["material"], chosen["present"]["containment.mass"]) == ("S355", mass)


def test_the_cheapest_mount_of_a_catalogue_that_is_soft_enough(tmp_path):
    write_csv(tmp_path / "mounts.csv", "name,mounts.stiffness [N/mm],cost [EUR]", MOUNTS)
    variables = {
        "mount": {"catalogue": "mounts.csv"},
        "bucket.count": {"min": 2, "max": 6, "step": 2},
    }
    plan = {
        "minimize": ["cost.total"],
        "maximize": ["bucket.count"],
        "require": ["mounts.sag >= 1 mm"],
    }
    results = run_study(
        study(tmp_path, variables=variables, optimize=plan), tmp_path / "out", jobs=1
    )
    wanted = {"mount": "medium", "mounts.stiffness": 150e3, "mount.cost": 7, "bucket.count": 6}
    assert results.recommended == wanted
    assert (tmp_path / "out" / "mounts.csv").exists()


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ({"containment.material": {"choices": ["S355", "S533"]}}, "S533"),
        ({"containment.material": {"choices": [304]}}, "names in quotes"),
        ({"containment.material": {"choices": ["S355", "42CrMo4"], "min": 1}}, "choices and min"),
        ({"containment.thickness": {"min": "1 mm", "max": "2 mm", "integer": True}}, "step"),
        ({"containment.thickness": {"choices": [5]}}, "no unit"),
        ({"mount": {"catalogue": "mounts.csv"}, "mounts.stiffness": {"choices": [0]}}, "another"),
    ],
)
def test_bad_variables(tmp_path, variables, words):
    write_csv(tmp_path / "mounts.csv", "name,mounts.stiffness [N/mm],cost", MOUNTS)
    with pytest.raises(InputError, match=words):
        study(tmp_path, variables=variables, optimize=LIGHTEST_THAT_HOLDS)
