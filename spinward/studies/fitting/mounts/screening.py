"""Which readings of a shaker test count, and whether any mount could have given them."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.studies.fitting.mounts.base_excitation import Readings, loss_factor
from spinward.studies.fitting.mounts.stiffness_curve import (
    FEWEST_TO_SMOOTH,
    StiffnessCurve,
    fit_curve,
    select_curve,
)

CONFIDENCE = 0.95
LARGEST_USEFUL_ERROR = 0.25
"""A reading is uninformative if its own K has a standard error above this share."""

# An outlier lies this many standard errors off the curve, and by more than this share.
_OUTLIER_SCORE = 5.0
_OUTLIER_RESIDUAL = 0.02
# However clean the readings, a polynomial may miss k and η by these shares.
_MODEL_ERRORS = (0.005, 0.02)
# A scatter below this share, or a loss factor this little below 0, means nothing.
_NEGLIGIBLE = 0.005
# No mount has a larger misfit, as a share or in rad, nor a larger loss factor.
_LARGEST_MISFIT = 0.3
_LARGEST_LOSS_FACTOR = 10
# The sizes of a fixed noise that are tried, as the reading at which it equals the relative noise.
_NOISE_FLOORS = np.array([0, 0.03, 0.1, 0.3, 1, 3, 10])
# A noise floor must raise the log-likelihood by this much to count.
_NOISE_FLOOR_PENALTY = 3


@dataclass(frozen=True)
class MountFit:
    """A curve through the readings that count. Stiffnesses are those of all the tested mounts.

    Attributes
    ----------
    readings
        All of them.
    is_uninformative, is_outlier
        Which were left out, and why: shape (readings,).
    curve, higher_degree_curve
        The best curve, and one that is a degree freer.
    """

    readings: Readings
    is_uninformative: Bools
    is_outlier: Bools
    curve: StiffnessCurve
    higher_degree_curve: StiffnessCurve

    @property
    def is_used(self) -> Bools:
        """Which readings are neither uninformative nor outliers, (readings,)."""
        return ~self.is_uninformative & ~self.is_outlier

    @property
    def used_readings(self) -> Readings:
        """The readings that the curve is fitted to."""
        return self.readings.select(self.is_used)

    def bounds(self, frequencies: Floats) -> Floats:
        """Intervals that span those of both curves, and the error of a polynomial as such.

        Parameters
        ----------
        frequencies
            In rad/s, shape (frequencies,).

        Returns
        -------
        Shape (2, 2, frequencies): the lower and the upper end, each of k in N/m and of η.
        """
        model_factors = 1 + np.outer([-1, 1], _MODEL_ERRORS)
        intervals = np.array(
            [
                self.curve.bounds(frequencies, confidence=0) * model_factors[..., None],
                self.curve.bounds(frequencies, CONFIDENCE),
                self.higher_degree_curve.bounds(frequencies, CONFIDENCE),
            ]
        )
        lower = intervals[:, 0].min(axis=0)
        upper = intervals[:, 1].max(axis=0)
        return np.array([lower, upper]).clip(min=0)

    @property
    def scatter(self) -> Floats:
        """The RMS error of the amplitudes as a share, and that of the phases in rad."""
        residuals = self.curve.residuals(self.used_readings)
        return np.asarray(np.sqrt(np.mean([residuals.real**2, residuals.imag**2], axis=1)))

    @property
    def median_residual(self) -> float:
        """The median error of all readings. Even an uninformative one agrees with a true curve."""
        return float(np.median(abs(self.curve.residuals(self.readings))))

    @property
    def has_correlated_residuals(self) -> bool:
        """Whether neighbouring readings miss the curve alike, which noise does not do.

        The residuals' autocorrelation at lag 1 must exceed 0.4, and 2.5 of its standard errors.
        """
        if self.scatter.max() < _NEGLIGIBLE:
            return False
        used = self.used_readings
        scores = (self.curve.residuals(used) / used.errors)[used.frequencies.argsort()]
        autocorrelation = np.vdot(scores[1:], scores[:-1]).real / np.vdot(scores, scores).real
        return bool(autocorrelation > max(0.4, 2.5 / np.sqrt(len(scores))))

    @property
    def stiffness_exponent(self) -> float:
        """d ln k / d ln Ω from end to end, less what noise may explain. A mount's is 0 to 1."""
        ends = np.array(self.curve.span)
        lower, upper = np.log(self.curve.bounds(ends, CONFIDENCE)[:, 0])
        certain_rise = max(lower[1] - upper[0], 0)
        certain_fall = max(lower[0] - upper[1], 0)
        return float((certain_rise - certain_fall) / max(np.log(ends[1] / ends[0]), 1e-9))

    @property
    def is_physical(self) -> bool:
        """Whether this is a spring that absorbs energy, and explains most of the readings."""
        frequencies = self.used_readings.frequencies
        highest_loss_factors = self.curve.bounds(frequencies, confidence=0.999)[1, 1]
        loss_factors = loss_factor(self.curve.at(frequencies))
        is_spring = (
            -0.5 < self.stiffness_exponent < 1 and np.median(loss_factors) < _LARGEST_LOSS_FACTOR
        )
        absorbs_energy = np.median(highest_loss_factors) > -_NEGLIGIBLE
        fits_closely = max(self.scatter.max(), self.median_residual) < _LARGEST_MISFIT
        has_few_outliers = self.is_outlier.sum() <= len(frequencies) / 3
        return bool(is_spring and absorbs_energy and fits_closely and has_few_outliers)


