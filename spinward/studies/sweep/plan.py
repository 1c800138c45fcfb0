"""The `[sweep]` section, checked and in SI."""

from dataclasses import dataclass
from typing import Literal

from spinward.arrays import Texts
from spinward.studies.optimization.plan import Search
from spinward.studies.problem.design_variables import Designs


@dataclass(frozen=True)
class Rows:
    """A table of designs: its other columns as `extras`, and why a row cannot be evaluated."""

    designs: Designs
    extras: Designs
    reasons: Texts


@dataclass(frozen=True)
class Sweep:
    """The `[sweep]` section. What is `judged` of each design is as for a search's front."""

    sampling: Literal["table", "grid", "lhs", "sobol", "random"]
    size: int
    levels: tuple[int, ...]
    rows: Rows | None
    judged: Search
    exports: tuple[str, ...]

    def extra_name(self, heading: str) -> str:
        """An extra column keeps its heading, unless it would pass for a result."""
        name = heading.partition("[")[0].strip().casefold()
        own = (each.name.casefold() for each in self.judged.measures)
        taken = name in ("meets", "misses", "status", "reason", *own)
        return f"given {heading}" if taken or name.startswith(("lower(", "upper(")) else heading
