"""The damping of the shaft and the seats in modal coordinates, and the forces that it gives.

With the quarter turn J, each of its three matrices T gives a force T (a q' − b J q):

    fixed, αM + βK        a = 1      b = 0
    rotating, βK          a = 1      b = Ω
    rotating loss, ηK     a = w/f    b = 1 − w

A rotating loss factor is the damper ηK/|ω − Ω| in the shaft's frame, for whirl at ω. Its force is
therefore ±iηKq, whatever the frequency f = |ω|, and only the sign matters. Whirl of either
direction that is faster than the spin is damped as by a loss factor that stands still: w = 1.
Slower whirl is pushed forward: w = 0. At f = Ω, w = ½ leaves a forward circle free of force, and
damps a backward one in full. That is exact in steady vibration and at the onset of instability. For
a mode with the damping ratio ζ, it differs from that damper by terms of the order ηζ.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints

LOSS_BAND = 1e-4
"""w rises from 0 to 1 between this share below and above the speed, so that roots never jump."""

# Relaxation decays at more than this share of 1/β, and has this damping ratio in the shaft's frame.
_LEAST_RELAXATION_RATE = 0.5
_LEAST_RELAXATION_RATIO = 0.9


@dataclass(frozen=True)
class DampingTerm:
    """One of the module's three matrices.

    Attributes
    ----------
    matrix
        T, (designs, modes, modes).
    reaction_rows
        ψᵀT, with ψ as in `Reactions`: (designs, rigid springs, modes).
    """

    matrix: Floats
    reaction_rows: Floats


@dataclass(frozen=True)
class ShaftDamping:
    """All damping that no support holds. A term that the designs lack is None.

    Attributes
    ----------
    fixed, rotating, rotating_loss
        The first two are in s, and the last has no unit.
    longest_time
        The largest rotating β of any part, in s, (designs,).
    """

    fixed: DampingTerm | None
    rotating: DampingTerm | None
    rotating_loss: DampingTerm | None
    longest_time: Floats

    @property
    def spins(self) -> bool:
        """Whether there is rotating damping of either kind."""
        return self.rotating is not None or self.rotating_loss is not None

    def projected(self, modes: Floats) -> "ShaftDamping":
        """The same in other coordinates, whose columns are (designs, modes, new modes)."""

        def project(term: DampingTerm | None) -> DampingTerm | None:
            if term is None:
                return None
            return DampingTerm(modes.mT @ term.matrix @ modes, term.reaction_rows @ modes)

        return ShaftDamping(
            fixed=project(self.fixed),
            rotating=project(self.rotating),
            rotating_loss=project(self.rotating_loss),
            longest_time=self.longest_time,
        )

    def scaled(self, factor: Floats) -> "ShaftDamping":
        """The same with its rotating terms times a factor, (designs,)."""
        scale = factor[:, None, None]

        def scale_term(term: DampingTerm | None) -> DampingTerm | None:
            return term and DampingTerm(scale * term.matrix, scale * term.reaction_rows)

        return ShaftDamping(
            fixed=self.fixed,
            rotating=scale_term(self.rotating),
            rotating_loss=scale_term(self.rotating_loss),
            longest_time=factor * self.longest_time,
        )

    def forces(
        self, speed: Floats, frequency: Floats
    ) -> Iterator[tuple[DampingTerm, Floats, Floats]]:
        """Each term, with its factors a and b: see the module's docstring.

        Parameters
        ----------
        speed, frequency
            Ω and f in rad/s, of one shape, which the factors have too.
        """
        ones = np.ones(speed.shape)
        if self.fixed is not None:
            yield self.fixed, ones, np.zeros(speed.shape)
        if self.rotating is not None:
            yield self.rotating, ones, speed
        if self.rotating_loss is not None:
            excess = (frequency - speed) / (frequency + speed)
            faster_share = np.clip(0.5 + excess / LOSS_BAND, 0, 1)  # w
            yield self.rotating_loss, faster_share / frequency, 1 - faster_share

    def loss_stiffnesses(self, frequency: Floats) -> list[Floats]:
        """The largest that each term's force can be, per deflection, up to a speed and frequency.

        Parameters
        ----------
        frequency
            In rad/s, (designs,).
        """
        highest = frequency[:, None, None]
        terms = ((self.fixed, highest), (self.rotating, 2 * highest), (self.rotating_loss, 1.0))
        return [factor * term.matrix for term, factor in terms if term is not None]

    def is_relaxation(self, designs: Ints, speed: Floats, roots: Complexes) -> Bools:
        """Which roots are a bend that creeps back at the rate 1/β, as the shaft carries it round.

        Seen from outside, such a root lies near −1/β + iΩ. It is no mode, and crosses no speed.

        Parameters
        ----------
        designs, speed
            Each (cases,): which design, and its speed in rad/s.
        roots
            In 1/s, (cases, roots). Those that may whirl forward have ω > 0.
        """
        decay = -roots.real
        is_quick = decay * self.longest_time[designs, None] > _LEAST_RELAXATION_RATE
        in_shaft_frame = np.hypot(decay, roots.imag - speed[:, None])
        return np.asarray(is_quick & (decay > _LEAST_RELAXATION_RATIO * in_shaft_frame))
