"""Texts that the reports of all fits share."""

from spinward import units as u
from spinward.reports.components import TerminalBlock
from spinward.studies.fitting.estimate import Estimate

POINT_COLOUR = "#374151"
"""That of measured points in a figure."""


def interval_heading(confidence: float) -> str:
    """The heading of a column of intervals, as in "95 % interval"."""
    return f"{u.show(confidence, u.SHARE)} interval"


def interval_text(estimate: Estimate, digits: int = 3, unit_size: float = 1.0) -> str:
    """An estimate's interval, as in "1.2 to 3.4", in a unit of this size."""
    return " to ".join(u.digits(end / unit_size, digits) for end in estimate.interval)


def toml_lines(toml_block: str) -> list[TerminalBlock]:
    """A block for a machine file, after an empty line."""
    return ["", toml_block.removesuffix("\n")]
