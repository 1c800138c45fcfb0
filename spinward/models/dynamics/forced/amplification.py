"""Amplification factors, and the separation margins that API 684 asks of them."""

import numpy as np

from spinward.arrays import Complexes, Floats, ragged, take
from spinward.models.dynamics.forced.peaks import Amplitude, Peaks, local_peaks
from spinward.models.dynamics.free.eigenvalues import NEUTRAL, damping_ratio
from spinward.models.dynamics.modal.system import System

# A resonance with a lower amplification factor needs no margin.
WELL_DAMPED = 2.5
MOST_BELOW, MOST_ABOVE = 0.16, 0.26
# Each divides the bracket of a half-power point by eight. A straight line then finds it to 1e-8.
_ZOOMS = 5


def resonances(
    system: System, amplitude: Amplitude, top: Floats, roots: Complexes
) -> tuple[Floats, Floats]:
    """The speed and the amplification factor of each resonance up to `top`, padded with NaN.

    The factor is a peak's speed over its width at half power. A critical speed among the `roots`
    may show no such peak, because of where the probe or the unbalance happens to be. It still
    counts, with the factor 1/2ζ.
    """
    peaks = local_peaks(system, amplitude, top, roots)
    width = _half_power_width(system, amplitude, peaks)
    found = np.isfinite(width) & (peaks.speeds < (1 - 1e-6) * top[peaks.rows])
    speeds, widths = (ragged(peaks.rows[found], v[found], len(top)) for v in (peaks.speeds, width))
    reach = np.maximum(widths[:, None] / 2, 2 * abs(roots.real)[..., None]) + 1e-6 * speeds[:, None]
    shown = (abs(abs(roots.imag)[..., None] - speeds[:, None]) <= reach).any(axis=2)
    ratio = abs(damping_ratio(roots))
    factors = np.hstack([speeds / widths, np.where(ratio < NEUTRAL, np.inf, 0.5 / ratio)])
    speeds = np.hstack([speeds, np.where(shown | np.isnan(roots), np.nan, abs(roots.imag))])
    order = speeds.argsort(axis=1)[:, : np.isfinite(speeds).sum(axis=1).max()]
    speeds, factors = (np.take_along_axis(table, order, 1) for table in (speeds, factors))
    return speeds, np.where(np.isnan(speeds), np.nan, factors)


def required_margin(speeds: Floats, factors: Floats, low: Floats, high: Floats) -> Floats:
    """The separation that each resonance needs from the nearer end of the range; NaN for none."""
    share = 0.17 * (1 - 1 / (np.maximum(factors, WELL_DAMPED) - 1.5))
    is_below = 1 - speeds / low[:, None] > speeds / high[:, None] - 1
    needed = np.where(is_below, np.minimum(MOST_BELOW, share), np.minimum(MOST_ABOVE, 0.1 + share))
    return np.where(factors >= WELL_DAMPED, needed, np.nan)


def _half_power_width(system: System, amplitude: Amplitude, peaks: Peaks) -> Floats:
    """N2 − N1. A flank that meets a higher peak, or never falls so far, mirrors the other one."""
    grid, values = peaks.grid[peaks.rows], peaks.values[peaks.rows]
    level, flanks = peaks.heights / np.sqrt(2), np.full((2, len(peaks.rows)), np.nan)
    for flank, side in zip(flanks, (-1, 1), strict=True):
        away = side * (grid - peaks.speeds[:, None])
        fallen = np.where((away > 0) & (values < level[:, None]), away, np.inf).min(axis=1)
        higher = (away > 0) & (away < fallen[:, None]) & (values > 1.001 * peaks.heights[:, None])
        which = np.flatnonzero(np.isfinite(fallen + level) & ~higher.any(axis=1))
        if len(which) == 0:
            continue
        standing = np.where(away < fallen[:, None], away, 0).max(axis=1).clip(0)
        near, far, each = standing[which], fallen[which], np.arange(len(which))
        local = take(system, peaks.rows[which])
        for _ in range(_ZOOMS):
            trials = np.linspace(near, far, 9, axis=1)
            excess = (
                amplitude(local, peaks.speeds[which, None] + side * trials) - level[which, None]
            )
            # Rounding may put an end on the wrong side, so the last point always counts as fallen.
            last = np.column_stack([excess[:, 1:-1] < 0, np.ones(len(which), bool)]).argmax(axis=1)
            near, far = trials[each, last], trials[each, last + 1]
        over, under = excess[each, last], excess[each, last + 1]
        flank[which] = near + (far - near) * np.nan_to_num(over / (over - under)).clip(0, 1)
    width = np.where(np.isnan(flanks), flanks[::-1], flanks).sum(axis=0)
    return np.where(np.isinf(peaks.heights), 0.0, width)
