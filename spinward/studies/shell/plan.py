"""The `[shell]` section, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spinward.models.machine import Machine
from spinward.optimize.design_space import Range
from spinward.studies.uncertainty.distributions import Distribution


@dataclass(frozen=True)
class Candidate:
    """A shell: the machine with its material, and the inputs in which it differs.

    Its own `scatter` replaces the study's, where burst tests have calibrated its material.
    """

    name: str
    machine: Machine
    inputs: Mapping[str, float]
    scatter: Mapping[str, Distribution]
    cost: float | None = None


@dataclass(frozen=True)
class ShellPlan:
    """The `[shell]` section, as docs/shell.md describes its keys.

    `resized` is the input through which life and shell mass trade, and `span` its range, if given.
    `present` is the studied design's own shell, for each material that a search may give it.
    """

    candidates: tuple[Candidate, ...]
    present: Mapping[str, Candidate]
    confidence: float
    failure_probability: float
    retirement: float | None
    risk: float
    resized: str
    span: Range | None
    samples: int | None
    facts: Mapping[str, Any]
    warnings: tuple[str, ...]
