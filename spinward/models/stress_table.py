"""A table of finite-element solves, and where a machine gets its stresses. It imports no model.

`stress/table_file.py` reads and writes its file, and `stress/tabulation.py` makes one from solves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat
from spinward.models.memo import Memo

CONDITIONS = {
    "speed": u.SPEED,
    "load": u.MASS,
    "load_radius": u.LENGTH,
    "fill_density": u.DENSITY,
    "density": u.DENSITY,
    "poisson_ratio": u.NUMBER,
}
"""The columns that say how a row was solved. A rotor with cavities has a `fill_density` as load."""

HOT_SPOT_COLUMNS = {
    "loaded": u.STRESS,
    "empty": u.STRESS,
    "nominal": u.STRESS,
    "second_stress_ratio": u.NUMBER,
    "third_stress_ratio": u.NUMBER,
}
"""The columns of each hot spot, as in "seat.loaded". It must have the first two."""

PART_COLUMNS = {"mass": u.MASS, "radius": u.LENGTH, "mesh_error": u.SHARE}
"""The optional results for the whole part."""

# Values that differ by less than this share are one value, rounded or written in two units.
SAME_VALUE = 1e-6


@dataclass(frozen=True, eq=False)
class StressTable(Memo):
    """The peak stresses of a part's hot spots, with one row for each solve.

    Attributes
    ----------
    source
        Where it comes from, as messages name it.
    part
        "bucket" or "disc".
    parameters
        The kind of each input of the machine that the table records, by its path. One whose
        column has a single value was held fixed, and the table holds for that value alone.
    hot_spots
        Their names.
    columns
        In SI, each (rows,): the `parameters`, and any of `CONDITIONS`, of `PART_COLUMNS`, and of
        `HOT_SPOT_COLUMNS` for each hot spot. The results of a failed solve are NaN.
    reasons
        For each row, why its solve failed, or else "".
    caveats
        The warnings from reading its file.
    content
        That file's bytes, which go along when its machine is saved or given to a study.
    """

    source: str
    part: str
    parameters: Mapping[str, u.Kind]
    hot_spots: tuple[str, ...]
    columns: Mapping[str, Floats] = field(repr=False)
    reasons: tuple[str, ...] = field(repr=False)
    caveats: tuple[Caveat, ...] = ()
    content: bytes = field(default=b"", repr=False)

    def __len__(self) -> int:
        return len(self.reasons)

    def __getstate__(self) -> dict[str, Any]:
        """The cache goes along, so that a worker gets the fitted surface and fits none itself."""
        return vars(self)

    @cached_property
    def solved(self) -> Bools:
        """Which rows have stresses, (rows,)."""
        return np.array([not reason for reason in self.reasons], dtype=bool)

    @cached_property
    def varied(self) -> tuple[str, ...]:
        """The parameters that take more than one value in the solved rows."""
        return tuple(path for path in self.parameters if self.varies(path))

    @cached_property
    def fixed(self) -> dict[str, float]:
        """The value of each parameter that was held fixed."""
        return {path: self.span(path)[0] for path in self.parameters if path not in self.varied}

    def span(self, name: str) -> tuple[float, float]:
        """The least and the largest value of a column in the solved rows."""
        values = self.columns[name][self.solved]
        return float(values.min()), float(values.max())

    def varies(self, name: str) -> bool:
        """Whether a column takes more than one value in the solved rows."""
        low, high = self.span(name)
        return high - low > SAME_VALUE * max(abs(low), abs(high))

    def kind(self, name: str) -> u.Kind:
        """The kind of quantity in a column."""
        kinds = {**CONDITIONS, **PART_COLUMNS, **self.parameters}
        if name in kinds:
            return kinds[name]
        return HOT_SPOT_COLUMNS[name.rpartition(".")[2]]


@dataclass(frozen=True)
class StressSource:
    """Where a machine gets its finite-element stresses.

    Attributes
    ----------
    table
        The one that its file names, or that a study has made.
    mode
        "given": from the table, or without one from a direct solve. "to be sampled": the same,
        until a study has made its table. "withheld": no output that needs stresses is available.
    factors
        On the surface's stress at some hot spots, by name: a correction or an allowance.
    is_exact
        Whether the `factors` come from a direct solve, so that the surface's error is gone.
    """

    table: StressTable | None = None
    mode: Literal["given", "to be sampled", "withheld"] = "given"
    factors: Mapping[str, float] = field(default_factory=dict)
    is_exact: bool = False
