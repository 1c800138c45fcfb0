"""The coefficients of all springs, as the solvers read them. `supports` gathers them."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.dynamics.structure.support_tables import Curve

STATIC_FREQUENCY = 1e-9
"""In rad/s. It stands in for 0, at which a loss factor's damper has no value."""

# A support's coefficients, in the order of their columns.
COEFFICIENTS = (
    *("stiffness_xx", "stiffness_xy", "stiffness_yx", "stiffness_yy"),
    *("damping_xx", "damping_xy", "damping_yx", "damping_yy"),
    *("added_mass_xx", "added_mass_xy", "added_mass_yx", "added_mass_yy"),
    *("tilt_stiffness", "tilt_damping", "loss_factor"),
    *("tilt_stiffness_yy", "tilt_damping_yy"),  # Only a coupling's may differ from those in x.
)
RADIAL_COLUMNS = slice(0, 12)
TILT_COLUMNS = slice(12, 14)
LOSS_COLUMN = 14
TILT_Y_COLUMNS = slice(15, 17)
# A support's two springs.
RADIAL = 0
TILT = 1


class Route(IntEnum):
    """How a design is solved, which its most general support decides."""

    FAST = 0
    """Constant isotropic springs and dampers, so the modes almost uncouple."""

    CIRCULAR = 1
    """The same in all directions, but tabulated, cross-coupled or with mass: dense, in x + iy."""

    ELLIPTIC = 2
    """Anisotropic: the full system in x and y."""


@dataclass(frozen=True)
class Springs:
    """The springs and dampers of all supports.

    On the fast route the three arrays are exact. Otherwise they are typical values, and `stiffness`
    only serves to define coordinates.

    Attributes
    ----------
    stiffness
        (designs, springs), in N/m or N·m/rad. Rigid is infinite.
    damping
        (designs, springs), in N·s/m or N·m·s/rad.
    loss_factor
        η, (designs, springs).
    curves
        Each support's exact coefficients.
    route
        Each design's `Route`.
    """

    stiffness: Floats
    damping: Floats
    loss_factor: Floats
    curves: tuple[Curve, ...]
    route: Ints

    @property
    def speed_knots(self) -> Floats:
        """The points of all tables against speed, ascending, in rad/s."""
        return _distinct_knots([curve for curve in self.curves if not curve.by_frequency])

    @property
    def frequency_knots(self) -> Floats:
        """The points of all tables against frequency, ascending, in rad/s."""
        return _distinct_knots([curve for curve in self.curves if curve.by_frequency])

    @property
    def tabulated(self) -> bool:
        """Whether any support has a table."""
        return any(curve.knots for curve in self.curves)

    @property
    def depend_on_frequency(self) -> bool:
        """Whether any support has a loss factor, or a table against frequency."""
        return bool(self.loss_factor.any()) or any(curve.by_frequency for curve in self.curves)

    def coefficients(self, designs: Ints, speed: Floats, frequency: Floats) -> Floats:
        """The stiffness, damping and mass matrices of each spring, in x and y.

        A loss factor η adds the equivalent viscous damper η (K + Kᵀ) / 2ω.

        Parameters
        ----------
        designs, speed, frequency
            Each (cases,): which design, its speed Ω, and the frequency ω of vibration, in rad/s.

        Returns
        -------
        K, C and M in SI, stacked: (3, cases, springs, 2, 2). Those of a rigid spring are 0.
        """
        values = np.stack([curve.evaluate(designs, speed, frequency) for curve in self.curves], 1)
        cases, supports = values.shape[:2]
        matrices = np.zeros((3, cases, supports, 2, 2, 2))
        radial = values[..., RADIAL_COLUMNS].reshape(cases, supports, 3, 2, 2)
        matrices[:, :, :, RADIAL] = np.moveaxis(radial, 2, 0)
        matrices[:2, :, :, TILT, 0, 0] = np.moveaxis(values[..., TILT_COLUMNS], 2, 0)
        matrices[:2, :, :, TILT, 1, 1] = np.moveaxis(values[..., TILT_Y_COLUMNS], 2, 0)
        if self.loss_factor.any():
            stiffness, damping, _ = matrices
            loss_per_frequency = values[..., LOSS_COLUMN].clip(0, 1) / frequency[:, None]
            damping += loss_per_frequency[..., None, None, None] * (stiffness + stiffness.mT) / 2
        return matrices.reshape(3, cases, 2 * supports, 2, 2)


def zero_curve(designs: int) -> Curve:
    """The curve of a support without any coefficient."""
    return Curve((), by_frequency=False, pieces=np.zeros((designs, 1, 1, len(COEFFICIENTS))))


def _distinct_knots(curves: list[Curve]) -> Floats:
    knots = [knot for curve in curves for knot in curve.knots]
    return np.unique(np.array(knots, dtype=float))
