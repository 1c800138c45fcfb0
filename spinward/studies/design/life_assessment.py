"""All that `spinward life` finds out about one design."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.caveats import Caveat, held_back_unless_about
from spinward.errors import SolveError
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.reader import read_table
from spinward.models import disc, duty
from spinward.models.batch import Batch
from spinward.models.evaluation import analyze, find_outputs
from spinward.models.life import outputs as life_outputs
from spinward.models.life.damage_curve import damage_curve
from spinward.studies.design.fitness import service_demand, unfit_population_sentence
from spinward.studies.design.run_log import read_log
from spinward.studies.design.service_life import (
    LIVES,
    MACHINE_LIFE,
    ROTOR_LIFE,
    LifeDistribution,
    RemainingLife,
    life_distributions,
    remaining_life,
)
from spinward.studies.design.stress_origin import StressOrigin, stress_origin

_MODELS = (disc.MODEL, *life_outputs.MODELS)
# The shares of the life at which the damage curve is listed for people.
_LISTED_SHARES = np.array([*np.linspace(0, 0.9, 10), 0.99, 1])


@dataclass(frozen=True)
class LifeAssessment:
    """The lives of one design.

    Attributes
    ----------
    distributions
        Those of the rotor and of the machine, where they could be computed, by output name.
    remaining
        What a log of runs leaves of the rotor's life, if there is a log.
    curve, coarse_curve
        The damage curve, if it was asked for: in full, and at about every tenth of the life.
    caveats
        The warnings about the log, and then those of the life models.
    failure
        Why some output of the life models failed. Empty if none did.
    unfit
        Why the design is unfit for service. Empty if it lasts long enough.
    stress
        Where the stresses come from, if that is from finite elements.
    """

    distributions: dict[str, LifeDistribution]
    remaining: RemainingLife | None
    curve: dict[str, Floats] | None
    coarse_curve: dict[str, Floats] | None
    caveats: list[Caveat]
    failure: str
    unfit: str = ""
    stress: StressOrigin | None = None

    def as_json(self) -> dict[str, object]:
        """The document of `spinward life --json`."""
        document: dict[str, object] = dict(self.distributions)
        if self.remaining is not None:
            document["remaining"] = self.remaining
        if self.curve is not None:
            document["curve"] = self.curve
        if self.stress is not None:
            document["stress"] = self.stress
        return document


def assess_life(
    design: Batch,
    log: str | Grid | None = None,
    with_curve: bool = False,
    notes: Sequence[str] = (),
) -> LifeAssessment:
    """The life of the rotor and of the machine, with the scatter of their parts.

    Parameters
    ----------
    design
        A batch of one.
    log
        The table of the runs that the rotor has made: its file, or the cells of a DataFrame.
    with_curve
        Whether to add the damage curve. A rotor that fails on its first run has none.
    notes
        The columns of the log that are notes.

    Returns
    -------
    The lives, with their warnings.

    Raises
    ------
    InputError
        If the machine lacks what the life needs, or the log cannot be read.
    SolveError
        If the rotor has no stresses: its solve fails, or its table does not cover it.
    """
    needs_rotor = log or with_curve or design.machine.has(design.machine.carrier)
    find_outputs(design, [ROTOR_LIFE if needs_rotor else MACHINE_LIFE])
    past_runs = None
    log_caveats: list[Caveat] = []
    if log:
        past_runs, log_caveats = read_log(read_table(log, ["speed"], notes=notes), design)

    analysis = analyze(design, _MODELS)
    stress = stress_origin(design, design.once(duty.build_runs)) if needs_rotor else None
    if design.failed[0] and stress is None:
        raise SolveError(f"{design.machine.source}: {design.reasons[0]}")
    lives = [name for name in LIVES if not np.isnan(analysis.values.get(name, np.nan))]
    has_curve = with_curve and analysis.values[ROTOR_LIFE] > 0
    distributions = life_distributions(design, lives)
    remaining = None if past_runs is None else remaining_life(design, past_runs)
    unfit = unfit_population_sentence(distributions, service_demand(design))
    if remaining is not None and remaining["B1"]["cycles"] < 1:
        spent = "by the life model, 1 % or more of rotors with this log do not last another run."
        unfit = f"This rotor is unfit for further service: {spent} Retire it."
    return LifeAssessment(
        distributions=distributions,
        remaining=remaining,
        curve=damage_curve(design) if has_curve else None,
        coarse_curve=damage_curve(design, _LISTED_SHARES) if has_curve else None,
        caveats=[*log_caveats, *held_back_unless_about(analysis.caveats, LIVES, keep_serious=True)],
        failure=analysis.reason,
        unfit=unfit,
        stress=stress,
    )
