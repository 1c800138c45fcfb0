"""The tables of a material's life laws."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    ANY,
    FRACTION,
    NEGATIVE,
    NOT_NEGATIVE,
    POSITIVE,
    Assumed,
    Covariance,
    Quantity,
)

Q = Quantity
Maybe = float | None
_SCATTER = Assumed(u.NUMBER, NOT_NEGATIVE, "Standard deviation of log10 life")
_TIME_UNIT = Q(u.TIME, POSITIVE, "Unit of time of the law")
_FACTOR_OF_THREE = math.log10(3) / 2


def _error(of: str) -> Quantity:
    return Q(u.NUMBER, ANY, f"Error of the fitted {of}, in standard deviations")


class Fit(Table):
    """How sure a fit is. A study draws the scores, which have no value otherwise."""

    tests: Annotated[int, Field(ge=2)]
    failures: Annotated[int, Field(ge=2)]
    covariance: Annotated[tuple[float, ...], Covariance()]
    life_score: Annotated[Maybe, _error("life")] = None
    slope_score: Annotated[Maybe, _error("slope")] = None
    scale_score: Annotated[Maybe, _error("scatter")] = None
    limit_score: Annotated[Maybe, _error("fatigue limit")] = None
    limit_scale_score: Annotated[Maybe, _error("scatter of that limit")] = None


class DamageFit(Fit):
    stress: Annotated[float, Q(u.STRESS, POSITIVE, "Stress at which the covariance holds")]

    @model_validator(mode="after")
    def _has_three_parameters(self) -> Self:
        if len(self.covariance) != 9:
            raise ValueError("covariance must have 3 rows.")
        return self


class Tested(Table):
    tested_from: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Lowest stress of the tests")] = None
    tested_to: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Highest stress of the tests")] = None
    source: str | None = None


class CreepFatigue(Tested):
    damage_strength: Annotated[Maybe, Q(u.STRESS, POSITIVE, "L of the damage law")] = None
    damage_exponent: Annotated[Maybe, Q(u.NUMBER, POSITIVE, "m of the damage law")] = None
    creep_strength: Annotated[Maybe, Q(u.STRESS, POSITIVE, "A of the damage law")] = None
    creep_exponent: Annotated[Maybe, Q(u.NUMBER, POSITIVE, "n of the damage law")] = None
    time_unit: Annotated[float, _TIME_UNIT] = 3600.0
    critical_damage: Annotated[float, Q(u.NUMBER, FRACTION, "Damage at rupture")] = 1.0
    scatter: Annotated[float, _SCATTER] = _FACTOR_OF_THREE
    fit: DamageFit | None = None


class SummedDamage(Tested):
    rupture_strength: Annotated[float, Q(u.STRESS, POSITIVE, "B of the creep law")]
    creep_exponent: Annotated[float, Q(u.NUMBER, POSITIVE, "n of the creep law")]
    cyclic_strength: Annotated[float, Q(u.STRESS, POSITIVE, "C of the cycling law")]
    cyclic_exponent: Annotated[float, Q(u.NUMBER, POSITIVE, "m of the cycling law")]
    damage_strength: Annotated[float, Q(u.STRESS, POSITIVE, "L of the cycling law")]
    time_unit: Annotated[float, _TIME_UNIT] = 3600.0
    scatter: Annotated[float, _SCATTER] = _FACTOR_OF_THREE


class Fatigue(Table):
    strength_coefficient: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Strain-life σf'")] = None
    strength_exponent: Annotated[Maybe, Q(u.NUMBER, NEGATIVE, "Strain-life b")] = None
    ductility_coefficient: Annotated[Maybe, Q(u.NUMBER, POSITIVE, "Strain-life εf'")] = None
    ductility_exponent: Annotated[Maybe, Q(u.NUMBER, NEGATIVE, "Strain-life c")] = None
    cyclic_strength: Annotated[Maybe, Q(u.STRESS, POSITIVE, "K' of the cyclic curve")] = None
    cyclic_exponent: Annotated[Maybe, Q(u.NUMBER, FRACTION, "n' of the cyclic curve")] = None
    scatter: Annotated[float, _SCATTER] = 0.41


class SnCurve(Tested):
    """ln N = ln(cycles) + slope · ln((S − g)/(stress − limit)) + scale · noise.

    `stress_is` and `stress_ratio` say what S means, and have no default on purpose.
    """

    distribution: Literal["weibull", "lognormal", "random-fatigue-limit"]
    stress_is: Literal["amplitude", "range", "maximum"]
    stress_ratio: Annotated[
        float, Q(u.NUMBER, Limits(below=1), "R of the tests, least stress over greatest")
    ]
    stress: Annotated[float, Q(u.STRESS, POSITIVE, "Stress of one point of the curve")]
    cycles: Annotated[float, Q(u.NUMBER, POSITIVE, "Life there: median, or Weibull's scale")]
    slope: Annotated[float, Q(u.NUMBER, NEGATIVE, "Slope of ln life against ln stress")]
    scale: Annotated[float, Q(u.NUMBER, NOT_NEGATIVE, "Scale of the noise in ln life")]
    limit: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Median fatigue limit")] = None
    limit_scale: Annotated[
        Maybe, Q(u.NUMBER, NOT_NEGATIVE, "Standard deviation of the limit's logarithm")
    ] = None
    fit: Fit | None = None

    @model_validator(mode="after")
    def _limit_goes_with_its_distribution(self) -> Self:
        has_limit = self.distribution == "random-fatigue-limit"
        if [self.limit, self.limit_scale].count(None) != (0 if has_limit else 2):
            raise ValueError('"random-fatigue-limit", and it alone, takes limit and limit_scale.')
        if self.fit and len(self.fit.covariance) != (25 if has_limit else 9):
            raise ValueError("fit.covariance is that of another distribution.")
        return self
