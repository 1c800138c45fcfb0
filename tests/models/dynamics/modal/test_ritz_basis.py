"""The basis of slow motions that a long shaft gets, against a full-size dense solve."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.dynamics import analyses, grouped_solve
from spinward.models.dynamics.modal import transform
from spinward.models.dynamics.structure.rotor import gather_rotor
from tests.models.dynamics.general_oracle import GeneralOracle
from tests.models.dynamics.random_machines import (
    KINDS,
    as_document,
    general_machine,
    random_machine,
)
from tests.support import one, outputs

MACHINES = {kind: random_machine(2, kind) for kind in KINDS}
MACHINES |= {kind: general_machine(1, kind) for kind in ("pedestals", "uncoupled", "seals")}


def with_elements(machine, count):
    per_section = count // len(machine["shaft"])
    return machine | {
        "shaft": [section | {"elements": per_section} for section in machine["shaft"]]
    }


def basis_size(machine, frequency):
    rotor = gather_rotor(one(as_document(machine)))
    return grouped_solve.solve_one(rotor, frequency, lambda system: system.mode_count)


@pytest.mark.parametrize("kind", MACHINES)
def test_response_in_the_slow_basis(kind):
    machine = with_elements(MACHINES[kind], 48)
    oracle = GeneralOracle(machine)
    speeds = np.geomspace(10, 3000, 6)
    at = machine["body"][0]["at"]
    actual = analyses.criticals_and_response(
        one(as_document(machine)), at=np.array([at]), speeds=speeds
    )
    expected = np.array([oracle.at(at, oracle.respond(speed)[0]) for speed in speeds]).T
    assert (abs([actual.x[0], actual.y[0]] - expected) < 1e-5 * abs(expected).max(0)).all()
    assert basis_size(machine, 6000) < 60


@pytest.mark.parametrize("kind", KINDS)
def test_criticals_forces_and_stresses_are_those_of_all_modes(kind, monkeypatch):
    document = as_document(with_elements(MACHINES[kind], 60))
    names = ["bearing.1.force", "vibration.transmitted_force", "vibration.bending_stress"]

    def solved():
        criticals = analyses.criticals_and_response(one(document), 5000).criticals[0]
        return [*criticals, *outputs(document, names)[names]]

    reduced = solved()
    monkeypatch.setattr(transform, "LONG_SHAFT_UNKNOWNS", 10**6)
    assert_allclose(reduced, solved(), rtol=1e-7)


def test_the_basis_does_not_grow_with_the_mesh_but_holds_all_modes_where_most_are_slow():
    coarse, fine = (with_elements(MACHINES["plain"], count) for count in (60, 900))
    assert basis_size(fine, 6000) <= basis_size(coarse, 6000) + 3
    assert basis_size(coarse, 1e6) > 120
