"""The growth of free vibration on any supports, from a small basis.

Take a root s = σ + iω with σ ≥ 0, and its shape x. While K, C and M have positive symmetric parts,
and M has no other, the real part of x*(s²M + sD + K) x / s = 0 gives

    c |s| + h ≤ q

Here c, h and q are x*Cx, the part of the loss factors, and that of the skew stiffness. They are
sums over the same springs. So no root grows beyond the largest (q − h)/c of any one spring, which
is the `growth_radius`, and a basis that holds the roots up to there holds every instability.
Rotating damping has q = Ωc, so it feeds no root beyond the speed Ω.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.dynamics.free.general_eigenproblem import LARGEST_FREQUENCY_SCALE, all_roots
from spinward.models.dynamics.modal.ranked_basis import NestedSystems, nested_systems
from spinward.models.dynamics.modal.support_bounds import (
    least_eigenvalue,
    sample_supports,
    skew_part,
)
from spinward.models.dynamics.modal.system import System

# The supports are read on a grid. This factor on the radius allows for the speeds in between.
_BETWEEN_SPEEDS = 1.15
# The bound is trusted only while K stays above this.
_LEAST_STIFFNESS = 0.02
# A root beyond the radius cannot grow, however lightly it is damped. So that it leaves no doubt,
# it counts as damped by the first of these for each further radius, up to the second.
_BEYOND_RADIUS = 0.2
_MOST_DISCOUNT = 0.05
# What the small basis leaves out. Damping ratios are small, so it is less than for a frequency.
_COARSE_TOLERANCE = 1e-3
# An eigenvalue under this share of the largest is rounding error.
_ROUNDING = 1e-12


def growth_radius(system: System, speeds: Floats) -> Floats:
    """The |s| beyond which no root grows, in 1/s, (designs,).

    It is 0 for a design that is stable, and infinite where the module's bound does not hold.

    Parameters
    ----------
    system
        The designs.
    speeds
        A grid over the range, with the knots of the tables, in rad/s: (designs, speeds).
    """
    if len(system.springs.frequency_knots):
        return np.full(len(system), np.inf)
    designs = np.arange(len(system)).repeat(speeds.shape[1])
    speed = speeds.ravel()
    # At an infinite frequency, the damping holds nothing of a loss factor. At 1, it holds all ηK.
    supports = sample_supports(system, designs, speed, np.full(len(speed), np.inf))
    viscous = least_eigenvalue(supports.damping)
    hysteretic = np.zeros(viscous.shape)
    if system.springs.loss_factor.any():
        with_loss = sample_supports(system, designs, speed, np.ones(len(speed)))
        hysteretic = least_eigenvalue(with_loss.damping - supports.damping)

    feed = skew_part(supports.stiffness) - hysteretic
    radii = np.where(feed > 0, feed / viscous, 0)
    is_bounded = (viscous >= 0) & (hysteretic >= 0)
    is_bounded &= (least_eigenvalue(supports.mass) >= 0) & (skew_part(supports.mass) == 0)
    is_bounded &= (supports.least_stiffness() > _LEAST_STIFFNESS)[:, None]
    radii = np.where(is_bounded, radii, np.inf).reshape(len(system), -1)
    if system.has_rotating_damping:
        radii = np.hstack([radii, speeds])
    damping = system.shaft_damping
    if system.unloaded_flexibility is not None and damping and damping.fixed:
        # Damping in proportion to a stiffness that compression makes negative feeds the motion.
        eigenvalues = np.linalg.eigvalsh(damping.fixed.matrix)
        radii[eigenvalues[:, 0] < -_ROUNDING * eigenvalues[:, -1]] = np.inf
    return np.asarray(_BETWEEN_SPEEDS * radii.max(axis=1))


@dataclass(frozen=True)
class BoundedGrowth:
    """Designs with a finite `growth_radius` above 0, in bases that hold their roots up to it."""

    systems: NestedSystems
    radius: Floats

    def largest(self, designs: Ints, speed: Floats) -> Floats:
        """The largest σ/|s| of any root, or something of its sign, on supports of viscous damping.

        Where the small basis leaves that sign in doubt, it comes from the larger one.

        Parameters
        ----------
        designs, speed
            Each (cases,): which design, and its speed in rad/s.
        """
        growth = self._within(self.systems.coarse, designs, speed)
        supports = sample_supports(self.systems.fine, designs, speed, np.ones(len(speed)))
        error = self.systems.coarse_error[designs] / supports.least_stiffness().clip(1e-300)
        doubtful = np.flatnonzero(abs(growth) <= error)
        if len(doubtful):
            growth[doubtful] = self._within(self.systems.fine, designs[doubtful], speed[doubtful])
        return growth

    def _within(self, system: System, designs: Ints, speed: Floats) -> Floats:
        scale = np.minimum(system.frequency_scale[designs], LARGEST_FREQUENCY_SCALE)
        roots = all_roots(system, designs, speed, frequency=scale)
        growth = roots.real / np.maximum(abs(roots), scale[:, None])
        beyond = (abs(roots) / self.radius[designs, None] - 1).clip(0)
        growth -= np.minimum(_BEYOND_RADIUS * beyond, _MOST_DISCOUNT)
        return np.asarray(np.fmax.reduce(growth, axis=1, initial=-1.0))


def bounded_growth(system: System, speeds: Floats, radius: Floats) -> BoundedGrowth:
    """Find the bases for designs with the `growth_radius` of these `speeds`."""
    designs = np.arange(len(system)).repeat(speeds.shape[1])
    supports = sample_supports(system, designs, speeds.ravel(), frequency=radius[designs])
    shares = supports.dynamic_shares(radius[designs]).reshape(*speeds.shape, -1).max(axis=1)
    systems = nested_systems(system, radius, speeds.max(axis=1), shares, _COARSE_TOLERANCE)
    return BoundedGrowth(systems, radius)
