"""One row of the benchmark, and what it means: a goal met or missed, a slowdown, a wrong answer."""

from dataclasses import dataclass

AGREEMENT = 1e-3
"""The most by which two answers may differ, as a share."""


@dataclass(frozen=True)
class Goal:
    """What a row aims at, and where it has really become slower.

    Attributes
    ----------
    target
        The aim. Missing it is printed, and fails nothing.
    limit
        Beyond this, the row is a slowdown. It is never stricter than the target.
    lower_is_better
        For a cost, such as a time or a memory. Otherwise the value is a speed-up.
    """

    target: float
    limit: float
    lower_is_better: bool = False

    def reaches(self, value: float, level: float) -> bool:
        """Whether a value is as good as the `level`, or better. NaN never is."""
        return value <= level if self.lower_is_better else value >= level


@dataclass(frozen=True)
class Row:
    """A measured `value` against its `goal`, and the `difference` between the two answers."""

    work: str
    detail: str
    value: float
    goal: Goal
    difference: float = 0.0

    @property
    def verdict(self) -> str:
        """The worst that is true of it: "WRONG", "SLOWER", "missed" or "ok"."""
        if not self.difference <= AGREEMENT:
            return "WRONG"
        if not self.goal.reaches(self.value, self.goal.limit):
            return "SLOWER"
        if not self.goal.reaches(self.value, self.goal.target):
            return "missed"
        return "ok"

    @property
    def fails(self) -> bool:
        """Whether it makes the benchmark fail."""
        return self.verdict in ("WRONG", "SLOWER")

    def __str__(self) -> str:
        bound = "at most" if self.goal.lower_is_better else "at least"
        goal = f"goal {bound} {self.goal.target:,g}, limit {self.goal.limit:,.4g}"
        text = f"{self.verdict:6} {self.work}: {self.value:,.2f} ({goal}). {self.detail}"
        if self.difference:
            text += f"; answers differ by {self.difference:.0e}"
        return text
