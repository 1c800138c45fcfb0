"""The mass-life trade-off on the risk basis: the rotor stays as it is.

The later it is retired, the more rotors fail, and the more of their fragments the shell must stop.
"""

import numpy as np

from spinward.arrays import Floats
from spinward.studies.shell.mass_life_tradeoff.samples import (
    ENDLESS_LIFE,
    TradeoffProblem,
    lives_in_case,
    scores_for_tail,
    shell_masses,
    thickness_to_order,
)
from spinward.studies.shell.summary import MassCurve

_CURVE_POINTS = 25
# A risk that allows fewer joint events than this among the samples is too small to draw.
_LEAST_ALLOWED_EVENTS = 10
# A curve runs from where twice the risk has failed, to where this share of rotors has.
_LAST_FAILED_SHARE = 0.99


def risk_basis_curves(problem: TradeoffProblem) -> dict[str, MassCurve]:
    """For each retirement limit, find the lightest shell that keeps the allowed risk.

    Returns
    -------
    The curve of each case whose lives scatter, by its name. There are none if the risk is too
    small for the samples to show.
    """
    population = problem.population
    scores = scores_for_tail(population, problem.plan.risk)
    allowed_events = int(problem.plan.risk * len(scores))
    if allowed_events < _LEAST_ALLOWED_EVENTS:
        return {}
    machines = population.draw(scores)
    thicknesses = thickness_to_order(population, problem.shell, scores, machines)
    curves = {}
    for case in problem.cases:
        lives = lives_in_case(machines, case)
        if np.ptp(lives) > 0:
            curves[case.name] = _curve(problem, lives, thicknesses, allowed_events)
    return curves


def _curve(
    problem: TradeoffProblem, lives: Floats, thicknesses: Floats, allowed_events: int
) -> MassCurve:
    """One case's curve, from each sample's life and the thickness that stops its fragment."""
    by_life = lives.argsort(kind="stable")
    most_failures = _LAST_FAILED_SHARE * len(lives)
    failure_counts = np.geomspace(2 * allowed_events, most_failures, _CURVE_POINTS).astype(int)
    limits = lives[by_life[failure_counts]]

    # The shell stops all but the allowed number of the rotors that have failed by each limit.
    shell_thicknesses = []
    for failures in failure_counts:
        last_stopped = failures - allowed_events - 1
        of_failed_rotors = thicknesses[by_life[:failures]]
        shell_thicknesses.append(np.partition(of_failed_rotors, last_stopped)[last_stopped])
    masses = shell_masses(problem.population, problem.shell, np.array(shell_thicknesses))

    shown = (limits >= 1) & (limits < ENDLESS_LIFE) & np.isfinite(masses)
    return MassCurve(limit=limits[shown].tolist(), mass=masses[shown].tolist())
