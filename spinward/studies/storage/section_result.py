"""What each kind of study hands back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from spinward.caveats import Caveat
from spinward.models.model import Output
from spinward.studies.problem.study import Design
from spinward.studies.storage.disk_table import DiskTable
from spinward.studies.uncertainty.joint_distribution import Scatter


@dataclass
class SectionResult:
    """One section's share of the results, in SI.

    Attributes
    ----------
    summary
        Its entry in `summary.json`. Each kind declares the keys in a TypedDict of its own, which
        its report reads too. The key `exports` lists further files, such as "sweep.xlsx", into
        which the CSV table of the same stem is also written.
    tables
        By file name, which ends in .csv or .parquet.
    quantities
        The kind and description of each name in those two that is no input or output.
    caveats
        What a reader must know before trusting it.
    problems
        What it was asked for and could not deliver. Any problem makes the exit code 1.
    scatter
        The distributions that it sampled.
    recommended
        A design that the later sections study in place of the starting one.
    """

    summary: Mapping[str, object]
    tables: dict[str, pd.DataFrame | DiskTable] = field(default_factory=dict)
    quantities: dict[str, Output] = field(default_factory=dict)
    caveats: list[Caveat] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    scatter: Scatter = field(default_factory=Scatter)
    recommended: Design | None = None
