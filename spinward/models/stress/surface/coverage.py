"""Which designs the rows of a table surround, so that a surface does not extrapolate to them.

A design must lie within the range of each parameter. That is not enough where the rows leave
part of that box empty, so three more rules look for a hole.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, chunks

# How far from the nearest row a design may be, in usual spacings. Random rows leave such gaps.
_MOST_SPACINGS = 2.5
# How far out it may be by Mahalanobis' distance, against the corner of a box that is evenly filled.
_MOST_OUTLYING = 1.3
# Rows along a line are taken to have this width, as a share of their range.
_LEAST_WIDTH = 1e-3
# It lies in a hole if so many failed solves are nearer than any row with stresses.
_FAILURES_OF_A_HOLE = 2
_CHUNK_ENTRIES = 2**16


@dataclass(frozen=True)
class Coverage:
    """The region that some rows cover. Make one with `Coverage.of`.

    Attributes
    ----------
    is_logarithmic
        Which parameters have rows that are spaced more evenly in their logarithm, (parameters,).
    centre, spacing
        The rows' mean, and their usual spacing, on that scale, (parameters,).
    solved, failed
        The rows with stresses and those without, in spacings from the centre, (rows, parameters).
    whitening
        Turns such a position into one whose length is its Mahalanobis' distance.
    most_outlying
        The largest such distance that is covered.
    """

    is_logarithmic: Bools
    centre: Floats
    spacing: Floats
    solved: Floats
    failed: Floats
    whitening: Floats
    most_outlying: float

    @staticmethod
    def of(solved: Floats, failed: Floats) -> "Coverage":
        """The coverage of rows with stresses and of failed ones, each (rows, parameters) in SI."""
        is_logarithmic = np.array([_is_spaced_by_ratio(column) for column in solved.T])
        rows = _on_scale(solved, is_logarithmic)
        count, parameters = np.unique(rows, axis=0).shape
        width = np.ptp(rows, axis=0)
        # A grid may have few values of one parameter, and many of another.
        steps = [np.median(np.diff(np.unique(column.round(9)))) for column in (rows / width).T]
        spacing = width * np.maximum(steps, count ** (-1 / parameters))
        centre = rows.mean(axis=0)
        positions = (rows - centre) / spacing

        least_variance = (_LEAST_WIDTH * width / spacing) ** 2
        covariance = positions.T @ positions / len(positions) + np.diag(least_variance)
        whitening = np.linalg.inv(np.linalg.cholesky(covariance)).T
        outermost_row = np.linalg.norm(positions @ whitening, axis=1).max()
        box_corner = np.sqrt(3 * parameters)
        return Coverage(
            is_logarithmic=is_logarithmic,
            centre=centre,
            spacing=spacing,
            solved=positions,
            failed=(_on_scale(failed, is_logarithmic) - centre) / spacing,
            whitening=whitening,
            most_outlying=_MOST_OUTLYING * max(outermost_row, box_corner),
        )

    def holes(self, designs: Floats) -> tuple[Bools, Bools]:
        """Which designs within the ranges are not covered.

        Parameters
        ----------
        designs
            In SI, (designs, parameters).

        Returns
        -------
        Those far from any row, and those amid failed solves, each (designs,).
        """
        positions = self._positions(designs)
        farthest = max(_MOST_SPACINGS, np.sqrt(len(self.centre)))
        is_far = np.linalg.norm(positions @ self.whitening, axis=1) > self.most_outlying
        is_amid_failures = np.zeros(len(designs), dtype=bool)
        for rows in chunks(len(designs), max(_CHUNK_ENTRIES // len(self.solved), 1)):
            nearest = _squared_distances(positions[rows], self.solved).min(axis=1)
            is_far[rows] |= nearest > farthest**2
            is_nearer = _squared_distances(positions[rows], self.failed) < nearest[:, None] - 1e-9
            is_amid_failures[rows] = is_nearer.sum(axis=1) >= _FAILURES_OF_A_HOLE
        return is_far, is_amid_failures

    def nearest_row(self, design: Floats) -> tuple[int, int]:
        """The solved row nearest to one design, and the parameter in which they differ most."""
        offsets = self.solved - self._positions(design[None])
        row = int((offsets**2).sum(axis=1).argmin())
        return row, int(abs(offsets[row]).argmax())

    def _positions(self, designs: Floats) -> Floats:
        return (_on_scale(designs, self.is_logarithmic) - self.centre) / self.spacing


def _on_scale(values: Floats, is_logarithmic: Bools) -> Floats:
    return np.where(is_logarithmic, np.log(np.maximum(values, 1e-300)), values)


def _is_spaced_by_ratio(column: Floats) -> bool:
    """Whether values such as 1, 2, 4 and 8 lie nearer to even steps in their logarithm."""
    values = np.unique(column)
    if values[0] <= 0:
        return False
    even = np.linspace(0, 1, len(values))

    def unevenness(scaled: Floats) -> float:
        return float(abs((scaled - scaled[0]) / np.ptp(scaled) - even).max())

    return unevenness(np.log(values)) < unevenness(values) / 2


def _squared_distances(points: Floats, rows: Floats) -> Floats:
    """Of shape (points, rows)."""
    squares = points @ (-2 * rows.T)
    squares += (points**2).sum(axis=1)[:, None]
    squares += (rows**2).sum(axis=1)
    return squares
