"""The mass-life trade-off on the accident basis: the rotor is resized, and the shell must hold.

Each size of the rotor gives one shell mass, and one retirement limit for each case of scatter.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats
from spinward.optimize.design_space import Range
from spinward.studies.execution.parallel import Workers
from spinward.studies.shell.mass_life_tradeoff.samples import (
    ENDLESS_LIFE,
    TradeoffProblem,
    lives_in_case,
    scores_for_tail,
    shell_masses,
    thickness_to_order,
)
from spinward.studies.shell.summary import (
    STATED_SCATTER,
    DesignsAtLimit,
    LightestDesign,
    ResizedMassCurve,
)

_GRID_SIZES = 25
# Beside the limit in use, the masses are compared at the first few of these that are well above it.
_ROUND_LIMITS = 10.0 ** np.arange(10)
_MOST_ROUND_LIMITS = 3
_WELL_ABOVE = 2


@dataclass(frozen=True)
class _SizedRotor:
    """The rotor at one `size`: its shell's mass in kg, and its limit in runs in each case."""

    size: float
    shell_mass: float
    limits: Mapping[str, float]


def accident_basis_curves(
    problem: TradeoffProblem,
    size_range: Range,
    present_size: float,
    limit_in_use: float,
    workers: Workers,
) -> tuple[dict[str, ResizedMassCurve], list[DesignsAtLimit]]:
    """Resize the rotor over a range, and find the lightest shell for each retirement limit.

    Parameters
    ----------
    problem
        The machines, the shell and the cases of scatter.
    size_range, present_size
        The range of the resized input, and its value in the studied design, in SI.
    limit_in_use
        The retirement limit in runs.
    workers
        They evaluate one size each.

    Returns
    -------
    The curve of each case, by its name, and the designs at the limit in use and some above it.
    """
    sizes = set(size_range.value_at(np.linspace(0, 1, _GRID_SIZES)).tolist())
    sizes.add(float(np.clip(present_size, size_range.low, size_range.high)))
    rotors = _evaluate_sizes(problem, sizes, workers, "Mass against life")
    curves = {case.name: _pareto_curve(rotors, case.name) for case in problem.cases}
    limits = _limits_to_compare(curves[STATED_SCATTER], limit_in_use)

    # A curve has kinks, so each design that is interpolated on it is then evaluated itself.
    interpolated_sizes = set()
    for limit in limits:
        for design in _designs_at(curves, limit)["cases"].values():
            if design is not None:
                interpolated_sizes.add(design["size"])
    rotors += _evaluate_sizes(problem, interpolated_sizes - sizes, workers, "Checking those masses")
    curves = {case.name: _pareto_curve(rotors, case.name) for case in problem.cases}
    return curves, [_designs_at(curves, limit) for limit in limits]


def _evaluate_sizes(
    problem: TradeoffProblem, sizes: Iterable[float], workers: Workers, progress_title: str
) -> list[_SizedRotor]:
    sorted_sizes = sorted(sizes)
    case_names = [case.name for case in problem.cases]
    advance = workers.progress_bar(progress_title, len(sorted_sizes))
    results = workers.map(_mass_and_limits, ((problem, size) for size in sorted_sizes))
    rotors = []
    for size, (shell_mass, limits) in zip(sorted_sizes, results, strict=True):
        rotors.append(_SizedRotor(size, shell_mass, dict(zip(case_names, limits, strict=True))))
        advance(1)
    return rotors


def _mass_and_limits(problem: TradeoffProblem, size: float) -> tuple[float, list[float]]:
    """For one size, the mass of the thinnest shell that holds, and the limit in each case."""
    plan = problem.plan
    resized_design = {**problem.population.design, plan.resized_input: size}
    population = replace(problem.population, design=resized_design)
    rarest = min(plan.failure_probability, plan.allowed_breach_probability)
    scores = scores_for_tail(population, rarest)
    machines = population.draw(scores)

    # Each quantile is rounded to the sample on its safe side.
    thicknesses = thickness_to_order(population, problem.shell, scores, machines)
    thickness = np.quantile(thicknesses, plan.confidence, method="higher")
    shell_mass = shell_masses(population, problem.shell, np.array([thickness]))[0]
    limits = []
    for case in problem.cases:
        lives = lives_in_case(machines, case)
        limits.append(float(np.quantile(lives, plan.failure_probability, method="lower")))
    return float(shell_mass), limits


def _pareto_curve(rotors: Iterable[_SizedRotor], case_name: str) -> ResizedMassCurve:
    """The sizes that no lighter one outlasts, among those that last a run and can be contained."""
    usable = [
        rotor for rotor in rotors if rotor.limits[case_name] >= 1 and np.isfinite(rotor.shell_mass)
    ]
    usable.sort(key=lambda rotor: (rotor.shell_mass, -rotor.limits[case_name]))
    curve = ResizedMassCurve(limit=[], mass=[], size=[])
    longest_limit = 0.0
    for rotor in usable:
        if rotor.limits[case_name] > longest_limit:
            longest_limit = rotor.limits[case_name]
            curve["limit"].append(longest_limit)
            curve["mass"].append(rotor.shell_mass)
            curve["size"].append(rotor.size)
    return curve


def _limits_to_compare(curve: ResizedMassCurve, limit_in_use: float) -> list[float]:
    """The limit in use, and the next powers of ten that the curve reaches."""
    longest_limit = max(curve["limit"], default=0)
    is_wanted = (_WELL_ABOVE * limit_in_use < _ROUND_LIMITS) & (longest_limit >= _ROUND_LIMITS)
    return [limit_in_use, *_ROUND_LIMITS[is_wanted][:_MOST_ROUND_LIMITS].tolist()]


def _designs_at(curves: Mapping[str, ResizedMassCurve], limit: float) -> DesignsAtLimit:
    cases = {name: _lightest_design(curve, limit) for name, curve in curves.items()}
    return DesignsAtLimit(limit=limit, cases=cases)


def _lightest_design(curve: ResizedMassCurve, limit: float) -> LightestDesign | None:
    """Interpolate a curve at a limit, linearly in its logarithm. None if no size lasts so long."""
    limits: Floats = np.array(curve["limit"])
    lasts = limits >= limit
    if not lasts.any():
        return None
    first = int(lasts.argmax())
    if limits[first] > ENDLESS_LIFE:
        # The cap is no true life, so nothing can be interpolated towards it.
        return LightestDesign(mass=curve["mass"][first], size=curve["size"][first])
    log_limits = np.log(limits)
    return LightestDesign(
        mass=float(np.interp(np.log(limit), log_limits, curve["mass"])),
        size=float(np.interp(np.log(limit), log_limits, curve["size"])),
    )
