"""What `summary.json` holds under "saving". Masses are in kg, and sizes in m."""

from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.results import Results

Cause = Literal["shape", "material", "other", "spare_margin"]
"""The rotor's dimensions, any part's material, every other input, and excess thickness."""


class SizedShell(TypedDict):
    """One shell. The material and the thickness are those of its first layer."""

    material: str
    thickness: float
    inner_radius: float
    height: float
    mass: float


class SavingSummary(TypedDict):
    """The recommended shell against the starting design's. A saving is positive.

    It has either all keys from `resized` to `changed`, or else a `reason`.

    Attributes
    ----------
    requirements
        The conditions to which every shell is resized.
    starting, recommended
        The shells of the machine file, and of the design to build.
    resized
        The starting design's shell at the least thickness that meets the requirements.
    starting_spare_margin
        The mass of `starting` less that of `resized`. It is negative if the shell is too weak.
    mass_saved, share_saved
        The mass of `resized` less that of `recommended`, and that over the mass of `resized`.
    causes
        The parts of `mass_saved`, which add up to it.
    changed
        The paths behind each cause but the spare margin.
    reason
        Why the shells cannot be compared.
    """

    requirements: list[str]
    starting: SizedShell
    recommended: SizedShell
    resized: NotRequired[SizedShell]
    starting_spare_margin: NotRequired[float]
    mass_saved: NotRequired[float]
    share_saved: NotRequired[float]
    causes: NotRequired[dict[Cause, float]]
    changed: NotRequired[dict[Cause, list[str]]]
    reason: NotRequired[str]


def saving_summary(results: Results) -> SavingSummary | None:
    """The stored saving. None if no shell is recommended, or the folder is from before it."""
    return cast(SavingSummary | None, results.summary.get("saving"))
