"""`[[excitation]]`: a force or a moment on the shaft, at a multiple of the running speed."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from spinward import units as u
from spinward.errors import InputError
from spinward.io.validation import Table
from spinward.models.machine import Input, Limits
from spinward.models.machine_file.fields import (
    ANY,
    NOT_NEGATIVE,
    POSITIVE,
    AnchoredPosition,
    FieldParser,
    Name,
    Position,
    Quantity,
)

ORDER_LIMITS = Limits(at_least=0.01, at_most=100)

_FRACTION = re.compile(r"\s*([0-9]{1,6})\s*/\s*([1-9][0-9]{0,5})\s*")


@dataclass(frozen=True)
class Order(FieldParser):
    """A number, or a fraction such as "1/3". It names outputs, so no study can vary it."""

    def parse(self, written: object) -> tuple[float]:
        """The order, as a series of one."""
        fraction = _FRACTION.fullmatch(written) if isinstance(written, str) else None
        if fraction:
            written = int(fraction[1]) / int(fraction[2])
        return (Input(u.NUMBER, ORDER_LIMITS, description="").parse(written),)

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept for it."""
        description = 'Cycles in one turn of the shaft, as in 2 or "1/3"'
        return {"anyOf": [{"type": "number"}, {"type": "string"}], "description": description}


class Excitation(Table):
    """A force or a moment on the shaft, at a multiple of the running speed."""

    name: Name | None = None
    at: Annotated[AnchoredPosition, Position()]
    order: Annotated[tuple[float], Order()]
    force: Annotated[float, Quantity(u.FORCE, NOT_NEGATIVE, "Amplitude of its force")] = 0.0
    moment: Annotated[float, Quantity(u.MOMENT, NOT_NEGATIVE, "Amplitude of its moment")] = 0.0
    reference_speed: Annotated[
        float | None,
        Quantity(u.SPEED, POSITIVE, "Speed of those amplitudes, if they grow with its square"),
    ] = None
    phase: Annotated[float, Quantity(u.ANGLE, ANY, "Phase in its own cycle")] = 0.0
    direction: Literal["forward", "backward", "line"] = "forward"
    angle: Annotated[float, Quantity(u.ANGLE, ANY, "Angle of its line, from x towards y")] = 0.0


def check_excitation(path: str, excitation: Excitation) -> None:
    """It has an amplitude, and an angle only if it acts along a line."""
    given = excitation.model_fields_set
    if given.isdisjoint(("force", "moment")):
        raise InputError(f"{path}.force: is missing. Give a force, a moment or both.")
    if "angle" in given and excitation.direction != "line":
        raise InputError(
            f'{path}.angle: needs direction = "line". For an excitation that turns, give a phase.'
        )
