"""The starting design beside the one that a search chose, row by row, as text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from spinward.reports.components import Label
from spinward.reports.formatting import Quantities, format_change
from spinward.studies.optimization.plan import HEADLINE_OUTPUTS
from spinward.studies.optimization.summary import (
    DesignSummary,
    OptimizationSummary,
    VariableRange,
    optimization_summary,
)
from spinward.studies.saving.summary import saving_summary
from spinward.studies.shell.paths import MASS
from spinward.studies.storage.json_values import Stored, number
from spinward.studies.storage.results import Results

RESIZED_NOTE = "The starting design's shell is resized"
_LISTED_CHOICES = 8
# A variable within this share of its range from a bound lies on that bound.
_BOUND_TOLERANCE = 0.002
_CONSTRAINT_DIGITS = 4


@dataclass(frozen=True)
class QuantityRow:
    """One quantity of the starting design and of the chosen one."""

    name: str
    label: Label
    starting: str
    chosen: str = ""
    change: str = ""
    note: str = ""


@dataclass(frozen=True)
class ConstraintStatus:
    """What one design has of the measures in a constraint, and whether that meets it."""

    value: str
    is_met: bool
    is_known: bool = True


@dataclass(frozen=True)
class ConstraintRow:
    """One constraint, at the starting design and at the chosen one."""

    text: str
    starting: ConstraintStatus
    chosen: ConstraintStatus
    note: str


@dataclass(frozen=True)
class DesignComparison:
    """Both designs.

    Attributes
    ----------
    role
        Of the chosen design: "nearest" if none is feasible, and None without a search.
    reason
        Why the recommended design was chosen.
    outcomes
        The headline outputs, and the objectives.
    """

    role: Literal["recommended", "nearest"] | None
    outcomes: Sequence[QuantityRow]
    reason: str = ""
    variables: Sequence[QuantityRow] = ()
    constraints: Sequence[ConstraintRow] = ()


def compare_designs(results: Results, quantities: Quantities) -> DesignComparison:
    """Set the search's design beside the starting one. Without a search, show that one alone."""
    search = optimization_summary(results)
    if search is not None:
        return _SearchComparison(results, search, quantities).build()
    starting = design_values(results, "starting")
    outcomes = []
    for name in HEADLINE_OUTPUTS:
        if name in starting:
            label = life_label(results, name) or quantities.label(name)
            outcomes.append(QuantityRow(name, label, quantities.text(name, starting[name])))
    return DesignComparison(role=None, outcomes=outcomes)


def design_values(results: Results, role: str) -> dict[str, Stored]:
    """A design's outputs in SI, by name, with the variables and measures that a search has of it.

    Parameters
    ----------
    role
        "starting", "recommended" or "nearest". A role that the results lack has no values.
    """
    values = dict(results.designs.get(role, {}).get("outputs", {}))
    if "cases" in results.summary:
        values = {}  # Those are the first case's, and do not speak for the others.
    search = optimization_summary(results)
    if search is not None:
        searched: dict[str, DesignSummary | None] = {
            "starting": search["starting"],
            "recommended": search.get("recommended"),
            "nearest": search.get("nearest"),
        }
        design = searched.get(role)
        if design is not None:
            values |= design["values"]
    return values


def is_at_bound(variable: VariableRange, value: Stored) -> bool:
    """Whether a value, in SI, lies at an end of its variable's range. A choice never does."""
    if "choices" in variable or "catalogue" in variable:
        return False
    low = number(variable["min"])
    high = number(variable["max"])
    if high == low:
        return False
    fraction = (number(value) - low) / (high - low)
    return min(fraction, 1 - fraction) < _BOUND_TOLERANCE


