"""The ranges of the published plate tests behind the perforation laws, and a shell's distance.

All are tests of flat plates, quoted at second hand. None is of a ring, of titanium or of a
composite.
"""

import math
from dataclasses import dataclass

Span = tuple[float, float]


@dataclass(frozen=True)
class PlateSeries:
    """The range that some tests cover.

    Attributes
    ----------
    family
        Of the plates' material, as a material's `family` names it.
    velocity
        The striker's, in m/s.
    thickness_ratio
        The plate's thickness over the striker's diameter.
    striker_mass
        In kg. None where it is not known.
    """

    family: str
    velocity: Span
    thickness_ratio: Span
    striker_mass: float | None = None

    def covers(self, velocity: float, thickness_ratio: float) -> bool:
        """Whether both lie within its range."""
        outside = factor_outside(velocity, self.velocity)
        return outside == factor_outside(thickness_ratio, self.thickness_ratio) == 1


FITTED_RANGES = {
    "sri": PlateSeries("steel", velocity=(21, 122), thickness_ratio=(0.1, 0.6)),
    "jowett": PlateSeries("steel", velocity=(40, 200), thickness_ratio=(0.1, 0.64)),
}
"""The range that each formula is said to have been fitted on. Those tests are not at hand."""

PLATE_TESTS = (
    PlateSeries("steel", velocity=(184, 293), thickness_ratio=(0.6, 0.6), striker_mass=0.197),
    PlateSeries("steel", velocity=(205, 205), thickness_ratio=(0.056, 0.056), striker_mass=0.0083),
    PlateSeries("aluminium", velocity=(162, 516), thickness_ratio=(0.32, 1.3), striker_mass=0.054),
    PlateSeries("aluminium", velocity=(3, 3), thickness_ratio=(1, 1), striker_mass=139),
    PlateSeries("polymer", velocity=(5, 10), thickness_ratio=(0.1, 0.3), striker_mass=8),
)
"""The tests that the envelope was chosen to lie under."""


def tested_ranges(law: str, family: str) -> list[PlateSeries]:
    """The ranges in which a law has tests of a family of materials behind it."""
    if law in FITTED_RANGES:
        ranges = [FITTED_RANGES[law]]
    else:
        # The envelope never exceeds either formula, so what supports one supports it.
        ranges = [*FITTED_RANGES.values(), *PLATE_TESTS]
    return [series for series in ranges if series.family == family]


def factor_outside(value: float, span: Span) -> float:
    """The value over the nearest end of the span: below 1 under it, above 1 over it, else 1."""
    low, high = span
    return value / min(max(value, low), high)


def nearest_plate_tests(
    family: str, velocity: float, thickness_ratio: float, mass: float
) -> PlateSeries | None:
    """The series of `PLATE_TESTS` on this family that differs by the least factors, if any."""

    def log_distance(series: PlateSeries) -> float:
        factors = (
            factor_outside(velocity, series.velocity),
            factor_outside(thickness_ratio, series.thickness_ratio),
            mass / (series.striker_mass or mass),
        )
        return math.hypot(*map(math.log, factors))

    of_family = [series for series in PLATE_TESTS if series.family == family]
    return min(of_family, key=log_distance, default=None)
