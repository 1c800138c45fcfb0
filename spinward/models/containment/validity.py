"""The containment model's assumptions, and the warnings about one design's shell."""

from collections.abc import Mapping

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import disc
from spinward.models.batch import Batch
from spinward.models.containment.capacity import perforation_law
from spinward.models.containment.coverage import SHELL_SIZING, missing_width_caveats, uncovered_text
from spinward.models.containment.fragments import fragment_name
from spinward.models.containment.plate_tests import tested_ranges
from spinward.models.machine import Machine
from spinward.models.model import Remark
from spinward.models.placeholder_data import placeholder_caveats
from spinward.models.shell_geometry import shell_layers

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
    "The shell does not cover the fragment's height, so it never holds.",
)
SHELL_YIELD_ABOVE_ULTIMATE = CaveatType(
    "shell-yield-above-ultimate",
    Severity.SERIOUS,
    "The shell's material yields above its ultimate strength, so its capacity may be too high.",
)
PERFORATION_OUTSIDE_TESTED_RANGE = CaveatType(
    "perforation-outside-tested-range",
    Severity.CAUTION,
    "The material, the thickness or the velocity lies outside the perforation law's tests.",
)
PERFORATION_LAW_OVERRATES = CaveatType(
    "perforation-law-overrates",
    Severity.SERIOUS,
    "The chosen perforation law promises more than most published plate tests showed.",
)

# Of the 47 published perforation limits, how many each of these laws overrates.
_OVERRATED_TESTS = {"sri": 41, "jowett": 40}

# The warnings about the present shell, which lapse when a study replaces it.
SHELL_CAVEAT_CODES = frozenset(
    {
        SHELL_BREACHED.code,
        SHELL_TOO_LOW.code,
        SHELL_YIELD_ABOVE_ULTIMATE.code,
        PERFORATION_OUTSIDE_TESTED_RANGE.code,
    }
)

_FROM_CAPACITY = ("containment.capacity", "containment.margin", "containment.required_thickness")
_FROM_PERFORATION = ("containment.perforation_capacity", *_FROM_CAPACITY)
_FROM_STRETCHING = ("containment.stretching_capacity", *_FROM_CAPACITY)


def shell_remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    """The assumptions and the warnings for a batch of one, whose outputs are the `values`."""
    assumed = ["containment.stretch_strain", "containment.active_share"]
    placeholders = placeholder_caveats(batch, "The shell's capacity", assumed, _FROM_STRETCHING)
    if "containment.margin" not in values:
        remarks: list[Remark | Caveat] = [Remark(SCREENING)]
        if "containment.capacity" in values:
            remarks.append(Remark("With no fragment, the capacity is that against a fast one."))
            remarks += [*placeholders, *_law_caveats(batch.machine)]
        return remarks
    return [
        Remark(SCREENING),
        Remark(_describe_model(batch.machine)),
        *placeholders,
        *shell_caveats(batch, values),
        *_law_caveats(batch.machine),
        *missing_width_caveats(batch),
    ]


def _law_caveats(machine: Machine) -> list[Caveat]:
    law = perforation_law(machine)
    if law not in _OVERRATED_TESTS:
        return []
    text = (
        f'The perforation_law "{law}" overrates {_OVERRATED_TESTS[law]} of 47 published plate '
        'tests, most of them of aluminium or fast fragments. The default, "envelope", overrates '
        "none."
    )
    return [PERFORATION_LAW_OVERRATES(text, _FROM_PERFORATION)]


def shell_caveats(batch: Batch, values: Mapping[str, float]) -> list[Caveat]:
    """The warnings about one design's shell, apart from those about placeholder data.

    Parameters
    ----------
    batch
        A batch of one.
    values
        Its `containment.margin`, and its `containment.fragment_velocity` in m/s.
    """
    machine = batch.machine
    caveats = []
    margin = values["containment.margin"]
    uncovered = uncovered_text(batch)
    if uncovered:
        caveats.append(SHELL_TOO_LOW(uncovered, SHELL_SIZING))
    elif margin < 1:
        fragment = fragment_name(machine)
        text = f"The shell does not hold a {fragment}: its margin is {u.digits(margin)}."
        caveats.append(SHELL_BREACHED(text, SHELL_SIZING))

    for material in dict.fromkeys(map(machine.material, shell_layers(machine))):
        if batch[f"{material}.yield_strength"][0] > batch[f"{material}.ultimate_strength"][0]:
            text = (
                f"{material}.yield_strength is above its ultimate_strength, which no material has. "
                "The shell's capacity may be too high."
            )
            caveats.append(
                SHELL_YIELD_ABOVE_ULTIMATE(text, [*_FROM_STRETCHING, *_FROM_PERFORATION])
            )

    for departure in departures_from_tested_range(batch, values["containment.fragment_velocity"]):
        caveats.append(PERFORATION_OUTSIDE_TESTED_RANGE(departure, _FROM_PERFORATION))
    return caveats


def departures_from_tested_range(batch: Batch, velocity: float) -> list[str]:
    """How one design differs from the tests behind its perforation law.

    Parameters
    ----------
    batch
        A batch of one.
    velocity
        Of its fragment, in m/s.

    Returns
    -------
    Sentences for each layer that lies outside them. None if the whole shell lies within.
    """
    machine = batch.machine
    law = perforation_law(machine)
    departures = []
    for layer in shell_layers(machine):
        material = machine.choices[f"{layer}.material"]
        family = str(machine.choices.get(f"{machine.material(layer)}.family"))
        ratio = batch[f"{layer}.thickness"][0] / batch["containment.contact_diameter"][0]
        ranges = tested_ranges(law, family)
        if not ranges:
            marks = "a steel" if law != "envelope" else "a steel, an aluminium or a polymer"
            departures.append(
                f'The perforation law "{law}" has no test of {material} behind it, which is not '
                f"marked as {marks}."
            )
        elif np.isfinite(velocity) and not any(tests.covers(velocity, ratio) for tests in ranges):
            where = "" if layer == "containment" else f" in {layer}"
            departures.append(
                f'The perforation law "{law}" has no test behind it of {family} at '
                f"{u.show(velocity, u.VELOCITY, 3)} with a thickness of {u.digits(ratio, 3)} "
                f"contact diameters, as the {material} has{where}."
            )
    return departures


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
    capacity = "Its capacity is"
    if len(shell_layers(machine)) > 1:
        capacity = "The capacities of its layers add up, and each is"
    return (
        f"The shell must stop {fragment}. {capacity} the lesser of stretching and of perforation "
        f'by the law "{perforation_law(machine)}"; the constants of both were not checked against '
        "their original sources."
    )
