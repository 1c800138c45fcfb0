"""A DataFrame's column of plain numbers is in SI, unless the numbers themselves deny that."""

import math
from typing import TYPE_CHECKING

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError

if TYPE_CHECKING:
    from spinward.io.spreadsheet.cells import Grid

READ_AS_SI = CaveatType(
    "columns-read-as-si",
    Severity.CAUTION,
    "Columns of a DataFrame state no unit, so their numbers are taken to be SI.",
)

_FULL_TURN = 2 * math.pi * (1 + 1e-9)
# In Pa. No test of a rotor's material is this low, and no stress in MPa or psi is this high.
_LEAST_STRESS = 5e5


def require_plausible_si(values: Floats, kind: u.Kind, name: str, address: str) -> None:
    """Refuse angles that look like degrees, and stresses that look like MPa."""
    largest = np.nanmax(abs(values), initial=0)
    may_be_degrees = kind.si == u.ANGLE.si and largest > _FULL_TURN
    may_be_megapascals = kind.si == u.STRESS.si and 0 < largest < _LEAST_STRESS
    if may_be_degrees or may_be_megapascals:
        raise InputError(
            f"{address}: has no unit, which means {kind.si}, but its largest value is "
            f'{largest:g}. Head the column "{name} [{kind.shown}]", or "{name} [{kind.si}]" if '
            "that is meant."
        )


def implied_unit_caveats(grid: "Grid") -> list[Caveat]:
    """A warning that names each column that has been read as SI so far."""
    if not grid.implied_units:
        return []
    columns = ", ".join(f"{name} in {unit}" for name, unit in grid.implied_units.items())
    text = (
        f"{grid.source}: columns without a unit are read as SI: {columns}. To be sure, put each "
        "unit into its heading, in square brackets."
    )
    return [READ_AS_SI(text)]
