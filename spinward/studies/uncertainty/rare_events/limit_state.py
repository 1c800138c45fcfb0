"""An event as limit-state functions that are negative where it happens, with a budget."""

from collections.abc import Callable, Sequence

import numpy as np

from spinward.arrays import Floats

_LARGEST_MARGIN = 1e100
_SMALLEST_MARGIN = 1e-300
# So many likely failures are remembered, each this far from the others, in standard deviations.
_FAILURES_KEPT = 8
_FAILURE_SPACING = 0.5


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
    likeliest
        The likeliest points so far at which it happened, well apart and nearest first, of shape
        (points, inputs).
    is_nearest_unsolved
        Whether the first of them could not be solved.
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
        self.likeliest: Floats = np.empty((0, inputs))
        self.is_nearest_unsolved = False
        self._raw_margins = margins
        self._scales: Floats | None = None

    @property
    def left(self) -> int:
        """The evaluations that are left of the budget."""
        return self.budget - self.evaluations

    @property
    def nearest(self) -> Floats | None:
        """The likeliest point so far at which it happened, of shape (inputs,)."""
        return self.likeliest[0] if len(self.likeliest) else None

    @property
    def happens_at_median(self) -> bool:
        """Whether it has been seen to happen at the origin."""
        return self.nearest is not None and not self.nearest.any()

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
        self._remember_likeliest(points, self._system_margin(scaled))
        return scaled

    def __call__(self, points: Floats) -> Floats:
        """The margin of the whole event at each point, (points,). It is −∞ where unsolved."""
        return self._system_margin(self.margins(points))

    def _system_margin(self, margins: Floats) -> Floats:
        """The least, over the cut sets, of the greatest margin in each."""
        of_cut_sets = [margins[:, cut_set].max(axis=1) for cut_set in self.cut_sets]
        return np.where(np.isnan(margins).any(axis=1), -np.inf, np.min(of_cut_sets, axis=0))

    def _remember_likeliest(self, points: Floats, margins: Floats) -> None:
        happens = margins < 0
        if not happens.any():
            return
        failures = np.vstack([self.likeliest, points[happens]])
        squared_distances = (failures**2).sum(axis=1)
        new_row = squared_distances.argmin() - len(self.likeliest)
        if new_row >= 0:
            self.is_nearest_unsolved = bool(np.isneginf(margins[happens][new_row]))
        kept: list[int] = []
        candidates = squared_distances.copy()
        while len(kept) < _FAILURES_KEPT and np.isfinite(candidates.min()):
            row = int(candidates.argmin())
            kept.append(row)
            to_row = squared_distances + squared_distances[row] - 2 * (failures @ failures[row])
            candidates[to_row < _FAILURE_SPACING**2] = np.inf
        self.likeliest = failures[kept]


def _spread(values: Floats) -> float:
    """A robust standard deviation, or where that is 0, the first other scale that is not."""
    finite = values[abs(values) < _LARGEST_MARGIN]
    if len(finite) == 0:
        return 1.0
    low, high = np.quantile(finite, [0.16, 0.84])
    return float((high - low) / 2 or np.ptp(finite) or abs(finite[0]) or 1.0)
