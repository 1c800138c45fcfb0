"""The elastic stresses that finite elements give, at the top speed and the rated load."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.life.hot_spots import hot_spot_name, hot_spot_paths, peak_and_nominal
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark, Score
from spinward.models.output_families import ROTOR_STRENGTH
from spinward.models.stress import validity
from spinward.models.stress.peaks import table_in_use
from spinward.models.stress.source import has_surface, stress_need, uses_finite_elements
from spinward.models.stress.tabulation import condition_paths

_SURFACE_ERROR = "the cross-validated error of the stress surface, which all parts share"


def stress_needs(machine: Machine) -> tuple[str, ...]:
    """What finite-element stresses need beside a speed. Nothing, for a machine without them."""
    if not uses_finite_elements(machine):
        return ()
    table = machine.stresses.table
    paths = condition_paths(machine)
    if table is None:
        return (stress_need(machine), paths["density"], paths["poisson_ratio"])
    if "density" in table.columns:
        return (stress_need(machine), paths["density"])
    return (stress_need(machine),)


def stress_scores(machine: Machine) -> tuple[Score, ...]:
    """The score that carries a surface's error into whatever rests on its stresses."""
    if not has_surface(machine):
        return ()
    return (Score(f"{machine.carrier}.surface_score", fitted=True, meaning=_SURFACE_ERROR),)


def declare_stress(machine: Machine, kind: u.Kind, description: str, *needs: str) -> Output:
    """An output that follows from the rotor's stresses, wherever those come from."""
    return Output(
        kind,
        description,
        needs=tuple(dict.fromkeys((*needs, *stress_needs(machine)))),
        scatter=stress_scores(machine),
        blind_to=validity.unseen_inputs(machine),
    )


def _outputs(machine: Machine) -> dict[str, Output]:
    if not uses_finite_elements(machine):
        return {}
    descriptions = {f"{machine.carrier}.peak_stress": "Highest elastic stress of any hot spot"}
    for part in hot_spot_paths(machine):
        name = hot_spot_name(part)
        descriptions[f"{part}.peak_stress"] = f"Elastic peak stress at the {name}"
        descriptions[f"{part}.nominal_stress"] = f"Nominal stress at the {name}"
    return {
        name: declare_stress(machine, u.STRESS, description, "operation.speed")
        for name, description in descriptions.items()
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    carrier = batch.machine.carrier
    speed = batch["operation.speed"]
    load = batch[f"{carrier}.load"]
    values = {}
    highest = np.zeros(1)
    for part in hot_spot_paths(batch.machine):
        peak, nominal = peak_and_nominal(batch, part, speed, load)
        values[f"{part}.peak_stress"] = peak
        values[f"{part}.nominal_stress"] = nominal
        highest = np.maximum(highest, peak)
    return values | {f"{carrier}.peak_stress": highest}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    machine = batch.machine
    remarks: list[Remark | Caveat] = [*_about_stresses(machine, validity.table_caveats(machine))]
    table = table_in_use(batch)
    if table is None:
        return remarks
    peaks = {hot_spot_name(part): values[f"{part}.peak_stress"] for part in hot_spot_paths(machine)}
    name = max(peaks, key=lambda name: peaks[name])
    stress = u.show(peaks[name], u.STRESS, 3)
    text = f'{validity.describe_source(table, name)} The highest is {stress}, at "{name}".'
    return [
        Remark(text, prominent=True),
        *map(Remark, validity.assumptions(machine, table)),
        *remarks,
        *_about_stresses(machine, validity.design_caveats(batch, table, peaks)),
    ]


def _about_stresses(machine: Machine, caveats: list[Caveat]) -> list[Caveat]:
    """These bear on the rotor's strength alone, unless a table gives its mass, or ought to."""
    table = machine.stresses.table
    if table is not None and table.columns.keys() & {"mass", "radius"}:
        return caveats
    return [
        caveat
        if caveat.code == validity.TABLE_WITHOUT_MASS.code
        else caveat.bearing_on(ROTOR_STRENGTH)
        for caveat in caveats
    ]


MODEL = Model(_outputs, _compute, _remarks)
