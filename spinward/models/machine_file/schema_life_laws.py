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
    AssumedQuantity,
    Covariance,
    Quantity,
)

_SCATTER = AssumedQuantity(u.NUMBER, NOT_NEGATIVE, "Standard deviation of log10 life")
_TIME_UNIT = Quantity(u.TIME, POSITIVE, "Unit of time of the law")
# The standard deviation of log10 life at which two of them make a factor of 3.
_FACTOR_OF_THREE_SCATTER = math.log10(3) / 2


def _error_score(subject: str) -> Quantity:
    """A standard normal score, which a study draws to give a fitted parameter its error."""
    return Quantity(u.NUMBER, ANY, f"Error of the fitted {subject}, in standard deviations")


class FitUncertainty(Table):
    """The uncertainty of a fit. A study draws the scores, which have no value otherwise."""

    tests: Annotated[int, Field(ge=2)]
    failures: Annotated[int, Field(ge=2)]
    covariance: Annotated[tuple[float, ...], Covariance()]
    life_score: Annotated[float | None, _error_score("life")] = None
    slope_score: Annotated[float | None, _error_score("slope")] = None
    scale_score: Annotated[float | None, _error_score("scatter")] = None
    limit_score: Annotated[float | None, _error_score("fatigue limit")] = None
    limit_scale_score: Annotated[float | None, _error_score("scatter of that limit")] = None


class DamageFitUncertainty(FitUncertainty):
    """The uncertainty of a fitted damage law."""

    stress: Annotated[float, Quantity(u.STRESS, POSITIVE, "Stress at which the covariance holds")]

    @model_validator(mode="after")
    def _has_three_parameters(self) -> Self:
        if len(self.covariance) != 3 * 3:
            raise ValueError("covariance must have 3 rows.")
        return self


class TestedRange(Table):
    """The stresses over which a law was tested, and the source of its constants."""

    tested_from: Annotated[
        float | None, Quantity(u.STRESS, POSITIVE, "Lowest stress of the tests")
    ] = None
    tested_to: Annotated[
        float | None, Quantity(u.STRESS, POSITIVE, "Highest stress of the tests")
    ] = None
    source: str | None = None


class CreepFatigue(TestedRange):
    """The constants of the coupled damage law, for creep and fatigue together."""

    damage_strength: Annotated[
        float | None, Quantity(u.STRESS, POSITIVE, "L of the damage law")
    ] = None
    damage_exponent: Annotated[
        float | None, Quantity(u.NUMBER, POSITIVE, "m of the damage law")
    ] = None
    creep_strength: Annotated[
        float | None,
        Quantity(u.STRESS, POSITIVE, "A of the damage law"),
    ] = None
    creep_exponent: Annotated[
        float | None,
        Quantity(u.NUMBER, POSITIVE, "n of the damage law"),
    ] = None
    time_unit: Annotated[float, _TIME_UNIT] = 3600.0
    critical_damage: Annotated[float, Quantity(u.NUMBER, FRACTION, "Damage at rupture")] = 1.0
    scatter: Annotated[float, _SCATTER] = _FACTOR_OF_THREE_SCATTER
    fit: DamageFitUncertainty | None = None


class SummedDamage(TestedRange):
    """The constants of separate laws for creep and for cycling, whose damages are added."""

    rupture_strength: Annotated[float, Quantity(u.STRESS, POSITIVE, "B of the creep law")]
    creep_exponent: Annotated[float, Quantity(u.NUMBER, POSITIVE, "n of the creep law")]
    cyclic_strength: Annotated[float, Quantity(u.STRESS, POSITIVE, "C of the cycling law")]
    cyclic_exponent: Annotated[float, Quantity(u.NUMBER, POSITIVE, "m of the cycling law")]
    damage_strength: Annotated[float, Quantity(u.STRESS, POSITIVE, "L of the cycling law")]
    time_unit: Annotated[float, _TIME_UNIT] = 3600.0
    scatter: Annotated[float, _SCATTER] = _FACTOR_OF_THREE_SCATTER


class StrainLife(Table):
    """The constants of the strain-life curve and of the cyclic stress-strain curve."""

    strength_coefficient: Annotated[
        float | None, Quantity(u.STRESS, POSITIVE, "Strain-life σf'")
    ] = None
    strength_exponent: Annotated[float | None, Quantity(u.NUMBER, NEGATIVE, "Strain-life b")] = None
    ductility_coefficient: Annotated[
        float | None, Quantity(u.NUMBER, POSITIVE, "Strain-life εf'")
    ] = None
    ductility_exponent: Annotated[
        float | None,
        Quantity(u.NUMBER, NEGATIVE, "Strain-life c"),
    ] = None
    cyclic_strength: Annotated[
        float | None, Quantity(u.STRESS, POSITIVE, "K' of the cyclic curve")
    ] = None
    cyclic_exponent: Annotated[
        float | None, Quantity(u.NUMBER, FRACTION, "n' of the cyclic curve")
    ] = None
    scatter: Annotated[float, _SCATTER] = 0.41


class SnCurve(TestedRange):
    """An S-N curve: ln N = ln(cycles) + slope · ln((S − g)/(stress − limit)) + scale · noise.

    `stress_is` and `stress_ratio` say what S means, and have no default on purpose.
    """

    distribution: Literal["weibull", "lognormal", "random-fatigue-limit"]
    stress_is: Literal["amplitude", "range", "maximum"]
    stress_ratio: Annotated[
        float, Quantity(u.NUMBER, Limits(below=1), "R of the tests, least stress over greatest")
    ]
    stress: Annotated[float, Quantity(u.STRESS, POSITIVE, "Stress of one point of the curve")]
    cycles: Annotated[float, Quantity(u.NUMBER, POSITIVE, "Life there: median, or Weibull's scale")]
    slope: Annotated[float, Quantity(u.NUMBER, NEGATIVE, "Slope of ln life against ln stress")]
    scale: Annotated[float, Quantity(u.NUMBER, NOT_NEGATIVE, "Scale of the noise in ln life")]
    limit: Annotated[float | None, Quantity(u.STRESS, POSITIVE, "Median fatigue limit")] = None
    limit_scale: Annotated[
        float | None,
        Quantity(u.NUMBER, NOT_NEGATIVE, "Standard deviation of the limit's logarithm"),
    ] = None
    fit: FitUncertainty | None = None

    @model_validator(mode="after")
    def _limit_goes_with_its_distribution(self) -> Self:
        has_limit = self.distribution == "random-fatigue-limit"
        is_given = (self.limit is not None, self.limit_scale is not None)
        if is_given != (has_limit, has_limit):
            raise ValueError('"random-fatigue-limit", and it alone, takes limit and limit_scale.')
        parameter_count = 5 if has_limit else 3
        if self.fit and len(self.fit.covariance) != parameter_count**2:
            raise ValueError("fit.covariance is that of another distribution.")
        return self
