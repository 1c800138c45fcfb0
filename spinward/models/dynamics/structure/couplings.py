"""Flexible couplings: sections of the shaft that are two springs, and not a beam.

With the deflection and the tilt of its two ends, (w₁, θ₁, w₂, θ₂), and its length L, a coupling's
radial spring stretches by the offset at its middle, and its tilt spring by the angle:

    w₂ − w₁ − L (θ₁ + θ₂)/2        θ₂ − θ₁

Neither changes when the whole shaft tilts. ROSS's element leaves out the term with L.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.checks import section_ends


@dataclass(frozen=True)
class Couplings:
    """Where the couplings are. Their coefficients are among the `Springs`.

    Attributes
    ----------
    ends
        The positions of their lower and upper ends in m, (designs, couplings, 2).
    ignore_length
        Whether the radial spring of each stretches by w₂ − w₁ alone.
    """

    ends: Floats
    ignore_length: tuple[bool, ...]

    def stretch_rows(self, ends: Floats) -> Floats:
        """The module's two rows, (designs, couplings, 2, 4), for `ends` in any unit of length."""
        arm = np.where(self.ignore_length, 0, (ends[..., 1] - ends[..., 0]) / 2)
        rows = np.zeros((*arm.shape, 2, 4))
        rows[..., 0, 0] = rows[..., 1, 1] = -1
        rows[..., 0, 2] = rows[..., 1, 3] = 1
        rows[..., 0, 1] = rows[..., 0, 3] = -arm
        return rows


def gather_couplings(batch: Batch) -> Couplings:
    """The couplings of every design in a batch."""
    machine = batch.machine
    sections = [part.removesuffix(".coupling") for part in machine.couplings]
    ends = np.empty((batch.size, len(sections), 2))
    for index, section in enumerate(sections):
        ends[:, index, 0], ends[:, index, 1] = section_ends(batch, section)
    return Couplings(
        ends=ends,
        ignore_length=tuple(
            bool(machine.choices[f"{part}.ignore_length"]) for part in machine.couplings
        ),
    )


def rigid_shaft_motions(positions: Floats, coupling_ends: Floats) -> Floats:
    """The motions in which no beam bends.

    They are the translation and the tilt of the whole shaft, and then those of all that lies above
    each coupling.

    Parameters
    ----------
    positions
        Of some points that are not within a coupling, (designs, points).
    coupling_ends
        In the same unit, (designs, couplings, 2).

    Returns
    -------
    Each point's deflection and tilt, (designs, 2 × points, 2 + 2 × couplings).
    """
    designs, points = positions.shape
    couplings = coupling_ends.shape[1]
    motions = np.zeros((designs, 2 * points, 2 + 2 * couplings))
    motions[:, ::2, 0] = 1
    motions[:, ::2, 1] = positions
    motions[:, 1::2, 1] = 1
    if couplings:
        arm = positions[..., None] - coupling_ends.mean(axis=2)[:, None]
        motions[:, ::2, 2::2] = arm > 0
        motions[:, ::2, 3::2] = arm.clip(0)
        motions[:, 1::2, 3::2] = arm > 0
    return motions
