"""The `[calibrate]` section, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass

from spinward.arrays import Floats
from spinward.models.model import Output
from spinward.optimize.design_space import Range


@dataclass(frozen=True)
class ModelOutput:
    """An output of the models, by its name."""

    name: str


@dataclass(frozen=True)
class NaturalFrequency:
    """A damped natural frequency at a `speed` in rad/s. `mode` counts from 1 within its whirl."""

    mode: int
    backward: bool
    speed: float


@dataclass(frozen=True)
class CriticalSpeed:
    """A critical speed. `mode` counts from 1 among those of its whirl."""

    mode: int
    backward: bool


@dataclass(frozen=True)
class UnbalanceResponse:
    """The amplitude of the shaft's response to unbalance in x, at a `speed` in rad/s.

    It is measured at an `offset` in m plus the inputs in `length_paths`. So a position such as
    "neck.end" moves with the lengths that are fitted.
    """

    speed: float
    offset: float
    length_paths: tuple[str, ...]


Measurand = ModelOutput | NaturalFrequency | CriticalSpeed | UnbalanceResponse
"""What a measurement is of."""


@dataclass(frozen=True)
class Measurement:
    """One measured value.

    Attributes
    ----------
    measurand
        What was measured.
    output
        Its unit and its description.
    value, error
        The value and its standard error, in SI.
    settings
        The inputs that differed from the machine file's when it was measured, by path, in SI.
    """

    measurand: Measurand
    output: Output
    value: float
    error: float
    settings: Mapping[str, float]


@dataclass(frozen=True)
class CalibrationPlan:
    """The range of each of the `inputs` to fit, by path, and what was `measured`."""

    inputs: Mapping[str, Range]
    measured: tuple[Measurement, ...]

    @property
    def degrees_of_freedom(self) -> int:
        """The number of measurements less that of the inputs."""
        return len(self.measured) - len(self.inputs)

    def values_at(self, points: Floats) -> dict[str, Floats]:
        """Each input's values in SI, (points,), at `points` of the unit cube, (points, inputs)."""
        return {
            path: input_range.value_at(points[:, index])
            for index, (path, input_range) in enumerate(self.inputs.items())
        }
