"""A fitted mount as the `[mounts]` table of a machine file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.models.machine_file.fields import Position


@dataclass(frozen=True)
class Layout:
    """How the machine stands: on how many mounts, at what height, on a circle of what diameter.

    `axial` is whether the test shook the mounts along the machine's axis, and not sideways.
    """

    mounts: int
    axial: bool = False
    at: str | None = None
    bolt_circle: float | None = None

    def __post_init__(self) -> None:
        if self.at is not None:
            with under("--at"):
                Position().parse(self.at)
        if self.bolt_circle is not None and not (self.axial and self.mounts >= 3):
            raise InputError(
                "--bolt-circle: gives the tilt stiffness, which needs a test with --direction "
                "axial, and 3 or more --mounts."
            )


def block(curve: Sequence[Mapping[str, Any]], layout: Layout, file: str) -> str:
    """`curve` is that of one mount. The block has the sum of the machine's."""
    frequency, stiffness, damping, loss = (
        np.array([row[key] for row in curve])
        for key in ("frequency", "stiffness", "damping", "loss_factor")
    )
    stiffness, damping = layout.mounts * stiffness, layout.mounts * damping
    # A machine file takes no loss factor of 1 or more. The damper ηk/Ω is the same thing.
    viscous = loss.max() > 0.999
    which = f"{layout.mounts} mounts together" if layout.mounts > 1 else "ONE mount; see --mounts"
    lines = [
        f"# From {_quoted(file)}, shaken {'axially' if layout.axial else 'sideways'}. "
        f"The values are those of {which}.",
        "[mounts]",
        f"at = {_quoted(layout.at)}" if layout.at else 'at = "0 mm"  # Put their height here.',
    ]
    if len(curve) > 1:
        lines.append(_key("frequencies", frequency, u.FREQUENCY))
    lines.append(_key("axial_stiffness" if layout.axial else "stiffness", stiffness, u.STIFFNESS))
    if layout.bolt_circle:
        arm = layout.bolt_circle**2 / 8
        lines.append(_key("tilt_stiffness", arm * stiffness, u.TILT_STIFFNESS))
        lines += [_key("tilt_damping", arm * damping, u.TILT_DAMPING)] * bool(viscous)
    if not viscous:
        lines.append(_key("loss_factor", loss, u.NUMBER))
    elif not layout.axial:
        lines.append(_key("damping", damping, u.DAMPING))
    lacking = ["stiffness"] * layout.axial + ["tilt_stiffness"] * (not layout.bolt_circle)
    lines.append(f"# Add {' and '.join(lacking)}, which this test does not give.")
    return "\n".join(lines) + "\n"


def _key(key: str, values: Floats, kind: u.Kind) -> str:
    cells = [
        f'"{value / kind.factor:.5g}~{kind.shown}"' if kind.si else f"{value:.4g}"
        for value in values
    ]
    line = f"{key} = {cells[0]}" if len(cells) == 1 else f"{key} = [{', '.join(cells)}]"
    if len(line) > 100:
        rows = wrap(", ".join(cells) + ",", 98, break_on_hyphens=False)
        line = f"{key} = [\n" + "".join(f"  {row}\n" for row in rows) + "]"
    return line.replace("~", " ")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
