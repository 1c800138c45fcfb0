"""The `[calibrate]` section, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass

from spinward.models.model import Output
from spinward.optimize.design_space import Range


@dataclass(frozen=True)
class Measurement:
    """A measured `value`, with the standard deviation of its `error`, under some `settings`.

    It is `of` an output, or of a "<frequency>", "<critical>" or "<response>", as the rest describe.
    """

    of: str
    output: Output
    value: float
    error: float
    settings: Mapping[str, float]
    speed: float = 0.0
    mode: int = 1
    backward: bool = False
    at: tuple[float, tuple[str, ...]] = (0.0, ())


@dataclass(frozen=True)
class Calibration:
    """The `[calibrate]` section."""

    inputs: Mapping[str, Range]
    measured: tuple[Measurement, ...]
