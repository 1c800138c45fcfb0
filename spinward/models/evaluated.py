"""What the models give: the outputs of a batch, and the analysis of one design."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Texts
from spinward.caveats import Caveat, texts_of
from spinward.models.model import Output, Remark


@dataclass(frozen=True)
class Evaluation:
    """Outputs for a batch. A value that could not be computed is NaN, and its row has a reason.

    Attributes
    ----------
    values
        Each output in SI, by name, (designs,).
    failed
        Which designs failed, (designs,).
    reasons
        Why each failed, (designs,). Empty for the others.
    """

    values: dict[str, Floats]
    failed: Bools
    reasons: Texts

    @property
    def columns(self) -> dict[str, Floats | Texts]:
        """The outputs, then `status` and `reason`, as a table has them."""
        status = np.array(["ok", "failed"], dtype=object)[self.failed.astype(int)]
        return {**self.values, "status": status, "reason": self.reasons}

    def take(self, rows: slice) -> "Evaluation":
        """The results of the designs in these `rows`."""
        values = {name: column[rows] for name, column in self.values.items()}
        return Evaluation(values, self.failed[rows], self.reasons[rows])

    def failures(self, rows: str) -> str:
        """In words: how many of the `rows`, such as "samples", failed, and why the first did."""
        first = self.reasons[self.failed][0]
        return f"{self.failed.sum()} of {len(self.failed)} {rows} failed. The first: {first}"


@dataclass(frozen=True)
class Analysis:
    """Every available output of one design, and what a reader must know about them.

    Attributes
    ----------
    values
        Each output in SI, by name. NaN where it failed.
    outputs
        Their declarations.
    remarks
        The models' assumptions and warnings as text, in the order of the models.
    reason
        Why an output failed. Empty unless one did.
    caveats
        The warnings with their codes, in reading order.
    """

    values: dict[str, float]
    outputs: dict[str, Output]
    remarks: list[Remark]
    reason: str
    caveats: list[Caveat]

    @property
    def warnings(self) -> list[str]:
        """The sentences of the `caveats`."""
        return texts_of(self.caveats)
