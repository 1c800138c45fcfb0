"""Shell mass against the retirement limit, for more or less scatter of life.

On the accident basis, the rotor is resized until it lasts, and the shell then holds its fragment.
On the risk basis, the rotor stays as it is. The thickness is free, not stock.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch, find_outputs, one_design
from spinward.models.life.rotor import LONGEST
from spinward.optimize.design_space import Range
from spinward.studies.execution.parallel import Workers
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.sampling import LIFE, Population
from spinward.studies.uncertainty.random_samples import power_of_two, sobol_scores, stream

STATED, HALVED, UNLIMITED = "As stated", "Half the scatter", "Unlimited tests"
_THICKNESS, _REQUIRED, _MASS = (
    f"containment.{k}" for k in ("thickness", "required_thickness", "mass")
)
_STEPS, _IN_TAIL, _MOST_SAMPLES = 25, 40, 2**20


@dataclass(frozen=True)
class _Case:
    """A `factor` on the scatter between parts, and whether the fitted laws count as `exact`."""

    name: str
    factor: float
    exact: bool = False


def worth(
    machines: Population, plan: ShellPlan, shell: Candidate, limit: float, workers: Workers
) -> dict[str, Any]:
    """A curve for each basis and case of scatter, and the masses at some retirement limits."""
    nominal = one_design(machines.machine, machines.design)
    scores = find_outputs(nominal, [LIFE])[LIFE].scatter
    cases = [_Case("1.5 × scatter", 1.5), _Case(STATED, 1)]
    if any(score.fitted and score.path in machines.scatter for score in scores):
        cases.append(_Case(UNLIMITED, 1, exact=True))
    cases += [_Case(HALVED, 0.5), _Case("No scatter", 0, exact=True)]
    present, shares = float(nominal[plan.resized][0]), np.linspace(0, 1, _STEPS)
    span = plan.span or Range(present / 2, 4 * present, True)
    rows: dict[float, list[float]] = {}

    def curves(sizes: Iterable[float]) -> dict[str, dict[str, Floats]]:
        new = sorted(set(sizes) - rows.keys())
        advance = workers.bar("Checking those masses" if rows else "Mass against life", len(new))
        tasks = ((machines, plan, shell, cases, size) for size in new)
        for size, row in zip(new, workers.map(_resized, tasks), strict=True):
            rows[size] = row
            advance(1)
        mass, *lives = np.array(list(rows.values())).T
        grid = np.array(list(rows))
        return {c.name: _rising(life, mass, grid) for c, life in zip(cases, lives, strict=True)}

    accident = curves([*span.value(shares), np.clip(present, span.low, span.high)])
    decades = 10.0 ** np.arange(10)
    reached = (decades > 2 * limit) & (decades <= accident[STATED]["limit"].max(initial=0))
    limits = [limit, *decades[reached][:3]]
    # A curve has kinks, so each mass that is read from it gets a point of its own.
    readings = (_read(curve, at) for curve in accident.values() for at in limits)
    accident = curves(reading["size"] for reading in readings if reading)
    return {
        "resized": plan.resized,
        "range": [span.low, span.high],
        "accident": accident,
        "risk": _on_risk(machines, plan, shell, cases),
        "at_limits": [
            {"limit": at, "cases": {name: _read(curve, at) for name, curve in accident.items()}}
            for at in limits
        ],
    }


def _scores(machines: Population, tail: float) -> Floats:
    count = min(max(power_of_two(_IN_TAIL / tail), 2**14), _MOST_SAMPLES)
    return sobol_scores(count, len(machines.scatter), stream(machines.seed, "worth"))


def _resized(
    machines: Population, plan: ShellPlan, shell: Candidate, cases: list[_Case], value: float
) -> list[float]:
    """The shell's mass for one size of the rotor, and then its retirement limit in each case."""
    machines = replace(machines, design={**machines.design, plan.resized: value})
    scores = _scores(machines, min(plan.failure_probability, 1 - plan.confidence))
    drawn = machines.batch(scores)
    thickness = np.quantile(
        _needed(machines, shell, scores, drawn), plan.confidence, method="higher"
    )
    limits = [
        np.quantile(_lives(drawn, c), plan.failure_probability, method="lower") for c in cases
    ]
    return [_masses(machines, shell, np.array([thickness]))[0], *limits]


