"""Coordinates in which K = I: the strains of the springs and the elements, scaled by their energy.

A shaft is a chain. Its shape is the running sum of what each element bends, plus a rigid motion
that the springs' stretches fix. So K is never formed or factored, and an element may be as short
as it likes, as when a search moves one station past another. This is the force method: where there
are more springs than rigid motions, each one too many rules out one direction of the strains.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.errors import SolveError
from spinward.models.dynamics.structure.assembly import Assembly


@dataclass(frozen=True)
class Chain:
    """The shaft, clamped at its lower end. `flexibility` takes strains to each tip's motion."""

    lengths: Floats
    flexibility: Floats

    def bent(self, strains: Floats, unknowns: int) -> Floats:
        """The motions, (designs, unknowns, count), for two rows of `strains` in each element."""
        designs, rows, count = strains.shape
        steps = self.flexibility @ strains.reshape(designs, -1, 2, count)
        motions = np.zeros((designs, unknowns, count))
        motions[:, 3 : rows + 2 : 2] = steps[:, :, 1].cumsum(axis=1)
        chords = steps[:, :, 0] + self.lengths[..., None] * motions[:, 1:rows:2]
        motions[:, 2 : rows + 2 : 2] = chords.cumsum(axis=1)
        return motions

    def strained(self, forces: Floats) -> Floats:
        """The transpose of `bent`: the strains under some forces."""
        rows = 2 * self.lengths.shape[1]
        shear = forces[..., rows:0:-2, :].cumsum(axis=-2)[..., ::-1, :]
        arms = self.lengths[..., None] * shear
        moment = (forces[..., rows + 1 : 1 : -2, :] + arms[..., ::-1, :]).cumsum(axis=-2)
        ends = np.stack(np.broadcast_arrays(shear, moment[..., ::-1, :] - arms), axis=-2)
        strains: Floats = self.flexibility.mT @ ends
        return strains.reshape(*strains.shape[:-3], rows, forces.shape[-1])


@dataclass(frozen=True)
class Strains:
    """Strains are columns: a row for each elastic spring, and then two for each element.

    Attributes:
        elastic: Those springs, whose stretch is their strain times `compliance`.
        rigid_motions: Of the shaft, the pedestals and the housing: (designs, unknowns, motions).
        placing: How much of each goes with the strains.
        barred: Orthonormal strains that no motion has.
        settled: The motions and strains when each rigid spring alone is stretched by 1.
    """

    chain: Chain
    elastic: Ints
    compliance: Floats
    rigid_motions: Floats
    placing: Floats
    barred: Floats
    settled: tuple[Floats, Floats]

    @property
    def size(self) -> int:
        return int(self.barred.shape[1])

    def every(self) -> Floats:
        """An orthonormal basis of all strains that are not barred."""
        if count := self.barred.shape[2]:
            return np.asarray(np.linalg.qr(self.barred, mode="complete")[0][..., count:], float)
        return np.broadcast_to(np.eye(self.size), (len(self.barred), self.size, self.size))

    def motions(self, strains: Floats) -> Floats:
        bent = self.chain.bent(strains[:, len(self.elastic) :], self.rigid_motions.shape[1])
        return bent + self.rigid_motions @ (self.placing @ strains)

    def under(self, forces: Floats) -> Floats:
        """The static strains under some forces."""
        strains = self.placing.mT @ (self.rigid_motions.mT @ forces)
        strains[..., len(self.elastic) :, :] += self.chain.strained(forces)
        return strains - self.barred @ (self.barred.mT @ strains)


def strains_of(assembly: Assembly, positions: Floats, stiffness: Floats) -> Strains:
    """For designs in which the same springs are rigid, and the same ones have no `stiffness`."""
    chain = Chain(np.diff(positions, axis=1), _flexibility(assembly.elements.strain))
    is_rigid = np.isinf(stiffness[0])
    elastic, rigid = np.flatnonzero((stiffness[0] > 0) & ~is_rigid), np.flatnonzero(is_rigid)
    if len(rigid) > 1 and np.linalg.matrix_rank(assembly.springs[rigid]) < len(rigid):
        raise SolveError(
            "Rigid supports hold the same position twice, so their forces are undefined."
        )
    rows, compliance = assembly.springs[[*elastic, *rigid]], stiffness[:, elastic] ** -0.5
    motions = _rigid_motions(positions, rows.shape[1])
    count, free = len(elastic), motions.shape[2]

    # What of each spring's stretch is left for the rigid motions to make up.
    gaps = np.zeros((len(positions), len(rows), count + 2 * chain.lengths.shape[1]))
    gaps[:, np.arange(count), np.arange(count)] = compliance
    gaps[:, :, count:] = -chain.strained(rows.T).mT
    directions, triangle = np.linalg.qr(rows @ motions, mode="complete")
    inverse = np.linalg.solve(triangle[:, :free], directions[..., :free].mT)
    spare, placing = directions[..., free:], inverse @ gaps
    barred, settled = gaps.mT @ spare, np.zeros((*gaps.shape[::2], len(rigid)))
    if len(rows) > free:
        barred, triangle = np.linalg.qr(barred)
        settled = -barred @ np.linalg.solve(triangle.mT, spare[:, count:].mT)
    moved = motions @ (placing @ settled + inverse[..., count:])
    if len(rigid):
        moved += chain.bent(settled[:, count:], rows.shape[1])
    return Strains(chain, elastic, compliance, motions, placing, barred, (moved, settled))


def _flexibility(strain: Floats) -> Floats:
    """The inverse of what the motion of each element's tip does to its strains."""
    tip = strain[..., 2:]
    if tip.shape[2] > 2:  # Layers that are joined at the nodes alone.
        tip = np.asarray(np.linalg.qr(tip, mode="r"))
    (a, b), (c, d) = np.moveaxis(tip, (2, 3), (0, 1))
    return np.reshape(np.stack([d, -b, -c, a], axis=2) / (a * d - b * c)[..., None], tip.shape)


def _rigid_motions(positions: Floats, unknowns: int) -> Floats:
    shaft = 2 * positions.shape[1]
    motions = np.zeros((len(positions), unknowns, 2 + unknowns - shaft))
    motions[:, :shaft:2, 0], motions[:, :shaft:2, 1], motions[:, 1:shaft:2, 1] = 1, positions, 1
    motions[:, shaft:, 2:] = np.eye(unknowns - shaft)
    return motions
