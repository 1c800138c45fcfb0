"""The result of a shaker test, in SI, and its JSON."""

from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from spinward.caveats import Caveat, texts_of
from spinward.studies.fitting.estimate import Estimate
from spinward.studies.fitting.mounts.screening import CONFIDENCE, MountFit

LeftOut = Literal["vague", "wild"]
"""Why a reading was not used, in the words of the JSON: it is uninformative, or an outlier."""


@dataclass(frozen=True)
class CurvePoint:
    """One mount at one frequency of the fitted curve.

    The frequency Ω is in rad/s, the stiffness k in N/m, and the damping ηk/Ω in N·s/m.
    """

    frequency: float
    stiffness: Estimate
    damping: float
    loss_factor: Estimate

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        return {
            "frequency": self.frequency,
            "stiffness": self.stiffness.value,
            "damping": self.damping,
            "loss_factor": self.loss_factor.value,
            "stiffness_interval": self.stiffness.interval,
            "loss_factor_interval": self.loss_factor.interval,
        }


@dataclass(frozen=True)
class MeasuredPoint:
    """One mount by one reading alone, in the units of a `CurvePoint`. The fields are JSON keys."""

    frequency: float
    stiffness: float
    damping: float
    loss_factor: float
    left_out: LeftOut | None


@dataclass(frozen=True)
class MountResult:
    """All that `fit-mount` finds.

    Attributes
    ----------
    fit, tested_count
        The fit of all the tested mounts together, and how many they were.
    curve, points
        One mount's values from the fit, and from each reading alone.
    notes
        How the table was read, and what was left out of it.
    toml_block
        The `[mounts]` table for a machine file.
    """

    fit: MountFit
    tested_count: int
    curve: list[CurvePoint]
    points: list[MeasuredPoint]
    notes: list[str]
    toml_block: str
    warnings: list[Caveat]

    def to_json(self) -> dict[str, object]:
        """What `fit-mount --json` prints."""
        stiffness_degree, loss_degree = self.fit.curve.degrees
        amplitude, phase = self.fit.scatter if self.fit.curve.is_smoothed else (np.nan, np.nan)
        return {
            "curve": [point.to_json() for point in self.curve],
            "points": [asdict(point) for point in self.points],
            "mass": self.fit.readings.mass,
            "count": self.tested_count,
            "confidence": CONFIDENCE,
            "degrees": {"stiffness": stiffness_degree, "loss_factor": loss_degree},
            "scatter": {"amplitude": amplitude, "phase": phase},
            "notes": self.notes,
            "warnings": texts_of(self.warnings),
            "block": self.toml_block,
        }
