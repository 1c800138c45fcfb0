"""The spreads p = |Σ exp(2iθ)| / n that n weights can have while they cancel an unbalance."""

import numpy as np

from spinward.arrays import Floats

# From 0 to 1, crowded towards both ends.
_SCAN_POINTS = (1 - np.cos(np.linspace(0, np.pi, 129))) / 2


def spread_range(count: Floats, capacity_used: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest spread p of weights that cancel a given unbalance.

    Parameters
    ----------
    count
        The number n of weights.
    capacity_used
        The unbalance over their capacity, u = |Σ exp(iθ)| / n. It broadcasts against the `count`.

    Returns
    -------
    Both spreads, from 0 to 1. Beyond capacity both are 1.
    """
    count, used = np.broadcast_arrays(count, np.nan_to_num(capacity_used, nan=1).clip(0, 1))
    # Two weights have no freedom: p = |2u² − 1|. For more than three, that is Jensen's bound.
    least = np.where(count == 2, abs(2 * used**2 - 1), (2 * used**2 - 1).clip(0))
    greatest = least.copy()
    for number in np.unique(count[count > 2]).astype(int):
        rows = count == number
        distinct_used, row_to_distinct = np.unique(used[rows].round(12), return_inverse=True)
        bunch_sizes = range(1, (number + 1) // 2)
        ranges = [_bunched_range(number, number * distinct_used, size) for size in bunch_sizes]
        greatest[rows] = np.fmax.reduce([highest for _, highest in ranges])[row_to_distinct]
        if number == 3:  # The scan then covers every arrangement.
            lowest, _ = ranges[0]
            least[rows] = lowest[row_to_distinct]
    return least, greatest


def _bunched_range(count: int, total: Floats, bunch_size: int) -> tuple[Floats, Floats]:
    """The least and the greatest p of two bunches and one weight apart, with |Σ exp(iθ)| = total.

    Where p is greatest, the weights lie so. Scan the resultant of the two bunches. The last weight
    then closes the triangle to the `total`, on either side. NaN where no such arrangement exists.
    """
    other_size = count - 1 - bunch_size
    total = total[:, None]
    shortest = np.maximum(abs(total - 1), other_size - bunch_size)
    longest = np.minimum(total + 1, count - 1)
    shortest = np.where(shortest > longest + 1e-12, np.nan, shortest)
    resultant = (shortest + (longest - shortest) * _SCAN_POINTS).clip(1e-9)

    first_angle = _triangle_angle(resultant, bunch_size, opposite=other_size)
    second_angle = _triangle_angle(resultant, other_size, opposite=bunch_size)
    bunches = bunch_size * np.exp(2j * first_angle) + other_size * np.exp(-2j * second_angle)
    last = np.exp(2j * _triangle_angle(resultant, 1, opposite=total))
    sums = np.hstack([abs(bunches + last), abs(bunches + last.conj())])
    spreads = sums.clip(max=count) / count
    return spreads.min(axis=1), spreads.max(axis=1)


def _triangle_angle(a: Floats, b: float, opposite: Floats | float) -> Floats:
    """The angle between the sides a and b, by the law of cosines."""
    cosine = (a**2 + b**2 - opposite**2) / (2 * a * b)
    return np.asarray(np.arccos(cosine.clip(-1, 1)))
