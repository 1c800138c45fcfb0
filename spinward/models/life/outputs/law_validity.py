"""Warnings on a fitted life law, for the rotor and the shaft alike: where its tests end."""

from collections.abc import Sequence

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.life import sn_curve
from spinward.models.life.parameter_uncertainty import fit_scores
from spinward.models.model import Remark

LAW_OUTSIDE_TESTED_RANGE = CaveatType(
    "life-law-outside-tested-range",
    Severity.CAUTION,
    "A life law is used at a stress outside the range of its tests.",
)
LAW_WITHOUT_TESTED_RANGE = CaveatType(
    "life-law-without-tested-range",
    Severity.CAUTION,
    "A life law gives no range of its tests, so its use cannot be checked against one.",
)
SN_CURVE_WITHOUT_FIT = CaveatType(
    "sn-curve-without-fit",
    Severity.CAUTION,
    "An S-N curve has no [fit] table, so its constants count as exact.",
)

# A stress at the very end of the tested range lies within it in spite of rounding.
_RANGE_TOLERANCE = 1e-6


def stress_range_caveats(
    batch: Batch, table: str, stress: float, opening: str, outputs: Sequence[str], closing: str = ""
) -> list[Caveat]:
    """A warning, unless a law is known to be used within the range of its tests.

    Parameters
    ----------
    batch
        A batch of one.
    table
        The law's path.
    stress
        At which it is used, in Pa.
    opening, closing
        The words before the stress, such as "The law is used at", and any after the sentence.
    outputs
        The lives that follow from the law.
    """
    used_at = f"{opening} {u.show(stress, u.STRESS, 3)}"
    if f"{table}.tested_from" not in batch or f"{table}.tested_to" not in batch:
        text = f"{used_at}, and {table} gives no range of its tests.{closing}"
        return [LAW_WITHOUT_TESTED_RANGE(text, outputs)]
    lowest = batch[f"{table}.tested_from"][0]
    highest = batch[f"{table}.tested_to"][0]
    if lowest * (1 - _RANGE_TOLERANCE) <= stress <= highest * (1 + _RANGE_TOLERANCE):
        return []
    tested = f"{u.digits(lowest / u.STRESS.factor)} to {u.show(highest, u.STRESS)}"
    text = f"{used_at}, outside the {tested} of its tests.{closing}"
    return [LAW_OUTSIDE_TESTED_RANGE(text, outputs)]


def sn_curve_remarks(
    batch: Batch, table: str, reversed_stress: float, whose: str, outputs: Sequence[str]
) -> list[Remark | Caveat]:
    """The assumptions behind an S-N curve, and the warnings on its use.

    Parameters
    ----------
    batch
        A batch of one.
    table
        The curve's path.
    reversed_stress
        √(σmax σa) of the most severe cycle, in Pa.
    whose
        "the rotor" or "the shaft".
    outputs
        The lives that follow from the curve.
    """
    meaning = sn_curve.STRESS_MEANINGS[str(batch.machine.choices[f"{table}.stress_is"])]
    ratio = u.digits(batch[f"{table}.stress_ratio"][0])
    text = (
        f"Fatigue of {whose} follows an S-N curve of {meaning} at R = {ratio}, taken as that of "
        "the local stress. Other mean stresses are converted by Smith, Watson and Topper's rule."
    )
    remarks: list[Remark | Caveat] = [Remark(text)]
    stress = sn_curve.stated_stress(batch, table, np.array([reversed_stress]))[0]
    opening = f"For {whose}, the S-N curve is read at"
    remarks += stress_range_caveats(batch, table, stress, opening, outputs)
    if not fit_scores(batch.machine, table):
        text = f"{table} has no [fit] table, so its constants count as exact."
        remarks.append(SN_CURVE_WITHOUT_FIT(text, outputs))
    return remarks
