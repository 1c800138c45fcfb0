"""Transmissibility T from records of the base's and the mass's acceleration.

Averaging T over a band flattens a resonance. So this averages what is smooth, the mount's K: every
line of the spectrum obeys mΩ²X = K(X − Y), with X the mass's motion and Y the base's, and is first
moved along that law to its band's centre. The record's two ends add a term that is linear in Ω,
which is fitted and taken out, as in the local polynomial method. No window is then needed, and
noise, sweeps and sines are all treated alike.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spinward.arrays import Bools, Complexes, Floats

# A band is a twelfth of an octave wide, and has at least so many lines of the spectrum.
_RELATIVE_BANDWIDTH = 2 ** (1 / 12) - 1
_FEWEST_LINES = 12
# Above this share of the sampling rate, a recorder's filters and aliases distort the spectrum.
_HIGHEST_FREQUENCY = 0.4
# Neighbouring bands that were both driven differ by less than this in power, and those further
# apart by less than this power of their frequencies' ratio. A sweep at one displacement has 4.
_SIDE_LOBE = 0.05
_STEEPEST_POWER_SLOPE = 6
# A driven band keeps this share of its power without leakage, and has this of the strongest's.
_LEAST_LEAKAGE_FREE_SHARE = 0.1
_LEAST_RELATIVE_POWER = 1e-9
_LEAST_ERROR = 1e-3

# Records are halved up to this many times, into pieces of at least so many samples.
_MOST_HALVINGS = 8
_FEWEST_SAMPLES_IN_A_PIECE = 64
# Pieces are used only if they hold this many times the information of the whole records.
_LEAST_INFORMATION_GAIN = 3
# A piece is one sine if two neighbouring lines hold this share of its power, and it has so many
# cycles. Only a band whose centre is within this many lines of the sine counts.
_SINE_POWER_SHARE = 0.7
_FEWEST_CYCLES = 3
_SINE_WIDTH = 1.5
# A piece has a joint if its error is this many times the least within this factor of its frequency.
_JOINT_ERROR_RATIO = 3
_NEIGHBOURHOOD = 1.4


@dataclass(frozen=True)
class Spectrum:
    """Transmissibility in bands of frequency. Every array has the shape (bands,).

    Attributes
    ----------
    frequencies
        Each band's centre in rad/s, in rising order.
    transmissibility, errors
        T, and the standard error of ln T.
    is_usable
        Whether the base was driven in the band, and the mass followed it coherently.
    piece_count
        Into how many pieces the records were cut, each with its own bands.
    """

    frequencies: Floats
    transmissibility: Complexes
    errors: Floats
    is_usable: Bools
    piece_count: int

    @property
    def information(self) -> float:
        """Σ 1/error², over the usable bands."""
        return float((self.errors[self.is_usable] ** -2.0).sum())


class _Band(NamedTuple):
    """The estimate in one band. `base_power` is per line, without the leakage from the ends."""

    frequency: float
    transmissibility: complex
    error: float
    coherence: float
    base_power: float
    leakage_free_share: float


def estimate_transmissibility(
    base: Floats, mass: Floats, time_step: float, least_coherence: float
) -> Spectrum:
    """Estimate T in bands, by the module's method, from the whole records or from pieces of them.

    Where sines were recorded one by one and put end to end, the law fails at each joint, which
    spoils the whole spectrum. Short pieces, most of them without a joint, then say far more.

    Parameters
    ----------
    base, mass
        The two accelerations in any one unit, shape (samples,).
    time_step
        Between samples, in s.
    least_coherence
        The least coherence of a usable band.
    """
    records = np.array([base, mass])
    whole = _spectrum_of_pieces(records, time_step, least_coherence, piece_count=1)
    piece_counts = [2**halvings for halvings in range(1, _MOST_HALVINGS + 1)]
    in_pieces = [
        _spectrum_of_pieces(records, time_step, least_coherence, piece_count)
        for piece_count in piece_counts
        if len(base) // piece_count >= _FEWEST_SAMPLES_IN_A_PIECE
    ]
    best = max(in_pieces, key=lambda spectrum: spectrum.information, default=whole)
    return best if best.information > _LEAST_INFORMATION_GAIN * whole.information else whole


def _spectrum_of_pieces(
    records: Floats, time_step: float, least_coherence: float, piece_count: int
) -> Spectrum:
    """Cut the records, shape (2, samples), into equal pieces, and gather the bands of them all."""
    bands: list[_Band] = []
    for piece in np.array_split(records, piece_count, axis=1):
        bands += _bands_of_piece(piece, time_step, expect_one_sine=piece_count > 1)
    bands = [bands[index] for index in np.argsort([band.frequency for band in bands])]
    frequencies = np.array([band.frequency for band in bands])
    errors = np.array([band.error for band in bands])
    coherence = np.array([band.coherence for band in bands])
    power = np.array([band.base_power for band in bands])
    is_usable = (coherence >= least_coherence) & (power > _LEAST_RELATIVE_POWER * power.max())
    if piece_count > 1:
        is_usable = _without_joints(frequencies, errors, is_usable)
    transmissibility = np.array([band.transmissibility for band in bands], complex)
    return Spectrum(frequencies, transmissibility, errors, is_usable, piece_count)


def _without_joints(frequencies: Floats, errors: Floats, is_usable: Bools) -> Bools:
    """Drop the pieces with a joint, which are far less coherent than others at their frequency."""
    is_usable = is_usable.copy()
    for index in np.flatnonzero(is_usable):
        limits = frequencies[index] * np.array([1 / _NEIGHBOURHOOD, _NEIGHBOURHOOD])
        nearby = slice(*np.searchsorted(frequencies, limits))
        least_error = errors[nearby][is_usable[nearby]].min()
        is_usable[index] = errors[index] < _JOINT_ERROR_RATIO * least_error
    return is_usable


def _bands_of_piece(records: Floats, time_step: float, expect_one_sine: bool) -> list[_Band]:
    """The bands of one piece. Those in which the base was not driven have a `base_power` of 0."""
    sample_count = records.shape[1]
    base, mass = np.fft.rfft(records - records.mean(axis=1, keepdims=True))
    lines = 2 * np.pi * np.fft.rfftfreq(sample_count, time_step)
    bands = [
        _estimate_band(lines[band], base[band], mass[band]) for band in _band_slices(sample_count)
    ]
    centres = np.array([band.frequency for band in bands])
    power = np.array([band.base_power for band in bands])
    leakage_free_share = np.array([band.leakage_free_share for band in bands])

    decay = np.exp(-_STEEPEST_POWER_SLOPE * abs(np.log(centres[:, None] / centres)))
    side_lobes = _SIDE_LOBE * (power * decay).max(axis=1)
    is_driven = (leakage_free_share > _LEAST_LEAKAGE_FREE_SHARE) & (power > side_lobes)
    if expect_one_sine:
        is_driven &= _holds_the_only_sine(centres, lines, base)
    return [
        band if driven else band._replace(base_power=0.0)
        for band, driven in zip(bands, is_driven, strict=True)
    ]


def _band_slices(sample_count: int) -> list[slice]:
    """The lines of each band, from the first line above 0 Hz."""
    slices: list[slice] = []
    start = 1
    while True:
        end = start + max(_FEWEST_LINES, round(_RELATIVE_BANDWIDTH * start))
        if end > _HIGHEST_FREQUENCY * sample_count:
            return slices
        slices.append(slice(start, end))
        start = end


def _holds_the_only_sine(centres: Floats, lines: Floats, base: Complexes) -> Bools:
    """Which band holds the base's one sine, if that is all it has.

    The wide bands of a short piece blur anything but a sine, which fills two lines at the most.
    """
    power = abs(base) ** 2
    peak = power.argmax()  # The index of a line is its number of cycles in the piece.
    power_of_best_pair = (power[1:] + power[:-1]).max()
    is_sine = power_of_best_pair > _SINE_POWER_SHARE * power.sum() and peak >= _FEWEST_CYCLES
    is_near_peak = abs(centres - lines[peak]) < _SINE_WIDTH * lines[1]
    return np.asarray(is_sine & is_near_peak)


def _estimate_band(lines: Floats, base: Complexes, mass: Complexes) -> _Band:
    """T at the centre of one band, from the two spectra at its `lines`, in rad/s."""
    power = abs(base) ** 2 + 1e-300
    centre = float(np.sqrt(np.average(lines**2, weights=power)))
    # At the centre Ωc, the same mount would give X' = X (Ω/Ωc)² and Y' = Y + X' − X.
    shift = (lines / centre) ** 2
    shifted_mass = mass * shift
    shifted_base = base + shifted_mass - mass
    signals = np.column_stack([shifted_base, shifted_mass, base])
    leakage_basis = np.linalg.qr(np.vander(lines - centre, 2))[0]
    signals -= leakage_basis @ (leakage_basis.T @ signals)

    cross_spectra = signals.T @ signals.conj()
    shifted_base_power, shifted_mass_power, leakage_free_power = cross_spectra.diagonal().real
    cross_power = abs(cross_spectra[1, 0])
    if not cross_power > 1e-150:
        return _Band(centre, np.nan, np.inf, coherence=0.0, base_power=0.0, leakage_free_share=0.0)
    coherence = min(cross_power / shifted_base_power * cross_power / shifted_mass_power, 1.0)
    return _Band(
        frequency=centre,
        transmissibility=_total_least_squares(cross_spectra[:2, :2], shift),
        error=_standard_error(coherence, len(lines)),
        coherence=coherence,
        base_power=leakage_free_power / len(lines),
        leakage_free_share=leakage_free_power / power.sum(),
    )


def _total_least_squares(cross_spectra: Complexes, shift: Floats) -> complex:
    """X'/Y' for equal noise in both records: the direction of most power, once that is white."""
    # The mass's noise enters Y' and X' with these weights, and the base's enters Y' alone.
    mixing = np.array([shift - 1, shift])
    noise_covariance = mixing @ mixing.T + np.diag([len(shift), 0])
    colouring = np.linalg.cholesky(noise_covariance)
    whitening = np.linalg.inv(colouring)
    principal_direction = np.linalg.eigh(whitening @ cross_spectra @ whitening.T)[1][:, 1]
    base, mass = colouring @ principal_direction
    return complex(mass / base)


def _standard_error(coherence: float, line_count: int) -> float:
    """That of ln T. Of a band's lines, T takes up one and the leakage two."""
    noise_to_signal = (1 - coherence) / coherence
    variance = noise_to_signal / (2 * (line_count - 3))
    bias = noise_to_signal / 4  # It allows for noise that is not equal in the two records.
    return float(np.sqrt(variance + bias**2 + _LEAST_ERROR**2))
