"""A checked machine: named SI inputs, the choices that are not numbers, and its parts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.errors import InputError, suggest
from spinward.units import Kind, show, to_si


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
        """The limits in words, such as "a number above 0 mm"."""
        bounds = {"above": self.above, "of at least": self.at_least}
        bounds |= {"below": self.below, "at most": self.at_most}
        words = [f"{word} {show(b, kind)}" for word, b in bounds.items() if math.isfinite(b)]
        noun = "a whole number" if self.whole else "a value" if words else "a finite value"
        return f"{noun} {' and '.join(words)}".strip() + (', or "rigid"' if self.rigid else "")


@dataclass(frozen=True)
class Input:
    """One number of a machine. `value` is None where the file leaves it out.

    An input that `follows` others is their sum plus `value`, unless a design sets it. That is how
    a part stays at a section's end, and how `min_speed` defaults to `speed`.
    """

    kind: Kind
    limits: Limits
    description: str
    value: float | None = None
    follows: tuple[str, ...] = ()

    def parse(self, found: object) -> float:
        """The SI value of what a user wrote for this input, if it is within the limits."""
        if self.limits.rigid and isinstance(found, str) and found.strip().lower() == "rigid":
            return math.inf
        try:
            value = to_si(found, self.kind)
        except InputError as error:
            raise InputError(
                f'{error} It may also be "rigid".' if self.limits.rigid else error
            ) from None
        if not self.limits.admit(np.array([value]))[0]:
            allowed = self.limits.describe(self.kind)
            raise InputError(f"found {show(value, self.kind, 8)}; allowed: {allowed}.")
        return value


@dataclass(frozen=True)
class Machine:
    """A centrifuge as its file describes it. Make one with `load_machine`.

    Attributes:
        name: The name in the file, or else the file's stem.
        source: The file, as messages name it.
        inputs: Every number, by dotted path.
        choices: What is not a number, by dotted path: materials, theories, fixed meshes.
        parts: For each table of the file, the path of each entry: `("shaft.motor", ...)`.
        origins: Where each material value comes from, by dotted path.
    """

    name: str
    source: str
    inputs: Mapping[str, Input] = field(repr=False)
    choices: Mapping[str, str | int | bool] = field(repr=False)
    parts: Mapping[str, tuple[str, ...]] = field(repr=False)
    origins: Mapping[str, str] = field(repr=False)

    def has(self, part: str) -> bool:
        """Whether the file has a table of this name."""
        return bool(self.parts.get(part))

    def material(self, part: str) -> str:
        """The path of a part's material, such as `materials.S355`."""
        return f"materials.{self.choices.get(f'{part}.material')}"

    def input(self, path: str) -> Input:
        """The input at a path, or an error that suggests the nearest."""
        if path not in self.inputs:
            hint = suggest(path, self.inputs) or "`spinward outputs` lists them."
            if (table := path.partition(".")[0]) in self.parts and not self.has(table):
                hint = f"It has no [{table}]."
            raise InputError(f'"{path}" is no numeric input of {self.source}. {hint}')
        return self.inputs[path]
