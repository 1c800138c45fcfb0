"""How a model declares one of its results: the unit, what it needs, and how studies treat it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from spinward.units import Kind

# In `Output.needs`: the table of what carries the samples, of either kind.
CARRIER = "bucket|disc"
# The kind of an output that is 1 or 0, and so never near a limit.
YES_OR_NO = Kind("yes or no", "", "")


@dataclass(frozen=True)
class Score:
    """An input that carries scatter of life into an output, as a standard normal score.

    Attributes
    ----------
    path
        The input's dotted path.
    count
        The input that says how many parts draw one score each, where the weakest counts.
    fitted
        Whether it stands for the uncertainty of a fit, and not for a difference between parts.
    meaning
        What a report says that it stands for, if that is no part's life and no life law.
    """

    path: str
    count: str = ""
    fitted: bool = False
    meaning: str = ""


@dataclass(frozen=True)
class Output:
    """One named result of a model.

    Attributes
    ----------
    kind
        Its kind of quantity, which sets the unit.
    description
        A few words for tables and figures.
    needs
        The optional tables and inputs without which it cannot be computed. "a|b" is either table.
    higher_is_better
        Says which end is the unfavourable one, where failed samples are ranked.
    logarithmic
        It spans decades, so it is plotted and analysed on a log scale.
    scatter
        The inputs that carry the material's own scatter into it.
    blind_to
        Inputs that would move it in a real machine, but that its model does not see.
    causes
        The lives of which it is the shortest.
    optional
        Few files have what it needs, so its absence is no surprise.
    extreme_of
        For `least(…)` or `most(…)` of a study's cases, the output of each of them.
    is_derived
        A study defines it by arithmetic, so its size says nothing of runs or seconds.
    """

    kind: Kind
    description: str
    needs: tuple[str, ...] = ()
    higher_is_better: bool = False
    logarithmic: bool = False
    scatter: tuple[Score, ...] = ()
    blind_to: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    optional: bool = False
    extreme_of: tuple[str, ...] = ()
    is_derived: bool = False

    def resting_on(self, others: Iterable["Output"]) -> "Output":
        """With the needs, the scatter and the blind spots of the outputs that it follows from."""
        needs = dict.fromkeys(self.needs)
        scatter = dict.fromkeys(self.scatter)
        blind_to = dict.fromkeys(self.blind_to)
        for other in others:
            needs |= dict.fromkeys(other.needs)
            scatter |= dict.fromkeys(other.scatter)
            blind_to |= dict.fromkeys(other.blind_to)
        return replace(self, needs=tuple(needs), scatter=tuple(scatter), blind_to=tuple(blind_to))
