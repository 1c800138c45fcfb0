"""A fitted value with its confidence interval."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """The best value of a quantity, and the two ends of its confidence interval."""

    value: float
    low: float
    high: float

    @property
    def interval(self) -> list[float]:
        """The two ends of the confidence interval, as JSON holds them."""
        return [self.low, self.high]
