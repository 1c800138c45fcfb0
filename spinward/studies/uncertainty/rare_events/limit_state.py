"""An event as limit-state functions that are negative where it happens, with a budget."""

from collections.abc import Callable, Sequence

import numpy as np

from spinward.arrays import Floats

_LARGEST_MARGIN = 1e100
_SMALLEST_MARGIN = 1e-300


class Event:
    """Evaluates the limit state, and counts. A point that cannot be solved counts as a failure.

    Parameters
    ----------
    margins
        The limit-state functions. They map scores of shape (points, inputs) to margins of shape
        (points, functions), which are NaN where a point is unsolved.
    cut_sets
        The event happens where all margins of any one of these sets are negative.
    inputs
        The number of scores.
    budget
        The most evaluations.

    Attributes
    ----------
    evaluations, unsolved
        How many points have been evaluated, and how many of them could not be solved.
    nearest
        The likeliest point so far at which it happened, of shape (inputs,).
    """

    def __init__(
        self,
        margins: Callable[[Floats], Floats],
        cut_sets: Sequence[Sequence[int]],
        inputs: int,
        budget: int,
    ) -> None:
        self.cut_sets = [list(cut_set) for cut_set in cut_sets]
        self.inputs = inputs
        self.budget = budget
        self.evaluations = 0
        self.unsolved = 0
        self.nearest: Floats | None = None
        self._raw_margins = margins
        self._scales: Floats | None = None

    @property
    def left(self) -> int:
        """The evaluations that are left of the budget."""
        return self.budget - self.evaluations

    def allowance(self, share: float) -> int:
        """The evaluations that a stage with this share of the budget may use."""
        return min(int(share * self.budget), self.left)

    def margins(self, points: Floats) -> Floats:
        """The margins at `points`, (points, functions), made comparable.

        Each is in units of its spread in the first sample that was evaluated.
        """
        if len(points) > self.left:
            raise ValueError(f"{len(points)} evaluations asked for, with {self.left} left.")
        self.evaluations += len(points)
        raw = self._raw_margins(points).clip(-_LARGEST_MARGIN, _LARGEST_MARGIN)
        self.unsolved += int(np.isnan(raw).any(axis=1).sum())
        if self._scales is None:
            self._scales = np.array([_spread(column) for column in raw.T])
        # Dividing must not round a margin to 0, which would lose its sign. Adding 0 turns −0 to 0.
        size = np.maximum(abs(raw) / self._scales, _SMALLEST_MARGIN)
        scaled: Floats = np.copysign(size, raw + 0.0)
        self._remember_nearest(points[self._system_margin(scaled) < 0])
        return scaled

    def __call__(self, points: Floats) -> Floats:
        """The margin of the whole event at each point, (points,). It is −∞ where unsolved."""
        return self._system_margin(self.margins(points))

    def _system_margin(self, margins: Floats) -> Floats:
        """The least, over the cut sets, of the greatest margin in each."""
        of_cut_sets = [margins[:, cut_set].max(axis=1) for cut_set in self.cut_sets]
        return np.where(np.isnan(margins).any(axis=1), -np.inf, np.min(of_cut_sets, axis=0))

    def _remember_nearest(self, failures: Floats) -> None:
        if len(failures) == 0:
            return
        if self.nearest is not None:
            failures = np.vstack([failures, self.nearest])
        self.nearest = failures[(failures**2).sum(axis=1).argmin()]


def _spread(values: Floats) -> float:
    """A robust standard deviation, or where that is 0, the first other scale that is not."""
    finite = values[abs(values) < _LARGEST_MARGIN]
    if len(finite) == 0:
        return 1.0
    low, high = np.quantile(finite, [0.16, 0.84])
    return float((high - low) / 2 or np.ptp(finite) or abs(finite[0]) or 1.0)
