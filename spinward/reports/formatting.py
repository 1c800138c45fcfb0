"""Stored numbers as people read them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.studies.storage.results import kinds, number

Stored = float | str | None


class Quantities:
    """The names, units and meanings in a results summary."""

    def __init__(self, summary: Mapping[str, Any]) -> None:
        self._entries, self._kinds = summary["quantities"], kinds(summary)

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def unit(self, name: str) -> str:
        return self._kinds[name].shown

    def label(self, name: str) -> str:
        return str(self._entries[name]["description"]) if name in self._entries else name

    def axis(self, name: str) -> str:
        """The label with its unit."""
        unit = self._kinds[name].shown
        return f"{self.label(name)} [{unit}]" if unit else self.label(name)

    def logarithmic(self, name: str) -> bool:
        return bool(self._entries[name]["logarithmic"])

    def text(self, name: str, value: Stored, digits: int = 0) -> str:
        """By default with four digits, or three for what spans decades."""
        # A choice by name, such as a material; or a cost, which only a catalogue's rows have.
        if name not in self._entries or (value is None and "cost" in name.split(".")):
            return "–" if value is None else str(value)
        if name.startswith("probability("):
            return chance(number(value))
        digits = digits or (3 if self.logarithmic(name) else 4)
        return u.show(number(value), self._kinds[name], digits)

    def estimate(self, name: str, verdict: Mapping[str, Any], digits: int = 0) -> str:
        """A design's value of a measure. A probability that no sample showed is only a bound."""
        value, ends = verdict["values"][name], verdict["intervals"].get(name)
        if name.startswith("probability(") and ends and ends[0] == 0 and ends[1] == value:
            return f"below {self.text(name, value)}"
        if name.startswith("probability(") and ends and ends[1] == 1 and ends[0] == value:
            return f"above {self.text(name, value)}"
        return self.text(name, value, digits)

    def interval(self, name: str, ends: Iterable[Stored], digits: int = 0) -> str:
        return " to ".join(self.text(name, end, digits) for end in ends)

    def shown(self, name: str, values: Iterable[Stored]) -> Floats:
        return in_units(values, self._kinds[name])


def chance(value: float) -> str:
    """A probability with three digits of itself, or of what it lacks of 1."""
    if not 0 < value < 1:
        return "unknown" if np.isnan(value) else f"{value:g}"
    if value > 0.9:
        return f"{value:.{min(2 - int(np.floor(np.log10(1 - value))), 14)}f}"
    return f"{value:#.3g}" if value >= 0.001 else f"{value:.2e}".replace("e-0", "e-")


def in_units(values: Iterable[Stored], kind: u.Kind) -> Floats:
    return np.asarray(np.array([number(value) for value in values]) / kind.factor)


def change(before: Stored, after: Stored) -> str:
    """A change as a share, or as a factor where it is large. Empty where it has no meaning."""
    old, new = number(before), number(after)
    if not (0 < old < np.inf and 0 < new < np.inf):
        return ""
    if new >= 3 * old:
        return f"{u.digits(new / old, 2)} times"
    percent = 100 * (new / old - 1)
    if abs(percent) < 0.05:
        return "none"
    return f"{percent:+.{1 if abs(percent) < 10 or percent < -99 else 0}f} %".replace("-", "−")
