"""The spreads p = |Σ exp(2iθ)| / n that n weights can have while they cancel an unbalance."""

import numpy as np

from spinward.arrays import Floats

_SCAN = (1 - np.cos(np.linspace(0, np.pi, 129))) / 2


def spreads(count: Floats, used: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest, where `used` is |Σ exp(iθ)| / n. Beyond capacity both are 1."""
    count, used = np.broadcast_arrays(count, np.nan_to_num(used, nan=1).clip(0, 1))
    # Two weights have no freedom. For more than three, this is Jensen's bound.
    least = np.where(count == 2, abs(2 * used**2 - 1), (2 * used**2 - 1).clip(0))
    most = least.copy()
    for number in np.unique(count[count > 2]).astype(int):
        rows = count == number
        shares, which = np.unique(used[rows].round(12), return_inverse=True)
        found = np.array(
            [_extremes(number, number * shares, k) for k in range(1, (number + 1) // 2)]
        )
        most[rows] = np.fmax.reduce(found[:, 1])[which]
        if number == 3:
            least[rows] = found[0, 0][which]
    return least, most


def _extremes(count: int, total: Floats, size: int) -> Floats:
    """Where p is greatest, the weights lie in two bunches, with at most one weight apart.

    So scan the resultant r of bunches of `size` and of the rest. The last weight then closes the
    triangle to the `total`, on either side.
    """
    other, total = count - 1 - size, total[:, None]
    low, high = np.maximum(abs(total - 1), other - size), np.minimum(total + 1, count - 1)
    low = np.where(low > high + 1e-12, np.nan, low)
    r = (low + (high - low) * _SCAN).clip(1e-9)

    def turn(a: Floats, b: float, opposite: Floats | float) -> Floats:
        return np.asarray(np.arccos(((a**2 + b**2 - opposite**2) / (2 * a * b)).clip(-1, 1)))

    bunches = size * np.exp(2j * turn(r, size, other)) + other * np.exp(-2j * turn(r, other, size))
    last = np.exp(2j * turn(r, 1, total))
    found = np.hstack([abs(bunches + last), abs(bunches + last.conj())]).clip(max=count) / count
    return np.array([found.min(axis=1), found.max(axis=1)])
