"""The values of derived outputs for a batch. A step without a value fails its design."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.models.batch import Batch
from spinward.models.formula import Formula, Step, with_all_used

_OF_ONE: dict[str, Callable[[Floats], Floats]] = {
    "negate": np.negative,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "log10": np.log10,
}
_OF_SEVERAL: dict[str, Callable[[Floats, Floats], Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "min": np.minimum,
    "max": np.maximum,
}


@dataclass(frozen=True)
class Fault:
    """The `designs` for which a step has no value, (designs or 1,), and `what` it does to them."""

    designs: Bools
    what: str


def compute_derived(
    batch: Batch, names: Sequence[str], underlying: Mapping[str, Floats]
) -> dict[str, Floats]:
    """Compute outputs, of which some are derived.

    Parameters
    ----------
    batch
        The designs. It learns which of them fail, and why.
    names
        The outputs.
    underlying
        The values of their `underlying_names`, in SI, each (designs or 1,).

    Returns
    -------
    Each of the `names` in SI, (designs or 1,). It is NaN wherever anything that it uses is.
    """
    formulas = batch.machine.formulas
    wanted = set(with_all_used(formulas, names))
    values = dict(underlying)
    for name, formula in formulas.items():
        if name in wanted and name not in values:
            values[name] = _value(batch, name, formula, values)
    return {name: values[name] for name in names}


def _value(batch: Batch, name: str, formula: Formula, values: Mapping[str, Floats]) -> Floats:
    stack: list[Floats] = []
    for step in formula.steps:
        if step.operation == "name":
            stack.append(np.asarray(values[step.text], dtype=float))
        elif step.operation == "number":
            stack.append(np.array([step.value]))
        else:
            result, faults = apply_step(step, stack[-step.operands :])
            stack[-step.operands :] = [result]
            for fault in faults:
                batch.fail(
                    fault.designs, f"{name} has no value: {u.quote(step.text)} {fault.what}."
                )
    return stack[0]


def apply_step(step: Step, operands: Sequence[Floats]) -> tuple[Floats, list[Fault]]:
    """The result of an operation, with NaN for each fault, so that no later step can hide one.

    An operand may be unbounded, as a life is that never ends. The result then may be too.
    """
    operation = step.operation
    with np.errstate(all="ignore"):
        if operation in _OF_ONE:
            result = _OF_ONE[operation](operands[0])
        else:
            result = reduce(_OF_SEVERAL[operation], operands)
    if operation == "^":
        # NumPy takes NaN to the power of 0, and 1 to the power of NaN, for 1.
        is_unknown = np.isnan(operands[0]) | np.isnan(operands[1])
        if is_unknown.any():
            result = np.where(is_unknown, np.nan, result)
    if np.isfinite(result).all():
        return result, []
    faults = _faults(operation, operands, result)
    for fault in faults:
        result = np.where(fault.designs, np.nan, result)
    return result, faults


def _faults(operation: str, operands: Sequence[Floats], result: Floats) -> list[Fault]:
    """The most telling first. An operand that is NaN has its reason already."""
    first = operands[0]
    last = operands[-1]
    faults = []
    if operation == "/":
        faults.append(Fault(last == 0, "divides by zero"))
    elif operation == "sqrt":
        faults.append(Fault(first < 0, "takes the root of a negative number"))
    elif operation == "log10":
        faults.append(Fault(first <= 0, "takes the logarithm of zero or less"))
    elif operation == "^":
        faults.append(Fault((first == 0) & (last < 0), "divides by zero"))
        is_root = (first < 0) & (np.floor(last) < last)
        faults.append(Fault(is_root, "takes a root of a negative number"))
    are_finite = reduce(np.logical_and, map(np.isfinite, operands))
    are_known = ~reduce(np.logical_or, map(np.isnan, operands))
    faults.append(Fault(are_finite & np.isinf(result), "is too large to compute"))
    faults.append(Fault(are_known & np.isnan(result), "is undefined for an unbounded value"))
    return [fault for fault in faults if fault.designs.any()]
