"""Read a table of burst tests, and calibrate the model uncertainty factor of each material."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.lookalike_columns import WORDS_FOR_COUNT, KnownColumn
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models import containment
from spinward.models.containment.fragments import (
    fragment_mass_and_velocity,
    kinetic_energy,
    worst_fragment,
)
from spinward.models.evaluation import evaluate_batch, find_outputs, one_design
from spinward.models.geometry.derived import load_columns
from spinward.models.machine import Machine
from spinward.studies.shell.burst_calibration import ASSUMED_COV, estimate_model_factor
from spinward.studies.shell.catalogue import SHELL_COLUMNS, shells_in
from spinward.studies.shell.paths import CAPACITY, MARGIN, MODEL_FACTOR, SIZE_COLUMNS, THICKNESS
from spinward.studies.shell.plan import Candidate
from spinward.studies.shell.summary import MaterialCalibration

REQUIRED_BURST_TEST_COLUMNS = ("result",)

THICKNESS_ASSUMED = CaveatType(
    "burst-tests-thickness-assumed",
    Severity.NOTICE,
    "The table of burst tests has no thickness, so that of the machine file is used.",
)
MATERIAL_ASSUMED = CaveatType(
    "burst-tests-material-assumed",
    Severity.NOTICE,
    "The table of burst tests has no material, so that of the machine file is used.",
)
NONE_HELD = CaveatType(
    "burst-tests-none-held",
    Severity.SERIOUS,
    "No tested shell of a material held, so the tests give no lower bound on its capacity.",
)
NONE_BREACHED = CaveatType(
    "burst-tests-none-breached",
    Severity.CAUTION,
    "No tested shell of a material was breached, so its capacity is bounded from below only.",
)
FASTER_THAN_SERVICE = CaveatType(
    "burst-tests-faster-than-service",
    Severity.SERIOUS,
    "The law rates a tested shell lower at the test's velocity than in service, which raises the "
    "calibrated factor.",
)
FEW_TESTS = CaveatType(
    "burst-tests-few",
    Severity.CAUTION,
    "A material has fewer than ten burst tests, so its factor leans on the assumed scatter.",
)

_ENOUGH_TESTS = 10
_NOTABLE_RATIO = 1.01
_HELD_BY_RESULT = {
    **dict.fromkeys(["held", "contained", "pass", "passed"], True),
    **dict.fromkeys(["breached", "not contained", "perforated", "fail", "failed"], False),
}
_KNOWN_COLUMNS = (
    *SHELL_COLUMNS,
    KnownColumn("result", None),
    KnownColumn("speed", u.SPEED),
    KnownColumn("energy", u.ENERGY),
    KnownColumn("load", u.MASS),
    KnownColumn("count", u.NUMBER, (*WORDS_FOR_COUNT, "tests")),
)
_SPEED = "operation.speed"
_AFFECTED_OUTPUTS = (CAPACITY, MARGIN)


def calibrate_materials(
    table: UserTable, machine: Machine
) -> tuple[dict[str, MaterialCalibration], list[Caveat]]:
    """Estimate the model uncertainty factor of each tested material, from its own tests alone.

    Parameters
    ----------
    table
        A row for each test, with its "result" and the fragment's "speed" or "energy". It may have
        the shell's "material" and sizes, the "load", and a "count" of equal tests.
    machine
        It gives whatever the table does not, and must have loaded the table's materials.

    Returns
    -------
    The calibration of each material, in the table's order, and the warnings about them.
    """
    find_outputs(one_design(machine, {}), [MARGIN])
    caveats = table.check_columns(_KNOWN_COLUMNS)
    if "speed" not in table and "energy" not in table:
        raise InputError(
            f'{table.source}: needs a column "speed", at which the fragment left, or "energy".'
        )
    input_columns = SIZE_COLUMNS | {"speed": _SPEED, "load": _load_path(machine)}
    shells = _tested_shells(table, machine, input_columns)
    held = table.flags("result", _HELD_BY_RESULT)
    counts = table.counts("count")
    demands, capacity_ratios = _demands(table, shells)

    if "material" not in table:
        text = f"The burst tests have no material, so each has the machine's {shells[0].material}."
        caveats.append(MATERIAL_ASSUMED(text, _AFFECTED_OUTPUTS))
    if "thickness" not in table:
        thickness = u.show(one_design(machine, {})[THICKNESS][0], u.LENGTH)
        text = f"The burst tests have no thickness, so each has the machine's {thickness}."
        caveats.append(THICKNESS_ASSUMED(text, _AFFECTED_OUTPUTS))

    materials = np.array([shell.material for shell in shells])
    was_run = counts > 0
    caveats += _velocity_caveats(capacity_ratios[was_run & held])
    calibrations = {}
    for material in dict.fromkeys(materials[was_run].tolist()):
        rows = was_run & (materials == material)
        calibrations[material] = _calibration(demands[rows], held[rows], counts[rows])
        caveats += _evidence_caveats(material, calibrations[material])
    return calibrations, caveats


def _load_path(machine: Machine) -> str:
    return f"{machine.carrier}.load"


def _tested_shells(
    table: UserTable, machine: Machine, columns: Mapping[str, str]
) -> list[Candidate]:
    """A shaped rotor's load is no input, so a test's load sets the density of its filling."""
    if "load" not in table or columns["load"] in machine.inputs:
        return shells_in(table, machine, columns)
    other_columns = {heading: path for heading, path in columns.items() if heading != "load"}
    loads = table.si("load", u.MASS)
    table.require("load", loads >= 0, "at least 0")
    of_loads = load_columns(one_design(machine, {}), loads)
    shells = []
    for row, shell in enumerate(shells_in(table, machine, other_columns)):
        of_load = {path: float(column[row]) for path, column in of_loads.items()}
        shells.append(replace(shell, inputs={**shell.inputs, **of_load}))
    return shells


def _demands(table: UserTable, shells: Sequence[Candidate]) -> tuple[Floats, Floats]:
    """Each test's demand and capacity ratio.

    The demand is its energy over the capacity that the formulas predict at its velocity. The ratio
    is the same shell's capacity at the machine's velocity, over that capacity.
    """
    stated_energies = None
    if "energy" in table:
        stated_energies = table.si("energy", u.ENERGY)
        table.require("energy", stated_energies > 0, "more than 0")

    # The factor is what is sought, and a test's speed is the true one, with no allowance on it.
    as_tested = {MODEL_FACTOR: 1.0, "containment.overspeed": 1.0}
    demands = np.empty(len(shells))
    capacity_ratios = np.empty(len(shells))
    for row, shell in enumerate(shells):
        test = shell.nominal(as_tested)
        reason = evaluate_batch(test, [CAPACITY]).reasons[0] or containment.uncovered_text(test)
        if reason:
            raise InputError(f"{table.cell_address('result', row)}: {reason}")
        load = test[_load_path(shell.machine)]
        mass, velocity = fragment_mass_and_velocity(test, test[_SPEED], load)
        energy = kinetic_energy(mass, velocity)[0]
        if stated_energies is not None:
            energy = stated_energies[row]
            if "speed" not in table:
                velocity = np.sqrt(2 * energy / mass)
        # The capacity is that at the test's own velocity, and not at the machine's.
        capacity = containment.shell_capacity(test, velocity)[0]
        demands[row] = energy / capacity
        in_service = worst_fragment(one_design(shell.machine, {})).highest_velocity
        capacity_ratios[row] = containment.shell_capacity(test, in_service)[0] / capacity
    return demands, capacity_ratios


def _velocity_caveats(capacity_ratios: Floats) -> list[Caveat]:
    """Warn if a shell that held is credited with more energy in service than it stopped."""
    ratio = capacity_ratios.max(initial=1)
    if ratio < _NOTABLE_RATIO:
        return []
    text = (
        "Some tests were faster than the machine, where the perforation law rates the shell lower. "
        f"So in service the factor credits up to {u.digits(ratio, 3)} times the energy that a "
        "tested shell stopped, which no test has shown. Test with a heavier load and less speed."
    )
    return [FASTER_THAN_SERVICE(text, _AFFECTED_OUTPUTS)]


def _calibration(demands: Floats, held: Bools, counts: Floats) -> MaterialCalibration:
    factor = estimate_model_factor(demands, held, counts)
    return MaterialCalibration(
        held=int(counts[held].sum()),
        breached=int(counts[~held].sum()),
        demands=demands.tolist(),
        mean=factor.mean,
        cov=factor.cov,
        median=factor.median,
        low=factor.low,
    )


def _evidence_caveats(material: str, calibration: MaterialCalibration) -> list[Caveat]:
    """Warn where a material's tests are too few, or all have the same result."""
    caveats = []
    if not calibration["held"]:
        text = (
            f"No shell of {material} held, so the tests give no lower bound on its capacity. The "
            "calibrated factor rests on the assumed range alone."
        )
        caveats.append(NONE_HELD(text, _AFFECTED_OUTPUTS))
    if not calibration["breached"]:
        text = (
            f"No shell of {material} was breached, so the tests bound its capacity from below only."
        )
        caveats.append(NONE_BREACHED(text, _AFFECTED_OUTPUTS))
    count = calibration["held"] + calibration["breached"]
    if count < _ENOUGH_TESTS:
        noun = "test" if count == 1 else "tests"
        text = (
            f"The factor of {material} comes from {count} burst {noun}, so it leans on the "
            f"assumed scatter of {100 * ASSUMED_COV:g} % from test to test."
        )
        caveats.append(FEW_TESTS(text, _AFFECTED_OUTPUTS))
    return caveats
