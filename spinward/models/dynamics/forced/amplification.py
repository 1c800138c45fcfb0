"""Amplification factors, and the separation margins that API 684 asks of them."""

import numpy as np

from spinward.arrays import Complexes, Floats, ragged, take
from spinward.models.dynamics.forced.peaks import Amplitude, Peaks, local_peaks
from spinward.models.dynamics.free.eigenvalues import NEUTRAL_DAMPING_RATIO, damping_ratio
from spinward.models.dynamics.modal.system import System

# A resonance with a lower amplification factor needs no margin.
WELL_DAMPED = 2.5
# The largest margins that are asked for, below and above the running range.
MOST_BELOW = 0.16
MOST_ABOVE = 0.26

# Each round divides the bracket of a half-power point by eight. A line then finds it to 1e-8.
_ROUNDS = 5
_POINTS_PER_ROUND = 9
# Speeds that differ by less than this share are the same.
_SAME_SPEED = 1e-6
# A curve that exceeds a peak by this factor has met a higher one.
_HIGHER_PEAK = 1.001


def resonances(
    system: System, amplitude: Amplitude, top_speed: Floats, roots: Complexes
) -> tuple[Floats, Floats]:
    """The speed Nc and the amplification factor of each resonance, by API 684.

        AF = Nc / (N2 − N1)

    N1 and N2 are the half-power points. A critical speed may show no such peak, because of where
    the probe or the unbalance happens to be. It still counts, with AF = 1/2ζ.

    Parameters
    ----------
    system, amplitude
        The designs, and which of their responses.
    top_speed
        Up to which to search, in rad/s, (designs,).
    roots
        Those at the critical speeds, in 1/s, (designs, criticals), padded with NaN.

    Returns
    -------
    Nc in rad/s, and AF, each (designs, resonances), lowest first and padded with NaN.
    """
    peaks = local_peaks(system, amplitude, top_speed, roots)
    widths = _half_power_widths(system, amplitude, peaks)
    is_below_top = peaks.speeds < (1 - _SAME_SPEED) * top_speed[peaks.designs]
    is_resonance = np.isfinite(widths) & is_below_top
    designs = peaks.designs[is_resonance]
    peak_speeds = ragged(designs, peaks.speeds[is_resonance], len(top_speed))
    peak_widths = ragged(designs, widths[is_resonance], len(top_speed))

    # Each critical against each peak: (designs, criticals, peaks).
    criticals = abs(roots.imag)
    tolerance = np.maximum(peak_widths[:, None] / 2, 2 * abs(roots.real)[..., None])
    tolerance = tolerance + _SAME_SPEED * peak_speeds[:, None]
    has_peak = (abs(criticals[..., None] - peak_speeds[:, None]) <= tolerance).any(axis=2)
    hidden_speeds = np.where(has_peak | np.isnan(roots), np.nan, criticals)
    zeta = abs(damping_ratio(roots))
    hidden_factors = np.where(zeta < NEUTRAL_DAMPING_RATIO, np.inf, 0.5 / zeta)

    speeds = np.hstack([peak_speeds, hidden_speeds])
    factors = np.hstack([peak_speeds / peak_widths, hidden_factors])
    order = speeds.argsort(axis=1)[:, : np.isfinite(speeds).sum(axis=1).max()]
    speeds = np.take_along_axis(speeds, order, axis=1)
    factors = np.take_along_axis(factors, order, axis=1)
    return speeds, np.where(np.isnan(speeds), np.nan, factors)


def required_margin(
    speeds: Floats, factors: Floats, min_speed: Floats, top_speed: Floats
) -> Floats:
    """The separation that API 684 asks of each resonance, from the nearer end of the range.

    With q = 0.17 (1 − 1/(AF − 1.5)), it is min(0.16, q) below the range, and min(0.26, 0.1 + q)
    above it.

    Parameters
    ----------
    speeds, factors
        Nc in rad/s, and AF, each (designs, resonances).
    min_speed, top_speed
        The running range in rad/s, (designs,).

    Returns
    -------
    The margin as a share, (designs, resonances). NaN where none is needed.
    """
    q = 0.17 * (1 - 1 / (np.maximum(factors, WELL_DAMPED) - 1.5))
    is_below = 1 - speeds / min_speed[:, None] > speeds / top_speed[:, None] - 1
    margin = np.where(is_below, np.minimum(MOST_BELOW, q), np.minimum(MOST_ABOVE, 0.1 + q))
    return np.where(factors >= WELL_DAMPED, margin, np.nan)


def _half_power_widths(system: System, amplitude: Amplitude, peaks: Peaks) -> Floats:
    """N2 − N1 of each peak, or NaN. A flank without a half-power point mirrors the other one."""
    below = _half_power_offsets(system, amplitude, peaks, side=-1)
    above = _half_power_offsets(system, amplitude, peaks, side=1)
    widths = np.where(np.isnan(below), above, below) + np.where(np.isnan(above), below, above)
    return np.where(np.isinf(peaks.heights), 0.0, widths)


def _half_power_offsets(system: System, amplitude: Amplitude, peaks: Peaks, side: int) -> Floats:
    """How far to one side of each peak the amplitude falls to 1/√2 of it, in rad/s.

    It is NaN for a flank that meets a higher peak first, or never falls so far.

    SciPy's `find_root` needs a sixth as many speeds, but more calls. It takes 2.5 times as long for
    one design, and is slow to import. It would save a fifth of this step for a large batch on the
    fast route, and most of it on the dense routes.
    """
    level = peaks.heights / np.sqrt(2)
    curves = peaks.grid_amplitudes[peaks.designs]
    grid_offsets = side * (peaks.grid_speeds[peaks.designs] - peaks.speeds[:, None])
    is_on_side = grid_offsets > 0
    first_below = np.where(is_on_side & (curves < level[:, None]), grid_offsets, np.inf).min(axis=1)
    is_nearer = grid_offsets < first_below[:, None]
    last_above = np.where(is_nearer, grid_offsets, 0).max(axis=1).clip(0)
    is_higher = curves > _HIGHER_PEAK * peaks.heights[:, None]
    meets_higher_peak = (is_on_side & is_nearer & is_higher).any(axis=1)

    offsets = np.full(len(peaks.designs), np.nan)
    bracketed = np.flatnonzero(np.isfinite(first_below + level) & ~meets_higher_peak)
    if len(bracketed) == 0:
        return offsets
    system_by_peak = take(system, peaks.designs[bracketed])
    rows = np.arange(len(bracketed))
    near = last_above[bracketed]
    far = first_below[bracketed]
    for _ in range(_ROUNDS):
        trials = np.linspace(near, far, _POINTS_PER_ROUND, axis=1)
        speeds = peaks.speeds[bracketed, None] + side * trials
        excess = amplitude(system_by_peak, speeds) - level[bracketed, None]
        has_fallen = excess[:, 1:] < 0
        has_fallen[:, -1] = True  # Rounding may put the far end on the wrong side.
        interval = has_fallen.argmax(axis=1)
        near = trials[rows, interval]
        far = trials[rows, interval + 1]
    excess_near = excess[rows, interval]
    excess_far = excess[rows, interval + 1]
    share = np.nan_to_num(excess_near / (excess_near - excess_far)).clip(0, 1)
    offsets[bracketed] = near + (far - near) * share
    return offsets
