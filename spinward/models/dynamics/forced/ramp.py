"""A ramp of speed: how long its steps may be, and the frequency at which its supports are read.

The sweep widens each resonance by about √|α|, in rad/s, which is called the sweep width here.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.forced.applied_loads import has_backward_load
from spinward.models.dynamics.free.general_eigenproblem import orient_by_whirl
from spinward.models.dynamics.modal.system import System

# The top speed over these gives the width of the ramp's upper end, and the largest width anywhere.
_TOP_WIDTH_DIVISOR = 20
_LARGEST_WIDTH_DIVISOR = 6
# Bounds on the angle that the top speed covers in the passage's time, in radians.
_LEAST_ANGLE = 1.0
_LARGEST_ANGLE = 1e9
# Unbalance does not excite a mode whose whirl index is under this.
_PURELY_BACKWARD = -0.999
# In sweep widths: how near a resonance sets the supports' frequency, and the floor of that
# frequency if no resonance is lower.
_RESONANCE_REACH = 4
_FREQUENCY_FLOOR = 8


@dataclass(frozen=True)
class Ramp:
    """Each design's change of speed, and the resonances on its way. Speeds are in rad/s.

    Attributes
    ----------
    first_speed, last_speed, acceleration
        Each (designs,). One of the speeds is 0, and α is in rad/s².
    centres, widths
        Of the bands of speed that need short steps, (designs, bands), padded with NaN.
    peak_speeds, excitability
        Where each resonance peaks, and from 0 to 1 whether unbalance excites it: (designs,
        criticals), padded with 0.
    least_frequency
        At which the supports are read, (designs,).
    """

    first_speed: Floats
    last_speed: Floats
    acceleration: Floats
    centres: Floats
    widths: Floats
    peak_speeds: Floats
    excitability: Floats
    least_frequency: Floats

    @property
    def top_speed(self) -> Floats:
        """The higher of the two speeds."""
        return np.maximum(self.first_speed, self.last_speed)

    @property
    def sweep_width(self) -> Floats:
        """√|α| in rad/s."""
        return np.sqrt(abs(self.acceleration))

    def local_width(self, speed: Floats) -> Floats:
        """The range of speed over which the response changes, about a speed: (designs,)."""
        by_band = np.hypot(self.widths, (speed[:, None] - self.centres) / 2)
        return np.fmin(np.fmin.reduce(by_band, axis=1), self.top_speed / _LARGEST_WIDTH_DIVISOR)

    def slip(self, speed: Floats) -> Floats:
        """How far a speed is from the nearest resonance, and at least that one's width: (designs,).

        It passes smoothly from one resonance to the next, and stays under the top speed.
        """
        resonances = slice(self.peak_speeds.shape[1])
        distances = np.hypot(self.widths, speed[:, None] - self.centres)[:, resonances]
        nearness = np.nansum(self.excitability * distances**-4, axis=1) + self.top_speed**-4
        return np.asarray(nearness**-0.25)

    def vibration_frequency(self, speed: Floats) -> Floats:
        """The frequency at which to read the supports: that of a resonance while it is passed.

        A loss factor's damper ηk/Ω would otherwise weaken just as the mode swings up, and make the
        peak of a run-up a tenth too high. Away from all resonances it is the speed, (designs,).
        """
        distance = (speed[:, None] - self.peak_speeds) / self.sweep_width[:, None]
        nearness = np.exp(-((distance / _RESONANCE_REACH) ** 4)) * self.excitability
        weights = nearness / (1 + distance**2)
        resonance_speed = (weights * self.peak_speeds).sum(axis=1) / (weights.sum(axis=1) + 1e-300)
        frequency = speed + nearness.max(axis=1, initial=0) * (resonance_speed - speed)
        return np.asarray(np.maximum(frequency, self.least_frequency))


def plan_ramp(
    system: System, roots: Complexes, first_speed: Floats, last_speed: Floats, duration: Floats
) -> Ramp:
    """The ramp of each design.

    Parameters
    ----------
    system
        The designs.
    roots
        Those at their critical speeds, in 1/s, (designs, criticals), padded with NaN.
    first_speed, last_speed, duration
        In rad/s and s, each (designs,). One of the speeds is 0.
    """
    top_speed = np.maximum(first_speed, last_speed)
    duration = np.clip(duration, _LEAST_ANGLE / top_speed, _LARGEST_ANGLE / top_speed)
    acceleration = (last_speed - first_speed) / duration
    sweep_width = np.sqrt(abs(acceleration))

    criticals = np.where(np.isnan(roots), np.nan, abs(roots.imag))
    centres = [criticals, top_speed]
    widths = [np.hypot(sweep_width[:, None], roots.real), top_speed / _TOP_WIDTH_DIVISOR]
    if len(system.springs.speed_knots):  # Such supports may be free at rest.
        centres.append(np.zeros_like(top_speed))
        widths.append(sweep_width)

    _, whirl = orient_by_whirl(system, criticals, roots)
    if has_backward_load(system):  # Every mode is excited, as if it whirled forward.
        whirl = np.where(np.isnan(whirl), np.nan, 1.0)
    # A run-down leaves its last resonance ringing, and a loss factor's damper has no value at rest.
    lowest_excited = np.where(whirl > _PURELY_BACKWARD, criticals, np.inf).min(1, initial=np.inf)
    least_frequency = np.minimum(_FREQUENCY_FLOOR * sweep_width, top_speed)
    peak_speeds = abs(roots) * (1 + 2 * (roots.real / abs(roots)) ** 2)  # ωn (1 + 2ζ²)
    # Unbalance excites a mode through its forward part alone. A twentieth of it counts in full.
    excitability = np.minimum(10 * (1 + whirl), 1)
    return Ramp(
        first_speed=first_speed,
        last_speed=last_speed,
        acceleration=acceleration,
        centres=np.column_stack(centres),
        widths=np.column_stack(widths),
        peak_speeds=np.nan_to_num(peak_speeds),
        excitability=np.nan_to_num(excitability),
        least_frequency=np.minimum(least_frequency, lowest_excited),
    )
