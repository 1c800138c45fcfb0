"""Transmissibility from records of the base's and the mass's acceleration.

Averaging T over a band flattens a resonance. So this averages what is smooth, the mount's K: every
line of the spectrum obeys mΩ²X = K(X − Y), and is first moved along that law to its band's centre.
The record's two ends add a term that is linear in Ω, which is fitted and taken out, as in the local
polynomial method. No window is then needed, and noise, sweeps and sines are all treated alike.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats

FEWEST_LINES = 12
_WIDTH = 2 ** (1 / 12) - 1
# Above this share of the sampling rate, a recorder's filters and aliases have their say.
_HIGHEST = 0.4
# Neighbouring bands that were both driven differ by less than this in power, and those further
# apart by less than this power of their frequencies' ratio. A sweep at one displacement has 4.
_SIDE_LOBE, _SLOPE = 0.05, 6
_LEAST_ERROR = 1e-3
# The fewest samples and cycles in a piece, and how many times more than the whole pieces must say.
_SHORTEST, _CYCLES, _GAIN = 64, 3, 3


@dataclass(frozen=True)
class Bands:
    """Each band's centre in rad/s, T, the standard error of ln T, and whether it is `good`.

    The records were cut into so many `pieces`, each with its own bands.
    """

    frequencies: Floats
    ratios: Complexes
    errors: Floats
    good: Bools
    pieces: int

    @property
    def information(self) -> float:
        return float((self.errors[self.good] ** -2.0).sum())


def bands(base: Floats, mass: Floats, step: float, coherence: float) -> Bands:
    """From two records in one unit, sampled every `step` seconds.

    Where sines were recorded one by one and put end to end, the law fails at each joint, which
    spoils the whole spectrum. Short pieces, most of them without a joint, then say far more.
    """
    counts = [2**n for n in range(9) if not n or len(base) >> n >= _SHORTEST]
    whole, *cut = (_in_pieces(base, mass, step, coherence, count) for count in counts)
    best = max(cut, key=lambda each: each.information, default=whole)
    return best if best.information > _GAIN * whole.information else whole


def _in_pieces(base: Floats, mass: Floats, step: float, least: float, count: int) -> Bands:
    pieces = zip(np.array_split(base, count), np.array_split(mass, count), strict=True)
    table = np.hstack([_spectrum(np.array(piece), step, count > 1) for piece in pieces])
    table = table[:, table[1].real.argsort()]
    centres, errors, coherence, power = table[1:].real
    good = (coherence >= least) & (power > 1e-9 * power.max())
    if count > 1:  # A piece with a joint is far less coherent than another at its frequency.
        for row in np.flatnonzero(good):
            near = slice(*np.searchsorted(centres, centres[row] * np.array([1 / 1.4, 1.4])))
            good[row] = errors[row] < 3 * errors[near][good[near]].min()
    return Bands(centres, table[0], errors, good, count)


def _spectrum(records: Floats, step: float, one_sine: bool) -> Complexes:
    """Rows of T, centres, errors, coherence, and the base's power, which is 0 unless driven."""
    spectra, size = np.fft.rfft(records - records.mean(axis=1, keepdims=True)), records.shape[1]
    lines = 2 * np.pi * np.fft.rfftfreq(size, step)
    found, start = [], 1
    while (end := start + max(FEWEST_LINES, round(_WIDTH * start))) <= _HIGHEST * size:
        found.append(_band(lines[start:end], spectra[0, start:end], spectra[1, start:end]))
        start = end
    table = np.array(found, complex).T
    centres, power, own = table[[1, 4, 5]].real
    apart = np.exp(-_SLOPE * abs(np.log(centres[:, None] / centres)))
    table[4] *= (own > 0.1) & (power > _SIDE_LOBE * (power * apart).max(axis=1))
    if one_sine:  # Wide bands blur anything but a sine, which fills two lines at the most.
        each = abs(spectra[0]) ** 2
        table[4] *= (each[1:] + each[:-1]).max() > 0.7 * each.sum() and each.argmax() >= _CYCLES
        table[4] *= abs(centres - lines[each.argmax()]) < 1.5 * lines[1]
    return table[:5]


def _band(lines: Floats, base: Complexes, mass: Complexes) -> tuple[complex, ...]:
    """T, the centre, the error, the coherence, the base's power, and its share that is no leak."""
    power = abs(base) ** 2 + 1e-300
    centre = float(np.sqrt(np.average(lines**2, weights=power)))
    shift = (lines / centre) ** 2
    moved = mass * shift
    signals = np.column_stack([base + moved - mass, moved, base])
    ends = np.linalg.qr(np.vander(lines - centre, 2))[0]
    signals -= ends @ (ends.T @ signals)
    cross = signals.T @ signals.conj()
    of_base, of_mass, left = cross.diagonal().real
    if not abs(cross[1, 0]) > 1e-150:
        return np.nan, centre, np.inf, 0, 0, 0
    # Total least squares, for equal noise in both records: the direction of most power.
    mixing = np.array([shift - 1, shift])
    colour = np.linalg.cholesky(mixing @ mixing.T + np.diag([len(lines), 0]))
    white = np.linalg.inv(colour)
    y, x = colour @ np.linalg.eigh(white @ cross[:2, :2] @ white.T)[1][:, 1]
    coherence = min(abs(cross[1, 0]) / of_base * abs(cross[1, 0]) / of_mass, 1.0)
    noise = (1 - coherence) / coherence
    # The second term allows for the bias where the noise is not equal.
    error = np.sqrt(noise / (2 * (len(lines) - 3)) + (noise / 4) ** 2 + _LEAST_ERROR**2)
    return x / y, centre, error, coherence, left / len(lines), left / power.sum()
