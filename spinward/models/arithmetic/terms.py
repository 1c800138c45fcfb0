"""What is known of a part of an expression before any design is evaluated: its unit, mainly."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from spinward import units as u
from spinward.errors import InputError
from spinward.models.arithmetic.compute import apply_step
from spinward.models.arithmetic.dimensions import (
    PLAIN,
    Dimension,
    dimension_of,
    exact,
    kind_with,
    product_dimension,
)
from spinward.models.arithmetic.grammar import Expression
from spinward.models.formula import Step
from spinward.models.output import YES_OR_NO, Output

# No unit that a requirement can state comes back from a higher power.
_HIGHEST_POWER_OF_A_UNIT = 100


@dataclass(frozen=True)
class Term:
    """A part of an expression.

    Attributes
    ----------
    dimension, kind
        Its dimension, and the unit in which it would be shown.
    constant
        Its value in SI, if it holds no name.
    merit
        1 if more of it is better, -1 if less is, and 0 if the outputs in it do not say.
    logarithmic
        Whether it spans decades, as a life does.
    """

    dimension: Dimension
    kind: u.Kind
    constant: float | None = None
    merit: int = 0
    logarithmic: bool = False


def term_of_output(output: Output) -> Term:
    """The term that the name of an output stands for."""
    kind = u.NUMBER if output.kind == YES_OR_NO else output.kind
    merit = 1 if output.higher_is_better else -1
    return Term(dimension_of(kind.si), kind, merit=merit, logarithmic=output.logarithmic)


def check_expression(expression: Expression, named: Mapping[str, Term]) -> Term:
    """The whole expression as a term, given those of its names.

    Raises
    ------
    InputError
        If units do not agree, or a part without names has no finite value.
    """
    stack: list[Term] = []
    for step in expression.steps:
        if step.operation == "name":
            stack.append(named[step.text])
        elif step.operation == "number":
            dimension = expression.dimensions[step.text]
            stack.append(Term(dimension, kind_with(dimension), step.value))
        else:
            operands = stack[-step.operands :]
            constant = _constant(step, operands)
            stack[-step.operands :] = [replace(_result(step, operands), constant=constant)]
    return stack[0]


def _constant(step: Step, operands: Sequence[Term]) -> float | None:
    if any(operand.constant is None for operand in operands):
        return None
    values, faults = apply_step(step, [np.array([operand.constant]) for operand in operands])
    if faults:
        raise InputError(f"{u.quote(step.text)} {faults[0].what}.")
    return float(values[0])


def _result(step: Step, operands: Sequence[Term]) -> Term:
    first = operands[0]
    if step.operation in ("+", "-", "min", "max"):
        return _of_like_terms(step, operands)
    if step.operation in ("*", "/"):
        return _product(step, first, operands[1])
    if step.operation == "^":
        return _power(step, first, operands[1])
    if step.operation == "sqrt":
        return _power(step, first, Term(PLAIN, u.NUMBER, 0.5))
    if step.operation == "negate":
        return replace(first, merit=-first.merit, logarithmic=False)
    if step.operation == "abs":
        return first
    _require_plain(step, first, "log10 takes a plain number")
    return Term(PLAIN, u.NUMBER, merit=first.merit)


def _of_like_terms(step: Step, operands: Sequence[Term]) -> Term:
    """A sum, a difference, or the least or greatest. As in a file, 0 needs no unit."""
    with_units = [term for term in operands if term.constant != 0 or term.dimension != PLAIN]
    varying = [term for term in operands if term.constant is None]
    leader = (varying or with_units or operands)[0]
    for term in with_units:
        if not leader.dimension.agrees_with(term.dimension):
            message = (
                f"{u.quote(step.text)} mixes {_described(leader)} with {_described(term)}, whose "
                "units do not agree."
            )
            if leader.dimension.without_angle() == term.dimension.without_angle():
                message += ' Multiply or divide one of them by "1 rad" or "1 turn".'
            elif term.constant is not None and term.dimension == PLAIN:
                message += (
                    f' Give the number a unit, as in "{term.constant:g} {leader.kind.shown}".'
                )
            raise InputError(message)
    merits = [term.merit for term in operands]
    if step.operation == "-":
        merits[1] = -merits[1]
    is_logarithmic = bool(varying) and all(term.logarithmic for term in varying)
    return replace(
        leader, merit=_joint_merit(merits), logarithmic=is_logarithmic and step.operation != "-"
    )


def _product(step: Step, left: Term, right: Term) -> Term:
    exponent = 1 if step.operation == "*" else -1
    dimension = product_dimension(left.dimension, right.dimension.to_power(Fraction(exponent)))
    if dimension != PLAIN and right.dimension == PLAIN:
        kind = left.kind
    elif dimension != PLAIN and left.dimension == PLAIN and exponent == 1:
        kind = right.kind
    else:
        kind = kind_with(dimension, [left.kind, right.kind])
    sign = _sign(left) * _sign(right)
    merit = sign * _joint_merit([left.merit, exponent * right.merit])
    # The ratio of two lives, or a life in a denominator, still spans decades.
    is_logarithmic = sign > 0 and (left.logarithmic or right.logarithmic)
    return Term(dimension, kind, merit=merit, logarithmic=is_logarithmic)


def _power(step: Step, base: Term, exponent: Term) -> Term:
    _require_plain(step, exponent, "an exponent is a plain number")
    if exponent.constant is None:
        _require_plain(step, base, "an exponent that varies needs a plain number under it")
        is_growing = base.constant is not None and base.constant > 1
        return Term(PLAIN, u.NUMBER, merit=exponent.merit if is_growing else 0)
    dimension = base.dimension.to_power(exact(exponent.constant))
    if any(abs(power) > _HIGHEST_POWER_OF_A_UNIT for _, power in dimension.powers):
        raise InputError(
            f"{u.quote(step.text)} raises a unit too high; allowed: at most to the power of "
            f"{_HIGHEST_POWER_OF_A_UNIT}."
        )
    merit = base.merit * _sign(exponent)
    return Term(dimension, kind_with(dimension), merit=merit, logarithmic=base.logarithmic)


def _require_plain(step: Step, term: Term, rule: str) -> None:
    if term.dimension != PLAIN:
        raise InputError(
            f"{u.quote(step.text)} has {_described(term)}, but {rule}. Divide it by a value of "
            f'its kind first, such as "1 {term.kind.shown}".'
        )


def _sign(term: Term) -> int:
    """That of a constant. Whatever varies is taken to be positive."""
    return 1 if term.constant is None else int(math.copysign(1, term.constant))


def _joint_merit(merits: Sequence[int]) -> int:
    stated = set(merits) - {0}
    return stated.pop() if len(stated) == 1 else 0


def _described(term: Term) -> str:
    if term.dimension == PLAIN:
        return "a plain number"
    article = "an" if term.kind.name[0] in "aeiou" else "a"
    return f"{article} {term.kind.name} in {term.kind.si}"
