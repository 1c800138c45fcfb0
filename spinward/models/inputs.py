"""One number of a machine: the values that it may take, and how a user's text becomes one."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.errors import InputError
from spinward.units import GRADE, Kind, show, to_si

# ISO 21940-11 writes 2.5 mm/s as "G 2.5".
_BALANCE_GRADE = re.compile(r"\s*[Gg]\s*([0-9.]+)\s*")


@dataclass(frozen=True)
class Limits:
    """The values that an input may take, in SI. `rigid` admits infinity."""

    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    at_most: float = math.inf
    whole: bool = False
    rigid: bool = False

    def admit(self, values: Floats) -> Bools:
        """Which values are allowed. NaN never is."""
        allowed = values >= self.at_least if self.at_least > self.above else values > self.above
        if self.at_most < self.below:
            allowed &= values <= self.at_most
        elif not self.rigid:
            allowed &= values < self.below
        if self.whole:
            allowed &= values == np.round(values)
        return allowed

    def describe(self, kind: Kind) -> str:
        """The limits in words, such as "a value above 0 mm"."""
        bounds = {
            "above": self.above,
            "of at least": self.at_least,
            "below": self.below,
            "at most": self.at_most,
        }
        clauses = [
            f"{relation} {show(bound, kind)}"
            for relation, bound in bounds.items()
            if math.isfinite(bound)
        ]
        if self.whole:
            noun = "a whole number"
        elif clauses:
            noun = "a value"
        else:
            noun = "a finite value"
        text = f"{noun} {' and '.join(clauses)}".strip()
        return f'{text}, or "rigid"' if self.rigid else text


@dataclass(frozen=True)
class Input:
    """One number of a machine.

    Attributes
    ----------
    kind
        Its kind of quantity, which sets the unit.
    limits
        The values that it may take.
    description
        A few words for tables and figures.
    value
        In SI. None where the file leaves it out.
    follows
        Other inputs. This one is their sum plus `value`, unless a design sets it. That is how a
        part stays at a section's end, and how `min_speed` defaults to `speed`.
    """

    kind: Kind
    limits: Limits
    description: str
    value: float | None = None
    follows: tuple[str, ...] = ()

    def parse(self, found: object) -> float:
        """The SI value of what a user wrote for this input.

        Parameters
        ----------
        found
            What stands in the file or on the command line: a number, a number with its unit,
            "rigid", or a balance grade such as "G 2.5".

        Raises
        ------
        InputError
            If it is no such quantity, or lies outside the limits.
        """
        if self.limits.rigid and isinstance(found, str) and found.strip().lower() == "rigid":
            return math.inf
        if self.kind == GRADE and isinstance(found, str):
            grade = _BALANCE_GRADE.fullmatch(found)
            if grade:
                found = f"{grade[1]} mm/s"
        try:
            value = to_si(found, self.kind)
        except InputError as error:
            message = f'{error} It may also be "rigid".' if self.limits.rigid else error
            raise InputError(message) from None
        if not self.limits.admit(np.array([value]))[0]:
            allowed = self.limits.describe(self.kind)
            raise InputError(f"found {show(value, self.kind, 8)}; allowed: {allowed}.")
        return value


@dataclass(frozen=True)
class Derived:
    """A key that a shape replaces. No file, setting or study can give it a value.

    Attributes
    ----------
    why
        The end of a sentence that begins with its path, and says what to set instead.
    formula
        Its value for a `Batch`, in SI. None for a key that has no meaning beside the shape.
    needs
        The inputs of that formula that a file may lack.
    """

    why: str
    formula: Callable[[Any], Floats] | None = None
    needs: tuple[str, ...] = ()
