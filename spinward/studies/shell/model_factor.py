"""Which model uncertainty factor each candidate gets: the assumed one, or a calibrated one.

The factor, `containment.model_factor`, is a shell's true capacity over the predicted one.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.problem.study import Study
from spinward.studies.shell.burst_calibration import ASSUMED_COV, LOW_QUANTILE
from spinward.studies.shell.paths import CAPACITY, MARGIN, MODEL_FACTOR
from spinward.studies.shell.plan import Candidate
from spinward.studies.shell.summary import MaterialCalibration
from spinward.studies.uncertainty.distributions import ByMoments, Distribution

CAPACITY_OVERESTIMATED = CaveatType(
    "shell-capacity-overestimated",
    Severity.SERIOUS,
    "Breaches in burst tests show a lower model uncertainty factor than the study assumes.",
)

# A mean is taken over this many quantiles, and is good to this share.
_MEAN_POINTS = 4096
_MEAN_TOLERANCE = 1e-3


def assumed_distribution(study: Study) -> Distribution:
    """The factor's distribution without burst tests: the study's own, or else a lognormal one."""
    return study.uncertainty.inputs.get(MODEL_FACTOR, ByMoments("lognormal", cov=ASSUMED_COV))


def mean_factor(study: Study, nominal: Floats) -> float:
    """The mean of `assumed_distribution`, for a design whose own factor is `nominal`, (1,)."""
    scores = ndtri((np.arange(_MEAN_POINTS) + 0.5) / _MEAN_POINTS)
    mean = float(assumed_distribution(study).values(scores, nominal).mean())
    is_centred = np.isclose(mean, nominal[0], rtol=_MEAN_TOLERANCE)
    return float(nominal[0]) if is_centred else mean


def most_overestimated_material(
    study: Study, calibrations: Mapping[str, MaterialCalibration]
) -> str | None:
    """The material whose breaches show the lowest factor, if that is below the assumed one.

    Tests that a shell passed speak for its own material alone, but a failure casts doubt on the
    formulas for all. So materials without tests get this material's factor.

    Returns
    -------
    Its name. None unless some material was breached, and has both its median and its 1 % quantile
    below those of `assumed_distribution`.
    """
    scores = ndtri(np.array([LOW_QUANTILE, 0.5]))
    nominal_factor = study.nominal()[MODEL_FACTOR]
    assumed_low, assumed_median = assumed_distribution(study).values(scores, nominal_factor)
    overestimated = []
    for material, factor in calibrations.items():
        is_lower = factor["median"] < assumed_median and factor["low"] < assumed_low
        if factor["breached"] and is_lower:
            overestimated.append(material)
    if not overestimated:
        return None
    return min(overestimated, key=lambda material: calibrations[material]["low"])


def overestimate_caveat(material: str) -> Caveat:
    """The warning that goes with the `most_overestimated_material`."""
    return CAPACITY_OVERESTIMATED(
        f"The burst tests of {material} show that the formulas promise too much. Materials "
        "without tests of their own get the same factor.",
        [CAPACITY, MARGIN],
    )


def with_calibrated_factor(
    candidate: Candidate,
    calibrations: Mapping[str, MaterialCalibration],
    fallback_material: str | None,
) -> Candidate:
    """Give a candidate the mean and the scatter of its material's calibrated factor.

    Parameters
    ----------
    candidate
        It is returned as it is if no calibration applies to it.
    calibrations
        By material.
    fallback_material
        The material, if any, whose calibration serves those that have none.
    """
    if candidate.material in calibrations:
        factor = calibrations[candidate.material]
    elif fallback_material is not None:
        factor = calibrations[fallback_material]
    else:
        return candidate
    return replace(
        candidate,
        inputs={**candidate.inputs, MODEL_FACTOR: factor["mean"]},
        scatter={MODEL_FACTOR: ByMoments("lognormal", factor["mean"], cov=factor["cov"])},
    )
