"""What a machine records of a study's derived outputs. `arithmetic` reads and computes them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from spinward.models.output import Output


@dataclass(frozen=True)
class Step:
    """One step of an expression in postfix order. It takes operands off a stack, and adds a value.

    Attributes
    ----------
    operation
        "number", "name", "negate", one of + - * / ^, or the name of a function.
    text
        The part of the expression whose value it gives. For a "name", that name.
    operands
        How many values it takes.
    value
        Of a "number", in SI.
    """

    operation: str
    text: str
    operands: int = 0
    value: float = 0.0


@dataclass(frozen=True)
class Formula:
    """A derived output whose units have been checked.

    Attributes
    ----------
    text
        The expression as its author wrote it.
    steps
        How to compute it.
    uses
        The names in it, each once.
    output
        Its declaration, without what it inherits from the outputs that it uses.
    """

    text: str
    steps: tuple[Step, ...]
    uses: tuple[str, ...]
    output: Output


Formulas = Mapping[str, Formula]
"""Derived outputs by name. Each stands after those that it uses."""


def with_all_used(formulas: Formulas, names: Iterable[str]) -> list[str]:
    """The names, and then all that they use, directly or through other derived outputs."""
    found = dict.fromkeys(names)
    for name in reversed(list(formulas)):
        if name in found:
            found |= dict.fromkeys(formulas[name].uses)
    return list(found)


def underlying_names(formulas: Formulas, names: Iterable[str]) -> list[str]:
    """The inputs and the models' own outputs from which these outputs are computed."""
    return [name for name in with_all_used(formulas, names) if name not in formulas]
