"""A fitted mount as the `[mounts]` table of a machine file."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.models.machine_file.fields import Position
from spinward.studies.fitting.mounts.result import CurvePoint

_LINE_WIDTH = 100
# A machine file takes no loss factor of 1 or more. Above this, the equal damper ηk/Ω is written.
_LARGEST_LOSS_FACTOR = 0.999
# It stands for the space between a number and its unit while a line is wrapped.
_UNBREAKABLE_SPACE = "~"


@dataclass(frozen=True)
class MountLayout:
    """How the machine stands on its mounts.

    Attributes
    ----------
    count
        How many mounts the machine has.
    is_axial
        Whether the test shook the mounts along the machine's axis, and not sideways.
    position
        Their height, as a machine file writes a position.
    bolt_circle
        The diameter of the circle on which they are evenly spaced, in m.
    """

    count: int
    is_axial: bool = False
    position: str | None = None
    bolt_circle: float | None = None

    def __post_init__(self) -> None:
        if self.position is not None:
            with under("--at"):
                Position().parse(self.position)
        if self.bolt_circle is not None and not (self.is_axial and self.count >= 3):
            raise InputError(
                "--bolt-circle: gives the tilt stiffness, which needs a test with --direction "
                "axial, and 3 or more --mounts."
            )


def mounts_block(curve: Sequence[CurvePoint], layout: MountLayout, file_name: str) -> str:
    """The `[mounts]` table, with the sum of all the machine's mounts.

    Mounts of the total axial stiffness k on a bolt circle of diameter D have, in closed form, the
    tilt stiffness k D²/8.

    Parameters
    ----------
    curve
        The values of one mount.
    layout
        How the machine stands.
    file_name
        That of the test, for a comment.
    """
    frequencies = np.array([point.frequency for point in curve])
    stiffness = layout.count * np.array([point.stiffness.value for point in curve])
    damping = layout.count * np.array([point.damping for point in curve])
    loss_factor = np.array([point.loss_factor.value for point in curve])
    is_viscous = loss_factor.max() > _LARGEST_LOSS_FACTOR

    lines = [_source_comment(layout, file_name), "[mounts]"]
    if layout.position:
        lines.append(f"at = {_quoted(layout.position)}")
    else:
        lines.append('at = "0 mm"  # Put their height here.')
    if len(curve) > 1:
        lines.append(_key_line("frequencies", frequencies, u.FREQUENCY))
    stiffness_key = "axial_stiffness" if layout.is_axial else "stiffness"
    lines.append(_key_line(stiffness_key, stiffness, u.STIFFNESS))
    if layout.bolt_circle:
        mean_square_arm = layout.bolt_circle**2 / 8
        lines.append(_key_line("tilt_stiffness", mean_square_arm * stiffness, u.TILT_STIFFNESS))
        if is_viscous:
            lines.append(_key_line("tilt_damping", mean_square_arm * damping, u.TILT_DAMPING))
    if not is_viscous:
        lines.append(_key_line("loss_factor", loss_factor, u.NUMBER))
    elif not layout.is_axial:
        lines.append(_key_line("damping", damping, u.DAMPING))
    else:
        lines += _axial_damping_comment(damping / layout.count, layout)
    lines.append(_missing_keys_comment(layout))
    return "\n".join(lines) + "\n"


def _source_comment(layout: MountLayout, file_name: str) -> str:
    """Where the values come from, and how many mounts they stand for."""
    direction = "axially" if layout.is_axial else "sideways"
    mounts = f"{layout.count} mounts together" if layout.count > 1 else "ONE mount; see --mounts"
    return f"# From {_quoted(file_name)}, shaken {direction}. The values are those of {mounts}."


def _axial_damping_comment(damping: Floats, layout: MountLayout) -> list[str]:
    """One mount's axial `damping`, in N·s/m, for which `[mounts]` as a whole has no key."""
    use = (
        "tilt_damping holds it" if layout.bolt_circle else "--bolt-circle makes tilt_damping of it"
    )
    lines = [
        "The loss factor reaches 1, so the damping is given as that of a damper.",
        f"Axial damping acts on the tilt alone, and {use}.",
        "For a table [mounts.each], that of one mount is:",
        *_key_line("axial_damping", damping, u.DAMPING).splitlines(),
    ]
    return [f"# {line}" for line in lines]


def _missing_keys_comment(layout: MountLayout) -> str:
    """The keys that a machine needs, and a test in this direction does not give."""
    missing = []
    if layout.is_axial:
        missing.append("stiffness")
    if not layout.bolt_circle:
        missing.append("tilt_stiffness")
    return f"# Add {' and '.join(missing)}, which this test does not give."


def _key_line(key: str, values: Floats, kind: u.Kind) -> str:
    """A key with one value or a list of them, on several lines if it is long."""
    if kind.si:
        cells = [f'"{value / kind.factor:.5g}{_UNBREAKABLE_SPACE}{kind.shown}"' for value in values]
    else:
        cells = [f"{value:.4g}" for value in values]
    joined = ", ".join(cells)
    line = f"{key} = {joined}" if len(cells) == 1 else f"{key} = [{joined}]"
    if len(line) > _LINE_WIDTH:
        rows = wrap(joined + ",", _LINE_WIDTH - 2, break_on_hyphens=False)
        line = f"{key} = [\n" + "".join(f"  {row}\n" for row in rows) + "]"
    return line.replace(_UNBREAKABLE_SPACE, " ")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
