"""Stored numbers as people read them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.reports.components import Label
from spinward.reports.labels.labeller import Labeller
from spinward.studies.storage.json_values import Stored, number
from spinward.studies.storage.results import stored_kinds

_PROBABILITY_PREFIX = "probability("
_MOST_DECIMALS = 14
# A change by this factor or more is given as a factor, and not in per cent.
_LARGE_FACTOR = 3
# A fall by more than this factor would read as −100.0 %.
_VAST_FACTOR = 1000


class Quantities:
    """The label and unit of every input, output and measure that a results summary names.

    Each method takes such a name, and values in SI.
    """

    def __init__(self, summary: Mapping[str, Any]) -> None:
        self._entries = summary["quantities"]
        self._kinds = stored_kinds(summary)
        self.labeller = Labeller(
            {name: entry["description"] for name, entry in self._entries.items()}
        )

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def unit(self, name: str) -> str:
        """The unit in which it is shown, such as "mm". Empty for a plain number."""
        return self._kinds[name].shown

    def label(self, name: str) -> Label:
        """Plain words that no other name of the study has, or else the name itself."""
        return self.labeller.label(name)

    def in_words(self, text: str) -> str:
        """A text, such as a requirement, with a label in place of each path. It has no hover."""
        return "".join(self.labeller.pieces(text))

    def axis_title(self, name: str) -> str:
        """The label with its unit, such as "Shell mass [kg]"."""
        unit = self.unit(name)
        return f"{self.label(name)} [{unit}]" if unit else self.label(name)

    def logarithmic(self, name: str) -> bool:
        """Whether it spans decades."""
        return bool(self._entries[name]["logarithmic"])

    def text(self, name: str, value: Stored, digits: int = 0) -> str:
        """A value with its unit.

        Parameters
        ----------
        name
            Of a quantity, or of a choice such as a material, whose value is shown as it is.
        value
            In SI, as computed or as stored.
        digits
            Significant digits. By default four, or three for what spans decades.

        Returns
        -------
        Such as "16.65 kg".
        """
        # Only the rows of a catalogue have a cost, so its absence is no failure.
        has_no_cost = value is None and "cost" in name.split(".")
        if name not in self._entries or has_no_cost:
            return "–" if value is None else str(value)
        if name.startswith(_PROBABILITY_PREFIX):
            return format_probability(number(value))
        default_digits = 3 if self.logarithmic(name) else 4
        return u.show(number(value), self._kinds[name], digits or default_digits)

    def estimate(self, name: str, verdict: Mapping[str, Any], digits: int = 0) -> str:
        """A design's value of a measure. A probability that no sample showed is only a bound.

        Parameters
        ----------
        name, digits
            As for `text`.
        verdict
            A stored design, with its `values` and their confidence `intervals` by name.

        Returns
        -------
        Such as "16.65 kg" or "below 0.00582".
        """
        value = verdict["values"][name]
        interval = verdict["intervals"].get(name)
        if name.startswith(_PROBABILITY_PREFIX) and interval:
            lower, upper = interval
            if lower == 0 and upper == value:
                return f"below {self.text(name, value)}"
            if upper == 1 and lower == value:
                return f"above {self.text(name, value)}"
        return self.text(name, value, digits)

    def interval(self, name: str, ends: Iterable[Stored], digits: int = 0) -> str:
        """Two values, such as "3 mm to 20 mm"."""
        return " to ".join(self.text(name, end, digits) for end in ends)

    def in_units(self, name: str, values: Iterable[Stored]) -> Floats:
        """Values in the unit in which they are shown, for a figure."""
        return in_units(values, self._kinds[name])


def in_units(values: Iterable[Stored], kind: u.Kind) -> Floats:
    """SI values, as computed or as stored, in the unit in which their `kind` is shown."""
    return np.asarray(np.array([number(value) for value in values]) / kind.factor)


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    if len(items) == 1:
        return items[0]
    return f"{', '.join(items[:-1])} and {items[-1]}"


def shortened(text: str, longest: int) -> str:
    """A long text without its middle, since names tend to differ at their ends."""
    if len(text) <= longest:
        return text
    tail = longest // 3
    return f"{text[: longest - tail - 1]}…{text[-tail:]}"


def format_probability(probability: float) -> str:
    """A probability with three digits of itself, or near 1, of what it lacks of 1."""
    if np.isnan(probability):
        return "unknown"
    if not 0 < probability < 1:
        return f"{probability:g}"
    if probability > 0.9:
        decimals = 2 - int(np.floor(np.log10(1 - probability)))
        return f"{probability:.{min(decimals, _MOST_DECIMALS)}f}"
    if probability >= 0.001:
        return f"{probability:#.3g}"
    return f"{probability:.2e}".replace("e-0", "e-")


def format_change(before: Stored, after: Stored) -> str:
    """A change in per cent, or as a factor if it is large. Empty unless both values are above 0."""
    old = number(before)
    new = number(after)
    if not (0 < old < np.inf and 0 < new < np.inf):
        return ""
    if new >= _LARGE_FACTOR * old:
        return f"{u.digits(new / old, 2)} times"
    if new < old / _VAST_FACTOR:
        return f"1/{u.digits(old / new, 2)} of it"
    percent = 100 * (new / old - 1)
    if abs(percent) < 0.05:
        return "none"
    # Near −100 %, a whole number would claim that nothing is left.
    decimals = 1 if abs(percent) < 10 or percent < -99 else 0
    return f"{percent:+.{decimals}f} %".replace("-", "−")
