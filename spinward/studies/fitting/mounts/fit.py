"""Which readings of a shaker test count, and whether any mount could have given them."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.studies.fitting.mounts import stiffness_curve
from spinward.studies.fitting.mounts.base_excitation import Readings
from spinward.studies.fitting.mounts.stiffness_curve import FEWEST, Curve

CONFIDENCE = 0.95
# A reading says nothing if its own K has a standard error above this share.
VAGUE = 0.25
# A reading is wild if it lies this many standard errors off the curve, and by more than this share.
_WILD, _SLIGHT = 5.0, 0.02
# However clean the readings, a polynomial may miss k and η by these shares.
_FORM = (0.005, 0.02)
_FLOORS = np.array([0, 0.03, 0.1, 0.3, 1, 3, 10])


@dataclass(frozen=True)
class MountFit:
    """The curve through the readings that are neither `vague` nor `wild`, and a `freer` one."""

    readings: Readings
    vague: Bools
    wild: Bools
    curve: Curve
    freer: Curve

    @property
    def used(self) -> Readings:
        return self.readings.only(~self.vague & ~self.wild)

    def bounds(self, frequencies: Floats) -> Floats:
        """The intervals of k and η that span both curves': (2 ends, 2 quantities, frequencies)."""
        least = self.curve.bounds(frequencies, 0) * (1 + np.outer([-1, 1], _FORM))[..., None]
        both = np.array(
            [least, *(c.bounds(frequencies, CONFIDENCE) for c in (self.curve, self.freer))]
        )
        return np.array([both[:, 0].min(axis=0), both[:, 1].max(axis=0)]).clip(min=0)

    @property
    def scatter(self) -> Floats:
        """The RMS error of the amplitudes as a share, and that of the phases in radians."""
        left = self.curve.residuals(self.used)
        return np.asarray(np.sqrt(np.mean([left.real**2, left.imag**2], axis=1)))

    @property
    def miss(self) -> float:
        """The median error of all readings. Even a vague one agrees with a true curve."""
        return float(np.median(abs(self.curve.residuals(self.readings))))

    @property
    def strays(self) -> bool:
        """Whether neighbouring readings miss the curve alike, which noise does not do."""
        used = self.used
        left = (self.curve.residuals(used) / used.errors)[used.frequencies.argsort()]
        if self.scatter.max() < _SLIGHT / 4:
            return False
        likeness = np.vdot(left[1:], left[:-1]).real / np.vdot(left, left).real
        return bool(likeness > max(0.4, 2.5 / np.sqrt(len(left))))

    @property
    def slope(self) -> float:
        """d ln k / d ln Ω from end to end, less what noise may explain. A mount's is 0 to 1."""
        ends = np.array(self.curve.span)
        low, high = np.log(self.curve.bounds(ends, CONFIDENCE)[:, 0])
        rise = max(low[1] - high[0], 0) + min(high[1] - low[0], 0)
        return float(rise / max(np.log(ends[1] / ends[0]), 1e-9))

    @property
    def possible(self) -> bool:
        """Whether this is a spring that absorbs energy, and explains most of the readings."""
        frequencies = self.used.frequencies
        highest = self.curve.bounds(frequencies, 0.999)[1, 1]
        stiffness = self.curve.at(frequencies)
        return bool(
            -0.5 < self.slope < 1
            and max(self.scatter.max(), self.miss) < 0.3
            and self.wild.sum() <= len(frequencies) / 3
            and np.median(highest) > -_SLIGHT / 4
            and np.median(stiffness.imag / stiffness.real) < 10
        )


def fit_mount(readings: Readings) -> MountFit | None:
    """The fit, or None if no reading says anything of the mount."""
    own = readings.stiffness
    vague, wild = ~np.isfinite(own) | (own == 0), np.zeros(len(readings), bool)
    if vague.all():
        return None
    count = len(np.unique(readings.frequencies[~vague]))
    errors = readings.errors
    if count >= FEWEST:
        degrees = min(3, count // 4), min(2, count // 4)
        first = stiffness_curve.fit(readings.only(~vague), degrees, robust=True)
        if readings.assumed:
            errors = errors * _noise_floor(readings, first)
            readings = replace(readings, errors=errors)
            first = stiffness_curve.fit(readings.only(~vague), degrees, robust=True)
        left = first.residuals(readings)
        scores = np.hypot(left.real / first.noise[0], left.imag / first.noise[1]) / errors
        # Few readings fix the noise poorly, so there a wild one must stand out further.
        wild = ~vague & (scores > _WILD * (1 + 10 / count)) & (abs(left) > _SLIGHT)
        own, errors = first.at(readings.frequencies), errors * first.noise.max()
    with np.errstate(invalid="ignore"):
        vague |= errors > VAGUE * abs(readings.sensitivity(own))
    wild &= ~vague
    if (vague | wild).all():
        return None
    kept = readings.only(~vague & ~wild)
    if len(np.unique(kept.frequencies)) < FEWEST:
        kept = replace(kept, errors=np.maximum(errors, readings.errors)[~vague & ~wild])
    return MountFit(readings, vague, wild, *stiffness_curve.choose(kept))


def _noise_floor(readings: Readings, curve: Curve) -> Floats:
    """Factors on the errors, for small readings that drown in noise of a fixed size.

    The level is the likeliest under Student's t, and none unless the readings clearly show one.
    """
    sizes = abs(readings.expected(curve.at(readings.frequencies)))
    factors = np.hypot(1, _FLOORS[:, None] / sizes) / np.hypot(1, _FLOORS[:, None])
    misses = abs(curve.residuals(readings)) + 1e-9
    scales = factors * np.median(misses / factors, axis=1, keepdims=True)
    costs = (2 * np.log(scales) + 3 * np.log1p((misses / scales) ** 2 / 2.5)).sum(axis=1)
    return np.asarray(factors[(costs + 3 * (_FLOORS > 0)).argmin()])
