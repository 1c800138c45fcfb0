"""Critical speeds and steady vibration, which share one solve of each design."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats, Ints
from spinward.caveats import Caveat
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import first_critical
from spinward.models.dynamics.forced.amplification import resonances
from spinward.models.dynamics.forced.unbalance_response import combine_unbalances
from spinward.models.dynamics.free.critical_speeds import critical_roots, critical_speeds_of
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import resonance, vibration
from spinward.models.dynamics.outputs.steady_caveats import steady_caveats
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

_GRADE = "rotor.balance_grade"


def _outputs(machine: Machine) -> dict[str, Output]:
    shaft_needs = shaft_inputs(machine)
    needs = (*shaft_needs, "operation.speed")
    return {
        **resonance.declare_outputs(machine, shaft_needs),
        **vibration.declare_outputs(machine, needs),
        _GRADE: Output(u.GRADE, "Balance grade that its unbalances add up to", needs),
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    if "operation.speed" not in batch:
        first, reasons = first_critical(batch.once(gather_rotor), above=np.zeros(batch.size))
        batch.fail(reasons != "", reasons)
        return {"critical.first": first}
    values = {}
    if _GRADE in wanted:
        values[_GRADE] = _balance_grade(batch)
    names = wanted - {_GRADE}
    if not names:
        return values
    results = _solve(batch, names)
    # Critical speeds remain a fact about an unstable machine. Its margins and orbits do not.
    of_running_machine = {}
    for name in names:
        if name.startswith("critical."):
            values[name] = results[name]
        else:
            of_running_machine[name] = results[name]
    if of_running_machine:
        values |= operability.fail_inoperable(batch, of_running_machine)
    return values


def _balance_grade(batch: Batch) -> Floats:
    """G = e Ω in m/s (ISO 21940-11), where e is Σ|u| over the rotor's mass."""
    unbalance = abs(batch.once(gather_rotor).bodies.static_unbalance).sum(axis=1)
    eccentricity = unbalance / np.maximum(masses.rotor_mass(batch), 1e-300)
    return np.asarray(eccentricity * batch["operation.speed"])


def _solve(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    """At least the wanted outputs, whether or not a design can run."""
    rotor = batch.once(gather_rotor)
    min_speed, top_speed = operability.running_range(batch)
    frequency = grouped_solve.HEADROOM * top_speed
    from_criticals = {name for name in wanted if name.startswith(("critical.", "separation."))}
    wants_api = bool(wanted & resonance.API_OUTPUTS)
    wants_peaks = any("peak_" in name for name in wanted)
    tables = grouped_solve.nan_tables(batch.size, wanted - from_criticals)
    tables["criticals"] = np.empty((batch.size, 0))

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        system = reduce_for_route(system, frequency[group])
        results = {}
        roots: Complexes = np.empty((len(group), 0), complex)
        if from_criticals or wants_api or wants_peaks:
            roots = critical_roots(system, frequency[group], only_excited=True)
            results["criticals"] = critical_speeds_of(roots)
        if wants_api:
            combined = combine_unbalances(system)
            speeds, factors = resonances(combined, vibration.displacement, frequency[group], roots)
            results |= resonance.api684_outputs(speeds, factors, min_speed[group], top_speed[group])
        results |= vibration.compute_outputs(system, top_speed[group], roots, batch.machine, wanted)
        return {name: column for name, column in results.items() if name in tables}

    with_shaft = any(name.endswith("_stress") for name in wanted)
    reasons = grouped_solve.solve(rotor, frequency, task, tables, rotor.highest_body, with_shaft)
    solved = reasons == ""
    batch.fail(~solved, reasons)
    if from_criticals:
        tables |= resonance.critical_speed_outputs(batch, tables["criticals"], solved, wanted)
    return tables


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    text = (
        "Vibration is lateral and linear. Orbits and forces are zero to peak, along the orbit's "
        "long axis. Steady peaks are those of a very slow run-up. Stresses are nominal, without "
        "notches or weight."
    )
    if batch.machine.has("bucket"):
        text += " Buckets move rigidly with the body that they hang on."
    return [Remark(text), *steady_caveats(batch, values)]


MODEL = Model(_outputs, _compute, _remarks)
