"""An event as a margin that is negative where it happens, with a budget of evaluations."""

from collections.abc import Callable, Sequence

import numpy as np

from spinward.arrays import Floats

Terms = Sequence[Sequence[int]]
"""The event happens where all margins of any one term are negative."""


class Event:
    """Evaluates and counts. A point that cannot be solved counts as one where the event happens.

    Attributes:
        nearest: The likeliest point so far at which it happened.
    """

    def __init__(
        self, margins: Callable[[Floats], Floats], terms: Terms, inputs: int, budget: int
    ) -> None:
        """`margins` maps scores, (points, inputs), to (points, margins), with NaN if unsolved."""
        self.terms, self.inputs, self.budget = [list(term) for term in terms], inputs, budget
        self.evaluations = self.unsolved = 0
        self.nearest: Floats | None = None
        self._margins = margins
        self._scales: Floats | None = None

    @property
    def left(self) -> int:
        return self.budget - self.evaluations

    def allowance(self, share: float) -> int:
        """The evaluations that a stage with this share of the budget may use."""
        return min(int(share * self.budget), self.left)

    def margins(self, points: Floats) -> Floats:
        """Each margin in units of its spread in the first sample, so that they can be compared."""
        if len(points) > self.left:
            raise ValueError(f"{len(points)} evaluations asked for, with {self.left} left.")
        self.evaluations += len(points)
        found = self._margins(points).clip(-1e100, 1e100)
        self.unsolved += int(np.isnan(found).any(axis=1).sum())
        if self._scales is None:
            self._scales = np.array([_spread(column) for column in found.T])
        # Dividing must not round a margin to 0, which would lose its sign.
        scaled: Floats = np.copysign(np.maximum(abs(found) / self._scales, 1e-300), found + 0.0)
        happened = points[self._joined(scaled) < 0]
        if len(happened):
            known = happened if self.nearest is None else np.vstack([happened, self.nearest])
            self.nearest = known[(known**2).sum(axis=1).argmin()]
        return scaled

    def __call__(self, points: Floats) -> Floats:
        """One margin for each point, which is −∞ where it is unsolved."""
        return self._joined(self.margins(points))

    def _joined(self, margins: Floats) -> Floats:
        joined = np.min([margins[:, term].max(axis=1) for term in self.terms], axis=0)
        return np.where(np.isnan(margins).any(axis=1), -np.inf, joined)


def _spread(values: Floats) -> float:
    known = values[abs(values) < 1e100]
    if len(known) == 0:
        return 1.0
    low, high = np.quantile(known, [0.16, 0.84])
    return float((high - low) / 2 or np.ptp(known) or abs(known[0]) or 1.0)
