"""The key `stress` of a study's `summary.json`. Only a rotor with a shape or a table has it."""

from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.results import Results

CheckStatus = Literal["confirmed", "disagrees", "failed", "not solved"]

UNVERIFIED = ("disagrees", "failed")
"""Where a direct solve was tried, and has not confirmed the design."""


class SurfaceRecord(TypedDict):
    """A hot spot's kind of `surface` in words, and its cross-validated `error` as a share."""

    surface: str
    error: float


class Comparison(TypedDict):
    """A direct solve of one search's recommended design.

    Attributes
    ----------
    hot_spot
        Of those near the highest stress, the one where the two differ most for its tolerance.
    by_surface, direct
        Its peak in Pa, at the design's speed and load.
    tolerance
        How far the logarithm of their ratio may be from 0.
    misses
        The requirements that the design breaks with the stresses of the direct solve.
    agrees
        Whether it is within the tolerance, and breaks none.
    """

    hot_spot: str
    by_surface: float
    direct: float
    tolerance: float
    misses: list[str]
    agrees: bool


class DirectCheck(TypedDict):
    """Whether a direct solve has confirmed the stresses of the recommended design.

    Attributes
    ----------
    text
        The finding in sentences.
    comparisons
        One for each search, in order. There is none where no surface was used.
    allowance
        The share that the last search added to every stress, after a disagreement. No reported
        value includes it.
    """

    status: CheckStatus
    text: str
    comparisons: list[Comparison]
    allowance: float


class StressSummary(TypedDict):
    """Where a study's stresses come from.

    Attributes
    ----------
    source
        "none" if there is neither a table nor a way to solve the shape.
    file
        The table's name in the results folder.
    solves, failed_solves
        The table's rows with stresses, and without.
    ranges
        The least and the greatest value of each parameter that varies in it, in SI, by path.
    hot_spots
        The surface of each, by name, if any parameter varies.
    hot_spot
        The one with the highest stress in the studied design.
    direct_check
        Present if a search has recommended a design.
    """

    source: Literal["table", "direct solve", "none"]
    file: NotRequired[str]
    solves: NotRequired[int]
    failed_solves: NotRequired[int]
    ranges: NotRequired[dict[str, list[float]]]
    hot_spots: NotRequired[dict[str, SurfaceRecord]]
    hot_spot: NotRequired[str]
    direct_check: NotRequired[DirectCheck]


def stress_summary(results: Results) -> StressSummary | None:
    """That of some results, if they have one."""
    return cast(StressSummary | None, results.summary.get("stress"))
