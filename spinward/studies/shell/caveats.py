"""What a reader must know before trusting a `[shell]` study."""

from collections.abc import Mapping
from typing import Any

from spinward import units as u
from spinward.models import containment, masses
from spinward.models.evaluation import declared_outputs, evaluate_batch, missing, one_design
from spinward.models.placeholder_data import STAND_IN
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.burst_calibration import COV
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.planning import FACTOR
from spinward.studies.shell.sampling import LIFE, MARGIN


def doubts(
    study: Study, plan: ShellPlan, design: Design, shell: Candidate, summary: Mapping[str, Any]
) -> list[str]:
    """`shell` is the chosen one, or else the nearest."""
    batch, found = one_design(shell.machine, {**design, **shell.inputs}), []
    result = evaluate_batch(batch, [MARGIN, "containment.fragment_velocity"])
    values = {name: float(column[0]) for name, column in result.values.items()}
    role, material = (
        "chosen" if "chosen" in summary else "nearest",
        shell.machine.material("containment"),
    )
    for remark in containment.MODEL.remarks(batch, values):
        if getattr(remark, "warning", True) and STAND_IN not in remark.text:
            found.append(f"Of the {role} shell: {remark.text}")
    if "not a guaranteed minimum" in shell.machine.origins.get(f"{material}.ultimate_strength", ""):
        found.append(
            f"The {role} shell {STAND_IN} the strengths of {material}: typical values, where the "
            "library's other plates have guaranteed minima."
        )
    if FACTOR not in study.uncertainty.inputs and not all(c.scatter for c in plan.candidates):
        found.append(
            f"The probability of a breach {STAND_IN} the scatter of {FACTOR}: {100 * COV:g} %, "
            "where no burst test has calibrated it."
        )
    if (
        summary["calibrations"]
        and material.removeprefix("materials.") not in summary["calibrations"]
    ):
        found.append(f"No burst test has calibrated the {role} shell's material.")
    offered = {each.machine.material("containment") for each in plan.candidates}
    varied = {m for m in offered for path in study.uncertainty.inputs if path.startswith(f"{m}.")}
    if varied and varied != offered:
        found.append(
            f"The study scatters values of {', '.join(sorted(varied))}, but not of the other "
            "candidates' materials, which that favours."
        )
    if masses.shell_is_carried(study.machine):
        found.append("The housing carries the shell, so check the vibration again with a new one.")
    return found + _of_life(study, design, summary)


def _of_life(study: Study, design: Design, summary: Mapping[str, Any]) -> list[str]:
    if "retirement" not in summary:
        lacking = missing(study.nominal(design), declared_outputs(study.machine)[LIFE])[0]
        return [f"Without {lacking}, there is no retirement limit and no risk basis."]
    if not study.uncertainty.life_scatter:
        return [
            "life_scatter is off, so the retirement limit and the risk basis take every part for a "
            "median one. Real rotors fail much sooner."
        ]
    retired = summary["retirement"]
    allowed = u.show(retired["failure_probability"], u.SHARE)
    if retired["limit"] < 1:
        return [
            f"More than {allowed} of rotors fail in their first run: no retirement limit is safe."
        ]
    if retired["in_use"] > retired["quantile"]:
        share = u.show(retired["probability_in_use"], u.SHARE, 3)
        runs = u.digits(retired["in_use"], 9)
        return [
            f"{share} of rotors fail before the stated {runs} runs, where {allowed} is allowed."
        ]
    return []