class _SearchComparison:
    """Builds the rows of a study that has a search."""

    def __init__(
        self, results: Results, search: OptimizationSummary, quantities: Quantities
    ) -> None:
        self.results = results
        self.search = search
        self.quantities = quantities
        self.recommended = search.get("recommended")
        self.chosen: DesignSummary = self.recommended or search["nearest"]
        self.role: Literal["recommended", "nearest"] = (
            "recommended" if self.recommended else "nearest"
        )
        self.starting_values = design_values(results, "starting")
        self.chosen_values = design_values(results, self.role)

    def build(self) -> DesignComparison:
        return DesignComparison(
            role=self.role,
            reason=self.recommended["reason"] if self.recommended else "",
            outcomes=self._outcome_rows(),
            variables=[self._variable_row(path) for path in self.search["variables"]],
            constraints=[self._constraint_row(text) for text in self.search["requirements"]],
        )

    def _outcome_rows(self) -> list[QuantityRow]:
        rows = []
        for name in self._outcome_names():
            rows.append(self._outcome_row(name))
            if name == MASS:
                rows += self._resized_mass_rows()
        return rows

    def _resized_mass_rows(self) -> list[QuantityRow]:
        """The shell's mass on equal terms, unless `[shell]` has replaced the search's shell."""
        saving = saving_summary(self.results)
        is_replaced = self.results.summary.get("shell", {}).get("to_build") == "chosen"
        if saving is None or "resized" not in saving or is_replaced:
            return []
        before = saving["resized"]["mass"]
        after = saving["recommended"]["mass"]
        row = QuantityRow(
            name=MASS,
            label=Label("Shell mass for the same requirement", MASS),
            starting=self.quantities.text(MASS, before),
            chosen=self.quantities.text(MASS, after),
            change=format_change(before, after),
            note=RESIZED_NOTE,
        )
        return [row]

    def _outcome_names(self) -> list[str]:
        """The headlines, each as the study's own statistic of it if any; then the objectives."""
        objectives = list(self.search["objectives"])
        measures = list(objectives)
        for constraint_measures in self.search["requirements"].values():
            measures += constraint_measures
        names = []
        for output in HEADLINE_OUTPUTS:
            prefixes = (f"quantile({output},", f"mean({output})")
            statistics = [name for name in measures if name.startswith(prefixes)]
            names.append(statistics[0] if statistics else output)
        known = self.starting_values.keys() & self.chosen_values.keys()
        return [name for name in dict.fromkeys(names + objectives) if name in known]

    def _row(self, name: str) -> QuantityRow:
        """A row without its note."""
        before = self.starting_values[name]
        after = self.chosen_values.get(name)
        if name in self.chosen["intervals"]:
            starting = self.quantities.estimate(name, self.search["starting"])
            chosen = self.quantities.estimate(name, self.chosen)
        else:
            starting = self.quantities.text(name, before)
            chosen = self.quantities.text(name, after)
        is_choice = "choices" in self.search["variables"].get(name, {})
        has_change = not (is_choice or name.startswith("probability("))
        relative_change = format_change(before, after) if has_change else ""
        return QuantityRow(name, self.quantities.label(name), starting, chosen, relative_change)

    def _outcome_row(self, name: str) -> QuantityRow:
        row = self._row(name)
        label = life_label(self.results, name)
        if label:
            return replace(row, label=label)
        return replace(row, note=self._uncertainty_note(name))

    def _uncertainty_note(self, name: str) -> str:
        """How far a nominal output scatters, or how well a statistic is known."""
        scatter = self.recommended.get("central_90_percent", {}) if self.recommended else {}
        ends = scatter.get(name)
        if ends and ends[0] != ends[1]:
            interval = self.quantities.interval(name, ends, _digits_to_resolve(ends))
            return f"{interval} in 90 % of cases"
        if name in self.chosen["intervals"]:
            return f"95 % interval {self.quantities.interval(name, self.chosen['intervals'][name])}"
        return ""

    def _variable_row(self, path: str) -> QuantityRow:
        """Its note is the range that was searched."""
        variable = self.search["variables"][path]
        if "choices" in variable:
            note = ", ".join(variable["choices"][:_LISTED_CHOICES])
            if len(variable["choices"]) > _LISTED_CHOICES:
                note += ", …"
        else:
            note = self.quantities.interval(path, [variable["min"], variable["max"]])
            if is_at_bound(variable, self.chosen_values[path]):
                note += "; at a limit"
        return replace(self._row(path), note=note)

    def _constraint_row(self, text: str) -> ConstraintRow:
        """Its note has the intervals that decide it, and says where it is active."""
        notes = []
        for name in self.search["requirements"][text]:
            if name in self.chosen["intervals"]:
                ends = self.chosen["intervals"][name]
                interval = self.quantities.interval(name, ends, _CONSTRAINT_DIGITS)
                notes.append(f"95 % interval {interval}.")
        if self.recommended:
            notes.append(self._activity_note(text, text in self.recommended["binding"]))
        return ConstraintRow(
            text=text,
            starting=self._constraint_status(text, self.search["starting"]),
            chosen=self._constraint_status(text, self.chosen),
            note=" ".join(notes),
        )

    def _constraint_status(self, text: str, design: DesignSummary) -> ConstraintStatus:
        names = self.search["requirements"][text]
        values = [self.quantities.estimate(name, design, _CONSTRAINT_DIGITS) for name in names]
        is_known = all(design["values"][name] is not None for name in names)
        return ConstraintStatus(" and ".join(values), design["meets"][text], is_known)

    def _activity_note(self, text: str, is_active_here: bool) -> str:
        active_count = self.search["binding"].get(text, 0)
        front_size = self.search["front_size"]
        if front_size <= 1:
            return "Binds." if active_count else "Does not bind."
        if not active_count:
            return "Binds no design of the front."
        here = "this one too" if is_active_here else "not this one"
        return f"Binds {active_count} of the front's {front_size} designs, {here}."


def life_label(results: Results, name: str) -> Label | None:
    """The label of the built-in life, and None for any other quantity.

    A rotor fails with its weakest bucket, so this life is not the rotor's median.
    """
    if name != "life.cycles" or results.summary["model"]:
        return None
    part = "the disc" if results.designs["parts"]["disc"] else "one bucket"
    return Label(f"Median life of {part} in runs, without scatter", name)


def _digits_to_resolve(ends: Sequence[Stored]) -> int:
    """The significant digits, from 2 to 7, that show the width of a range to about a tenth."""
    low, high = map(number, ends)
    size_over_width = max(abs(low), abs(high)) / (high - low)
    digits = np.log10(size_over_width) + 2.3  # Two for the width, rounded up from 5 on.
    return int(np.clip(np.nan_to_num(digits), 2, 7))