def screen_and_fit(readings: Readings) -> MountFit | None:
    """Leave out the readings that say nothing or are outliers, and fit a curve to the rest.

    A robust curve of low degree comes first. Outliers are judged against it, and a reading is
    uninformative if its error over |d ln(ratio) / d ln K| exceeds `LARGEST_USEFUL_ERROR`.

    Returns
    -------
    The fit, or None if no reading says anything of the mount.
    """
    stiffness = readings.pointwise_stiffness
    is_uninformative = ~np.isfinite(stiffness) | (stiffness == 0)
    if is_uninformative.all():
        return None
    is_outlier = np.zeros(len(readings), bool)
    errors = readings.errors
    count = readings.select(~is_uninformative).frequency_count
    if count >= FEWEST_TO_SMOOTH:
        readings, robust_curve = _fit_robust_curve(readings, ~is_uninformative, count)
        is_outlier = _find_outliers(readings, robust_curve, count)
        stiffness = robust_curve.at(readings.frequencies)
        errors = readings.errors * robust_curve.noise_factors.max()
    with np.errstate(invalid="ignore"):
        is_uninformative |= errors > LARGEST_USEFUL_ERROR * abs(readings.sensitivity(stiffness))
    is_outlier &= ~is_uninformative

    is_used = ~is_uninformative & ~is_outlier
    if not is_used.any():
        return None
    used = readings.select(is_used)
    if used.frequency_count < FEWEST_TO_SMOOTH:
        # These are too few to show their own noise, so they keep what all the readings showed.
        used = replace(used, errors=np.maximum(errors, readings.errors)[is_used])
    curve, higher_degree_curve = select_curve(used)
    return MountFit(readings, is_uninformative, is_outlier, curve, higher_degree_curve)


def _fit_robust_curve(
    readings: Readings, rows: Bools, frequency_count: int
) -> tuple[Readings, StiffnessCurve]:
    """A first curve through these rows, and the readings with any noise floor that it shows."""
    degrees = (min(3, frequency_count // 4), min(2, frequency_count // 4))
    curve = fit_curve(readings.select(rows), degrees, robust=True)
    if readings.errors_are_assumed:
        readings = replace(readings, errors=readings.errors * _noise_floor_factors(readings, curve))
        curve = fit_curve(readings.select(rows), degrees, robust=True)
    return readings, curve


def _find_outliers(readings: Readings, curve: StiffnessCurve, frequency_count: int) -> Bools:
    """Which readings lie far off a robust curve."""
    residuals = curve.residuals(readings)
    amplitude_noise, phase_noise = curve.noise_factors
    distances = np.hypot(residuals.real / amplitude_noise, residuals.imag / phase_noise)
    # Few readings fix the noise poorly, so there an outlier must stand out further.
    threshold = _OUTLIER_SCORE * (1 + 10 / frequency_count)
    is_significant = distances / readings.errors > threshold
    return np.asarray(is_significant & (abs(residuals) > _OUTLIER_RESIDUAL))


def _noise_floor_factors(readings: Readings, curve: StiffnessCurve) -> Floats:
    """Factors on the errors, for small readings that drown in noise of a fixed size.

    The floor is the likeliest under Student's t, and none unless the readings clearly show one.
    """
    floors = _NOISE_FLOORS[:, None]
    amplitudes = abs(readings.predict(curve.at(readings.frequencies)))
    factors = np.hypot(1, floors / amplitudes) / np.hypot(1, floors)  # Shape (floors, readings).
    residuals = abs(curve.residuals(readings)) + 1e-9
    scales = factors * np.median(residuals / factors, axis=1, keepdims=True)
    # −ln of the density of t in a plane, with 4 degrees of freedom, but for a constant.
    costs = 2 * np.log(scales) + 3 * np.log1p((residuals / scales) ** 2 / 2.5)
    penalties = np.where(_NOISE_FLOORS > 0, _NOISE_FLOOR_PENALTY, 0)
    return np.asarray(factors[(costs.sum(axis=1) + penalties).argmin()])
