"""The containment model's assumptions, and the warnings about one design's shell."""

from collections.abc import Mapping

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import disc
from spinward.models.batch import Batch
from spinward.models.containment.capacity import shell_is_steel
from spinward.models.containment.fragments import fragment_name
from spinward.models.containment.perforation import SRI_THICKNESS_RATIO_RANGE, SRI_VELOCITY_RANGE
from spinward.models.machine import Machine
from spinward.models.model import Remark
from spinward.models.placeholder_data import placeholder_caveats

SCREENING = (
    "The shell is sized by a screening model, made of empirical plate formulas that have not been "
    "validated against rotor bursts. IEC 61010-2-020 asks for a burst test, whatever the predicted "
    "life."
)

SHELL_BREACHED = CaveatType(
    "shell-breached",
    Severity.SERIOUS,
    "The containment margin is below 1: the shell does not stop the fragment.",
)
SHELL_TOO_LOW = CaveatType(
    "shell-too-low",
    Severity.SERIOUS,
    "The shell is lower than the fragment, which may pass it by.",
)
SHELL_YIELD_ABOVE_ULTIMATE = CaveatType(
    "shell-yield-above-ultimate",
    Severity.SERIOUS,
    "The shell's material yields above its ultimate strength, so its capacity may be too high.",
)
PERFORATION_OUTSIDE_TESTED_RANGE = CaveatType(
    "perforation-outside-tested-range",
    Severity.CAUTION,
    "The material, the thickness or the velocity lies outside the perforation formula's tests.",
)

# The warnings about the present shell, which lapse when a study replaces it.
SHELL_CAVEAT_CODES = frozenset(
    {SHELL_BREACHED.code, SHELL_TOO_LOW.code, PERFORATION_OUTSIDE_TESTED_RANGE.code}
)

_FROM_CAPACITY = ("containment.capacity", "containment.margin", "containment.required_thickness")
_FROM_PERFORATION = ("containment.perforation_capacity", *_FROM_CAPACITY)
_FROM_STRETCHING = ("containment.stretching_capacity", *_FROM_CAPACITY)


def shell_remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    """The assumptions and the warnings for a batch of one, whose outputs are the `values`."""
    if "containment.margin" not in values:
        return [Remark(SCREENING)]
    assumed = ["containment.stretch_strain", "containment.active_share"]
    return [
        Remark(SCREENING),
        Remark(_describe_model(batch.machine)),
        *placeholder_caveats(batch, "The shell's capacity", assumed, _FROM_STRETCHING),
        *shell_caveats(batch, values),
    ]


def shell_caveats(batch: Batch, values: Mapping[str, float]) -> list[Caveat]:
    """The warnings about one design's shell, apart from those about placeholder data.

    Parameters
    ----------
    batch
        A batch of one.
    values
        Its `containment.margin`, and its `containment.fragment_velocity` in m/s.
    """
    caveats = []
    margin = values["containment.margin"]
    if margin < 1:
        fragment = fragment_name(batch.machine)
        text = f"The shell does not hold a {fragment}: its margin is {u.digits(margin)}."
        caveats.append(SHELL_BREACHED(text, ["containment.margin"]))

    too_low = shell_too_low_text(batch)
    if too_low:
        caveats.append(SHELL_TOO_LOW(too_low, _FROM_CAPACITY))

    material = batch.machine.material("containment")
    if batch[f"{material}.yield_strength"][0] > batch[f"{material}.ultimate_strength"][0]:
        text = (
            f"{material}.yield_strength is above its ultimate_strength, which no material has. "
            "The shell's capacity may be too high."
        )
        caveats.append(SHELL_YIELD_ABOVE_ULTIMATE(text, _FROM_STRETCHING))

    departures = departures_from_tested_range(batch, values["containment.fragment_velocity"])
    if departures:
        slowest, fastest = SRI_VELOCITY_RANGE
        thinnest, thickest = SRI_THICKNESS_RATIO_RANGE
        text = (
            f"The perforation formula was fitted on steel, for {slowest} to {fastest} m/s and a "
            f"thickness of {thinnest} to {thickest} contact diameters. "
            f"Here, {' and '.join(departures)}."
        )
        caveats.append(PERFORATION_OUTSIDE_TESTED_RANGE(text, _FROM_PERFORATION))
    return caveats


def departures_from_tested_range(batch: Batch, velocity: float) -> list[str]:
    """How one design differs from the tests behind the perforation formula.

    Parameters
    ----------
    batch
        A batch of one.
    velocity
        Of its fragment, in m/s.

    Returns
    -------
    A clause for each difference. None if the design lies within the tests.
    """
    machine = batch.machine
    departures = []
    if not shell_is_steel(machine):
        departures.append(f"{machine.choices['containment.material']} is not marked as a steel")

    thinnest, thickest = SRI_THICKNESS_RATIO_RANGE
    ratio = batch["containment.thickness"][0] / batch["containment.contact_diameter"][0]
    if not thinnest < ratio < thickest:
        departures.append(f"thickness over contact diameter is {u.digits(ratio, 3)}")

    slowest, fastest = SRI_VELOCITY_RANGE
    if not slowest <= velocity <= fastest:
        shown = u.show(velocity, u.VELOCITY, 3)
        departures.append(f"the {fragment_name(machine)} leaves at {shown}")
    return departures


def shell_too_low_text(batch: Batch) -> str:
    """A sentence if one design's shell is lower than its fragment, and otherwise an empty text."""
    sizes = ("containment.contact_diameter", "disc.height")
    fragment_height = max(batch[path][0] for path in sizes if path in batch)
    if batch["containment.height"][0] < fragment_height:
        return f"The shell is lower than the {fragment_name(batch.machine)}, which may pass it by."
    return ""


def _describe_model(machine: Machine) -> str:
    """What the shell must stop, and how its capacity is found."""
    if machine.has("disc"):
        angle = np.degrees(2 * disc.SECTOR_HALF_ANGLE)
        fragment = (
            f"the sector of {angle:.1f}°, whose straight flight has the most energy. Its spin, and "
            "the other pieces that strike at the same time, do not count"
        )
    else:
        fragment = "one bucket with its load, and all of their energy counts"
    return (
        f"The shell must stop {fragment}. Its capacity is the lesser of perforation and "
        "stretching; the constants of both were not checked against their original sources."
    )
