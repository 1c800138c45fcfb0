"""A stored sweep, with the words for its designs, its columns and its requirements."""

import re
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from spinward.arrays import Ints
from spinward.reports import formatting
from spinward.reports.components import Label
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.sweep.held_rows import rows_by_priority
from spinward.studies.storage.results import Results
from spinward.studies.sweep.stored import StoredSweep
from spinward.studies.sweep.summary import RankedDesign
from spinward.studies.sweep.survey import take_rows

_LONGEST_NAME = 40


class SweepView:
    """What every part of the report reads. A large table is gone through only on demand."""

    def __init__(self, results: Results, quantities: Quantities) -> None:
        self.stored = StoredSweep(results)
        self.summary = self.stored.summary
        self.findings = self.stored.findings
        self.quantities = quantities
        self.requirements = list(self.summary["missed"])
        self.objectives = [objective["name"] for objective in self.findings["objectives"]]
        self.best = self.findings["best"][0] if self.findings["best"] else None
        self.best_title = "Best" if self.summary["meeting"] else "Nearest miss"

    @cached_property
    def places(self) -> Ints:
        """Each design's place from 0: the best first, then the nearest misses, then the failed."""
        # A stored table may differ in its last bits, which must not upset a tie.
        best_rows = np.array([design["row"] for design in self.findings["best"]], dtype=np.intp)
        order = self.stored.survey.order
        order = np.concatenate([best_rows, order[~np.isin(order, best_rows)]])
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        return places

    @cached_property
    def held(self) -> pd.DataFrame:
        """The designs that a page may hold, indexed by row. Those to leave out first come last."""
        rows = rows_by_priority(self.stored, self.places)
        return take_rows(self.stored.pieces(), rows).loc[rows]

    @property
    def main_outputs(self) -> list[str]:
        """All outputs, with the objectives first."""
        return list(dict.fromkeys([*self.objectives, *self.summary["outputs"]]))

    @property
    def stopping_requirements(self) -> list[str]:
        """Those that some design misses, the most missed first."""
        missed = self.summary["missed"]
        return sorted((text for text in missed if missed[text]), key=lambda text: -missed[text])

    def label(self, name: str) -> Label:
        """The words for a column. A user's own keeps its heading."""
        if name in self.summary["extra_columns"]:
            return Label(name)
        return self.quantities.label(name)

    def requirement(self, text: str) -> Label:
        """A requirement in plain words, with the study's own text on hover."""
        words = {">=": "≥", "<=": "≤"}
        words |= {name: self.label(name) for name in self.summary["outputs"]}
        names = "|".join(map(re.escape, sorted(self.summary["outputs"], key=len, reverse=True)))
        # A name follows no number, so that an output "m" is not found in "2 m".
        pattern = rf"(?<![\w.])(?<!\d )(?:{names})(?![\w.])|[<>]="
        return Label(re.sub(pattern, lambda found: words[found[0]], text), text)

    def value(self, design: RankedDesign, name: str) -> str:
        """An input or an output of one of the best designs, with its unit."""
        value = design["values"][name]
        if name in self.summary["inputs"]:
            return self.quantities.text(name, value, 6)
        return self.quantities.estimate(name, design)

    def title(self, row: int, name: str = "") -> str:
        """Such as "A-7 (design 12)". Designs count from 1, as the rows of sweep.csv do."""
        if name:
            return f"{shortened(name, _LONGEST_NAME)} (design {row + 1:,})"
        return f"design {row + 1:,}"

    def name(self, row: int) -> str:
        """The user's name for a design that is held, or else an empty text."""
        column = self.findings["name_column"]
        return str(self.held.at[row, column]).strip() if column and row in self.held.index else ""

    def titles(self, designs: pd.DataFrame) -> list[str]:
        """The title of each of some designs that are indexed by row, to stand alone."""
        column = self.findings["name_column"]
        names = designs[column].tolist() if column else [""] * len(designs)
        return [self.heading(row, name) for row, name in zip(designs.index, names, strict=True)]

    def heading(self, row: int, name: str = "") -> str:
        """A design's title outside a sentence."""
        return Label(self.title(row, name) if name else f"Design {row + 1:,}")


_VIEWS: WeakKeyDictionary[Results, SweepView] = WeakKeyDictionary()


def sweep_view(context: ReportContext) -> SweepView:
    """One view for the first screen and the section, so that the table is surveyed once."""
    results = context.results
    if results not in _VIEWS:
        _VIEWS[results] = SweepView(results, context.quantities)
    return _VIEWS[results]


def shortened(text: str, length: int) -> str:
    """A text on one line. One that is too long loses its middle, since its ends tell it apart."""
    return formatting.shortened(" ".join(text.split()), length)


def in_sentence(label: Label) -> str:
    """A label without its capital, unless it starts with an abbreviation or a user's name."""
    first_word = label.partition(" ")[0]
    is_plain_word = first_word.isalpha() and first_word.istitle() and len(first_word) > 1
    if is_plain_word and first_word not in label.path:
        return label[0].lower() + label[1:]
    return str(label)


def counted(count: int, noun: str) -> str:
    """Such as "1 design" or "1,200 designs"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
