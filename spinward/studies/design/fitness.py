"""Whether a design lasts long enough to be put into service. Every answer on life asks here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from spinward import units as u
from spinward.caveats import CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.life.outputs.rotor_validity import SHORT_LIFE
from spinward.studies.design.service_life import (
    LIVES,
    ROTOR_LIFE,
    LifeDistribution,
    life_distributions,
)

UNFIT_FOR_SERVICE = CaveatType(
    "unfit-for-service",
    Severity.SERIOUS,
    "The safe life of the rotor or of the machine is shorter than its service asks for.",
)
REQUIRED_LIFE = "operation.required_life"
_RUNS_PER_YEAR = "operation.runs_per_year"
_DIGITS_OF_RUNS = 3


@dataclass(frozen=True)
class ServiceDemand:
    """The `runs` that a design must last, and a clause that says why."""

    runs: float
    clause: str


def stated_demand(runs: float) -> ServiceDemand:
    """That of a life which the user requires."""
    return ServiceDemand(runs, f"the required life is {u.digits(runs, 9)}")


def service_demand(inputs: Batch | Mapping[str, float]) -> ServiceDemand:
    """The machine's required life, or else `SHORT_LIFE` or a year of its runs, whichever is more.

    Parameters
    ----------
    inputs
        One design, or its stored inputs.
    """

    def value(path: str) -> float:
        if path not in inputs:
            return 0.0
        return float(inputs[path][0]) if isinstance(inputs, Batch) else float(inputs[path])

    if value(REQUIRED_LIFE):
        return stated_demand(value(REQUIRED_LIFE))
    yearly_runs = value(_RUNS_PER_YEAR)
    if yearly_runs > SHORT_LIFE:
        return ServiceDemand(yearly_runs, f"one year of service takes {u.digits(yearly_runs, 9)}")
    clause = f"service asks for {SHORT_LIFE:,} unless {REQUIRED_LIFE} says otherwise"
    return ServiceDemand(SHORT_LIFE, clause)


def rounded_down(runs: float) -> float:
    """Whole runs to three digits. They are rounded down, since people will run up to them."""
    digits = math.floor(math.log10(max(runs, 1))) + 1
    step = 10 ** max(digits - _DIGITS_OF_RUNS, 0)
    return float(runs // step * step)


def counted_runs(runs: float) -> str:
    """Such as "1 run" or "24 runs", rounded down."""
    whole_runs = rounded_down(runs)
    return "1 run" if whole_runs == 1 else f"{u.digits(whole_runs)} runs"


def unfit_sentence(life: str, runs: float, failed_share: float, demand: ServiceDemand) -> str:
    """That a design is unfit for service. Empty if it lasts long enough, or `runs` is NaN.

    Parameters
    ----------
    life
        One of `LIVES`.
    runs, failed_share
        So many runs are survived by all but this share of a population. A share of 0 stands for
        a life without scatter.
    """
    if not runs < demand.runs:
        return ""
    subject = "rotor" if life == ROTOR_LIFE else "machine"
    span = "in the first run" if runs < 1 else f"after about {counted_runs(runs)}"
    if failed_share:
        finding = f"{u.show(failed_share, u.SHARE)} of such {subject}s have failed {span}"
    else:
        finding = f"even without scatter it fails {span}"
    verdict = f"This {subject} is unfit for service: by the life model, {finding}"
    return f"{verdict}." if runs < 1 else f"{verdict}, where {demand.clause}."


def unfit_population_sentence(lives: Mapping[str, LifeDistribution], demand: ServiceDemand) -> str:
    """The same by the B1 life of the rotor, or else of the machine, where `lives` has them."""
    for name in LIVES:
        if name in lives:
            sentence = unfit_sentence(name, float(lives[name]["B1"]["cycles"]), 0.01, demand)
            if sentence:
                return sentence
    return ""


def unfit_at_rating(design: Batch) -> str:
    """That the life which derating keeps by default is too short for service, if it is."""
    lives = life_distributions(design, [ROTOR_LIFE])
    sentence = unfit_population_sentence(lives, service_demand(design))
    if not sentence:
        return ""
    return (
        f"{sentence} The speeds below only keep its life at the rating. For speeds that are fit "
        "for service, give --life and --probability."
    )
