"""Where the stresses behind one design's life come from, and which hot spot sets that life."""

from typing import Literal, TypedDict

import numpy as np

from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life import rotor
from spinward.models.life.hot_spots import hot_spot_name
from spinward.models.stress.peaks import surface_error, table_in_use
from spinward.models.stress.source import DIRECT_SOLVE, uses_finite_elements
from spinward.models.stress.validity import describe_source


class StressOrigin(TypedDict):
    """The key `stress` of `spinward life --json` and `spinward derate --json`.

    Attributes
    ----------
    hot_spot
        The name of the one that sets the life.
    surface_error
        The cross-validated standard deviation of its stress, as a share. 0 for a direct solve.
    text
        The source in a sentence.
    """

    source: Literal["direct solve", "table"]
    hot_spot: str
    surface_error: float
    text: str


def stress_origin(design: Batch, runs: duty.Runs) -> StressOrigin | None:
    """That of a batch of one under some runs. None if it has no finite-element stresses."""
    table = table_in_use(design) if uses_finite_elements(design.machine) else None
    if table is None:
        return None
    with np.errstate(all="ignore"):
        part = rotor.governing_hot_spot(design, runs, rotor.mechanisms(design.machine))
    name = hot_spot_name(part)
    return StressOrigin(
        source="direct solve" if table.source == DIRECT_SOLVE else "table",
        hot_spot=name,
        surface_error=surface_error(table, name),
        text=describe_source(table, name),
    )
