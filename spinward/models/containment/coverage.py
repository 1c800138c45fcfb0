"""Whether the shell stands clear of the rotor, and across the fragment's whole path."""

from collections.abc import Collection

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.containment.fragments import fragment_name
from spinward.models.geometry import has_shape

BUCKET_WIDTH_MISSING = CaveatType(
    "bucket-width-missing",
    Severity.CAUTION,
    "Without bucket.width, nothing checks that the shell is high enough to cover a bucket.",
)
SHELL_SIZE_UNCHECKED = CaveatType(
    "shell-size-unchecked",
    Severity.SERIOUS,
    "The study varies a size that the model does not check, so a shell can come out too light.",
)

# So that a shell of exactly the fragment's height covers it in spite of rounding.
_ROUNDING = 1e-9
SHELL_SIZING = (
    "containment.margin",
    "containment.mass",
    "containment.required_thickness",
    "containment.capacity",
    "containment.perforation_capacity",
    "containment.stretching_capacity",
    "containment.brl_margin",
    "containment.shear_plug_margin",
)
"""The outputs by which a shell is chosen."""


def check_clearance(batch: Batch) -> Bools:
    """Which designs' shells clear the rotor, (designs or 1,). The others are marked as failed.

    This is not among the checks of the whole design, so that it does not hold up a study of the
    bucket alone.
    """
    radii = batch.machine.swept_radii
    clears_rotor = np.ones(1, dtype=bool)
    for radius in radii:
        clears_rotor = clears_rotor & (batch["containment.inner_radius"] > batch[radius])
    whose = "disc's" if batch.machine.has("disc") else "buckets'"
    reason = (
        f"The shell stands in the {whose} path: containment.inner_radius must be more than "
        f"{' and '.join(radii)}."
    )
    batch.fail(~clears_rotor, reason)
    return clears_rotor


def covers_fragment(batch: Batch) -> Bools:
    """Which designs' shells reach over the fragment's whole height, (designs or 1,)."""
    needed_height = _fragment_height(batch) + 2 * _offset(batch)
    return np.asarray(batch["containment.height"] >= needed_height * (1 - _ROUNDING))


def uncovered_text(batch: Batch) -> str:
    """A sentence if one design's shell does not cover its fragment, and otherwise an empty text."""
    if covers_fragment(batch)[0]:
        return ""
    fragment = fragment_name(batch.machine)
    shell_height = batch["containment.height"][0]
    fragment_height = _fragment_height(batch)[0]
    if shell_height < fragment_height:
        return (
            f"The shell is lower than the {fragment}, {u.show(shell_height, u.LENGTH)} against "
            f"{u.show(fragment_height, u.LENGTH)}, so it never holds."
        )
    return (
        f"The shell does not cover the {fragment}, so it never holds: containment.at lies "
        f"{u.show(_offset(batch)[0], u.LENGTH)} off the {fragment}'s middle."
    )


def _fragment_height(batch: Batch) -> Floats:
    """Its size along the spin axis, in m. It is no less than its contact diameter."""
    height = batch["containment.contact_diameter"]
    for path in ("disc.height", "bucket.width"):
        if path in batch:
            height = np.maximum(height, batch[path])
    return height


def _offset(batch: Batch) -> Floats:
    """The distance in m along the axis between the shell's middle and the fragment's."""
    machine = batch.machine
    if not machine.has(machine.carrier):
        return np.zeros(1)
    body_position = f"body.{machine.choices[f'{machine.carrier}.on']}.at"
    follows_body = machine.inputs["containment.at"].follows[:1] == (body_position,)
    if follows_body and "containment.at" not in batch.columns:
        return np.zeros(1)
    middle = batch[body_position] + batch.get("disc.middle_offset", 0.0)
    return np.abs(batch["containment.at"] - middle)


def missing_width_caveats(batch: Batch) -> list[Caveat]:
    """A warning if the machine has buckets of no stated width."""
    if not batch.machine.has("bucket") or "bucket.width" in batch:
        return []
    text = (
        "Without bucket.width, nothing checks that the shell is high enough to cover a bucket: it "
        "only has to be as high as the contact_diameter."
    )
    return [BUCKET_WIDTH_MISSING(text, SHELL_SIZING)]


def unchecked_size_caveats(batch: Batch, varied: Collection[str]) -> list[Caveat]:
    """A warning for each of the `varied` paths through which a shell gets lighter unchecked."""
    if not batch.machine.has("containment"):
        return []
    why_unchecked = {
        "containment.contact_diameter": "it belongs to the fragment, and no shell can choose it",
        "bucket.width": "it changes neither the bucket's mass nor its stress",
    }
    if batch.machine.has("bucket") and not has_shape(batch.machine):
        why_unchecked["containment.inner_radius"] = (
            "it only has to clear the centres of the bucket and its load, and not the bucket's "
            "floor. Keep it above the radius that the buckets sweep"
        )
        if "bucket.width" not in batch:
            why_unchecked["containment.height"] = (
                "bucket.width is not given, so a shell may come out lower than a bucket. Give it"
            )
    return [
        SHELL_SIZE_UNCHECKED(
            f"The study varies {path}, but {why}.", [*SHELL_SIZING, "machine.mass"]
        )
        for path, why in why_unchecked.items()
        if path in varied
    ]
