"""The box that a search moves in, mapped to the unit cube."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class Range:
    """One variable's bounds. On a `logarithmic` range, equal steps are equal factors."""

    low: float
    high: float
    logarithmic: bool = False

    def value(self, share: Floats) -> Floats:
        """The value at a share of the way from `low` to `high`."""
        if self.logarithmic:
            value = self.low * (self.high / self.low) ** share
        else:
            value = self.low + (self.high - self.low) * share
        return value.clip(self.low, self.high)

    def share(self, value: Floats) -> Floats:
        """The inverse of `value`. What lies outside the range goes to its nearer end."""
        value = value.clip(self.low, self.high)
        if self.logarithmic:
            return np.log(value / self.low) / float(np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)
