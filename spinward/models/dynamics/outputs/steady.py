"""Critical speeds and steady vibration, which share one solve of each design."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import first_critical
from spinward.models.dynamics.forced.amplification import resonances
from spinward.models.dynamics.forced.unbalance_response import together
from spinward.models.dynamics.free.critical_speeds import critical_roots, speeds_of
from spinward.models.dynamics.modal.reduction import for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import resonance, vibration
from spinward.models.dynamics.structure.rotor import NO_UNBALANCE, gather
from spinward.models.dynamics.structure.shaft import needs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

_GRADE = "rotor.balance_grade"


def _outputs(machine: Machine) -> dict[str, Output]:
    shaft = needs(machine)
    running = (*shaft, "operation.speed")
    grade = Output(u.GRADE, "Balance grade that its unbalances add up to", running)
    return resonance.declare(machine, shaft) | vibration.declare(machine, running) | {_GRADE: grade}


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    rotor, values = batch.once(gather), {}
    if "operation.speed" not in batch:
        first, reasons = first_critical(rotor, np.zeros(batch.size))
        batch.fail(reasons != "", reasons)
        return {"critical.first": first}
    if _GRADE in wanted:
        offset = abs(rotor.bodies.static).sum(axis=1) / np.maximum(masses.rotor_mass(batch), 1e-300)
        values[_GRADE] = offset * batch["operation.speed"]
    if wanted - {_GRADE}:
        found = _solve(batch, wanted - {_GRADE})
        # Critical speeds remain a fact about an unstable machine. Its margins and orbits do not.
        values |= {name: found.pop(name) for name in wanted if name.startswith("critical.")}
        if running := {name: found[name] for name in wanted - values.keys()}:
            values |= operability.unless_unsound(batch, running)
    return values


def _solve(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    rotor, (low, speed) = batch.once(gather), operability.running_range(batch)
    of_criticals = {name for name in wanted if name.startswith(("critical.", "separation."))}
    needs_roots = of_criticals or wanted & resonance.API or any("peak_" in n for n in wanted)
    tables = grouped_solve.blank(batch.size, wanted - of_criticals)
    tables["criticals"], reach = np.empty((batch.size, 0)), grouped_solve.HEADROOM * speed

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        system, found = for_route(system, reach[rows]), {}
        roots = np.empty((len(rows), 0), complex)
        if needs_roots:
            roots = critical_roots(system, reach[rows], only_excited=True)
            found["criticals"] = speeds_of(roots)
        if wanted & resonance.API:
            peaks = resonances(together(system), vibration.displacement, reach[rows], roots)
            found |= resonance.api684(*peaks, low[rows], speed[rows])
        found |= vibration.compute(system, speed[rows], roots, batch.machine, wanted)
        return {name: found[name] for name in found.keys() & tables.keys()}

    with_shaft = any(name.endswith("_stress") for name in wanted)
    reasons = grouped_solve.solve(rotor, reach, task, tables, rotor.highest_body, with_shaft)
    batch.fail(reasons != "", reasons)
    if of_criticals:
        tables |= resonance.from_criticals(batch, tables["criticals"], reasons == "", wanted)
    return tables


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "Vibration is lateral and linear. Orbits and forces are zero to peak, along the orbit's "
        "long axis. Steady peaks are those of a very slow run-up. Stresses are nominal, without "
        "notches or weight. Buckets move rigidly with the body that they hang on."
    )
    warnings = []
    if values.get("separation.margin", 1) <= 0:
        warnings.append("A critical speed that unbalance excites lies inside the running range.")
    elif values.get("api684.margin", 0) < 0:
        warnings.append("A resonance lies nearer to the running range than API 684 allows.")
    warnings += [
        f"A critical speed of order {name.removeprefix('separation.margin_')} lies inside the "
        "running range."
        for name, value in values.items()
        if name.startswith("separation.margin_") and value <= 0
    ]
    if "operation.speed" in batch and batch["operation.min_speed"][0] > batch["operation.speed"][0]:
        warnings.append(
            "operation.min_speed is above operation.speed, so only that speed counts as the range."
        )
    if any(np.isinf(value) for name, value in values.items() if "peak_" in name):
        warnings.append(
            "Nothing damps a critical speed below the running speed, so the peak response is "
            "unbounded. Give a bearing or the mounts `damping` or a `loss_factor`."
        )
    elif np.isinf(values.get("api684.amplification_factor", 0)):
        warnings.append("Nothing damps a critical speed, so its amplification factor is unbounded.")
    strengths = [
        f"{batch.machine.material(p)}.yield_strength" for p in batch.machine.parts["shaft"]
    ]
    weakest = min((batch[path][0] for path in strengths if path in batch), default=np.inf)
    if weakest < values.get("vibration.worst_peak_bending_stress", 0) < np.inf:
        warnings.append(
            "Held at a speed on the way up, the shaft's bending stress can exceed a yield strength "
            f"of {u.show(weakest, u.STRESS)}. The model takes it as elastic all the same."
        )
    with np.errstate(all="ignore"):
        bodies = batch.once(gather).bodies
        if "operation.speed" not in batch:
            warnings += [
                r for r in batch.once(operability.faults) if r.startswith(operability.UNSTABLE)
            ]
    if bodies.balanced and values.get("vibration.transmitted_force") == 0:
        warnings.append(NO_UNBALANCE)
    return [Remark(text), *(Remark(warning, True) for warning in warnings)]


MODEL = Model(_outputs, _compute, _remarks)
