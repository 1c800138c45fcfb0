"""What each kind of study hands back."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from spinward.models.model import Output
from spinward.studies.storage.disk_table import Spool
from spinward.studies.uncertainty.joint_distribution import Scatter


@dataclass
class Section:
    """One section's share of the results, in SI.

    Attributes:
        summary: Its entry in `summary.json`.
        tables: By file name.
        quantities: The kind and description of each name in those two that is no input or output.
        warnings: What a reader must know before trusting it.
        problems: What it was asked for and could not deliver.
        scatter: What it sampled.
    """

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame | Spool] = field(default_factory=dict)
    quantities: dict[str, Output] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    scatter: Scatter = field(default_factory=Scatter)
