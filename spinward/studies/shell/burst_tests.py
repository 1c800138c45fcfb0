"""Calibrate the shell's `model_factor` on a table of burst tests."""

from typing import Any

import numpy as np

from spinward import units as u
from spinward.errors import InputError
from spinward.io.spreadsheet.reader import UserTable
from spinward.models import containment
from spinward.models.evaluation import evaluate_batch, find_outputs, one_design
from spinward.models.machine import Machine
from spinward.studies.shell import burst_calibration
from spinward.studies.shell.catalogue import SIZES, shells

REQUIRED = ("result",)
_RESULTS = {"held": True, "breached": False}


def calibrations(table: UserTable, machine: Machine) -> tuple[dict[str, Any], list[str]]:
    """A factor for each material that was tested, and warnings."""
    find_outputs(one_design(machine, {}), ["containment.margin"])
    if "speed" not in table and "energy" not in table:
        raise InputError(
            f'{table.source}: needs a column "speed", at which the fragment left, or "energy".'
        )
    columns = SIZES | {"speed": "operation.speed", "load": f"{machine.carrier}.load"}
    tested, held = shells(table, machine, columns), table.flags("result", _RESULTS)
    energies, counts = (
        table.si("energy", u.ENERGY) if "energy" in table else None,
        table.counts("count"),
    )
    if energies is not None:
        table.require("energy", energies > 0, "more than 0")
    demands = np.empty(len(table))
    for row, (shell, inputs) in enumerate(tested):
        as_tested = {"containment.model_factor": 1.0, "containment.overspeed": 1.0}
        design = one_design(shell, inputs | as_tested)
        found = evaluate_batch(design, ["containment.capacity"])
        if found.failed[0]:
            raise InputError(f"{table.where('result', row)}: {found.reasons[0]}")
        mass, velocity = containment.fragment(
            design, design[columns["speed"]], design[columns["load"]]
        )
        energy = mass[0] * velocity[0] ** 2 / 2 if energies is None else energies[row]
        demands[row] = energy / found.values["containment.capacity"][0]

    warnings = table.unread([*columns, "material", "result", "energy", "count"])
    if "thickness" not in table:
        thickness = u.show(design[SIZES["thickness"]][0], u.LENGTH)
        warnings.append(
            f"The burst tests have no thickness, so each has the machine's {thickness}."
        )
    names = np.array([shell.choices["containment.material"] for shell, _ in tested])
    by_material = {}
    for name in dict.fromkeys(names[counts > 0].tolist()):
        rows = (names == name) & (counts > 0)
        factor = burst_calibration.calibrate(demands[rows], held[rows], counts[rows])
        by_material[name] = {
            "held": int(counts[rows & held].sum()),
            "breached": int(counts[rows & ~held].sum()),
            "demands": demands[rows].tolist(),
            **{key: getattr(factor, key) for key in ("mean", "cov", "median", "low")},
        }
        warnings += _doubts(name, by_material[name])
    return by_material, warnings


def _doubts(material: str, found: dict[str, Any]) -> list[str]:
    doubts = []
    if not found["held"]:
        doubts.append(
            f"No shell of {material} held, so the tests give no lower bound on its capacity. The "
            "calibrated factor rests on the assumed range alone."
        )
    if not found["breached"]:
        doubts.append(
            f"No shell of {material} was breached, so the tests bound its capacity from below only."
        )
    if (count := found["held"] + found["breached"]) < 10:
        doubts.append(
            f"The factor of {material} comes from {count} burst test{'s' * (count > 1)}, so it "
            f"leans on the assumed scatter of {100 * burst_calibration.COV:g} % from test to test."
        )
    return doubts


def block(found: dict[str, Any]) -> str:
    """A study's line for one material's calibration."""
    spread = f'distribution = "lognormal", mean = {found["mean"]:.4g}, cov = {found["cov"]:.4g}'
    return f'[uncertain]\n"containment.model_factor" = {{ {spread} }}\n'