def _lives(drawn: Batch, case: _Case) -> Floats:
    columns = dict(drawn.columns)
    for score in find_outputs(drawn, [LIFE])[LIFE].scatter:
        if score.path in columns and not score.fitted:
            columns[score.path] = case.factor * columns[score.path]
        elif case.exact:
            columns.pop(score.path, None)
    return np.nan_to_num(
        evaluate_batch(Batch(drawn.machine, columns, drawn.size), [LIFE]).values[LIFE]
    )


def _needed(machines: Population, shell: Candidate, scores: Floats, drawn: Batch) -> Floats:
    """The thickness to order for each sample, whose plate may come thinner or thicker."""
    batch = machines.with_shell(shell, scores, drawn)
    needed = np.nan_to_num(evaluate_batch(batch, [_REQUIRED]).values[_REQUIRED], nan=np.inf)
    ordered = shell.inputs[_THICKNESS]
    if getattr(machines.scatter.get(_THICKNESS), "cov", None):
        return np.asarray(needed * ordered / batch[_THICKNESS].clip(1e-300))
    return np.asarray(needed + ordered - batch[_THICKNESS])


def _masses(machines: Population, shell: Candidate, thickness: Floats) -> Floats:
    columns = one_design(shell.machine, {**machines.design, **shell.inputs}).columns
    batch = Batch(shell.machine, columns | {_THICKNESS: thickness}, len(thickness))
    return evaluate_batch(batch, [_MASS]).values[_MASS]


def _rising(limit: Floats, mass: Floats, size: Floats) -> dict[str, Floats]:
    """The sizes that no lighter one outlasts, among those that last a run and can be contained."""
    usable = np.flatnonzero((limit >= 1) & np.isfinite(mass))
    order = usable[np.lexsort((-limit[usable], mass[usable]))]
    best = np.maximum.accumulate(limit[order])
    kept = order[np.append(True, best[1:] > best[:-1])[: len(order)]]
    return {"limit": limit[kept], "mass": mass[kept], "size": size[kept]}


def _read(curve: dict[str, Floats], limit: float) -> dict[str, float] | None:
    """The lightest shell for a limit, or None if no size lasts so long."""
    if not (curve["limit"] >= limit).any():
        return None
    above = int((curve["limit"] >= limit).argmax())
    if curve["limit"][above] > 0.999 * LONGEST:  # No curve leads to a life without end.
        return {key: float(curve[key][above]) for key in ("mass", "size")}
    logs = np.log(curve["limit"])
    return {key: float(np.interp(np.log(limit), logs, curve[key])) for key in ("mass", "size")}


def _on_risk(
    machines: Population, plan: ShellPlan, shell: Candidate, cases: list[_Case]
) -> dict[str, dict[str, Floats]]:
    """Each curve starts where twice the risk has failed. None, if the risk is too small to draw."""
    scores = _scores(machines, plan.risk)
    allowed, drawn, curves = int(plan.risk * len(scores)), machines.batch(scores), {}
    if allowed < 10:
        return {}
    needed = _needed(machines, shell, scores, drawn)
    for case in cases:
        lives = _lives(drawn, case)
        order = lives.argsort(kind="stable")
        failed = np.geomspace(2 * allowed, 0.99 * len(scores), 25).astype(int)
        thickness = [
            np.partition(needed[order[:n]], n - allowed - 1)[n - allowed - 1] for n in failed
        ]
        limit, mass = lives[order[failed]], _masses(machines, shell, np.array(thickness))
        shown = (limit >= 1) & (limit < 0.999 * LONGEST) & np.isfinite(mass)
        if np.ptp(lives) > 0:
            curves[case.name] = {"limit": limit[shown], "mass": mass[shown]}
    return curves
