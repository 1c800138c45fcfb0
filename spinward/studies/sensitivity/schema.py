"""The keys of `[sensitivity]` in a study file."""

from typing import Annotated, Literal

from pydantic import Field

from spinward.io.validation import Table
from spinward.studies.problem.schema import Names, Text

MOST_BASE_SAMPLES = 2**20
FEWEST_EFFECT_SAMPLES = 16
MOST_EFFECT_SAMPLES = 2**14


class SensitivityTable(Table):
    """Rank the inputs by how much they move some outputs, and say which way."""

    outputs: Names
    method: Literal["sobol", "morris", "pawn"] | None = None
    over: Literal["scatter", "variables", "both"] | None = None
    samples: Annotated[int, Field(ge=4, le=MOST_BASE_SAMPLES)] | None = None
    second_order: bool = False
    groups: dict[str, Names] = Field(default_factory=dict)
    stored: Text | None = None
    inputs: Names | None = None
    effects: bool = True
    effect_samples: (
        Annotated[int, Field(ge=FEWEST_EFFECT_SAMPLES, le=MOST_EFFECT_SAMPLES)] | None
    ) = None
