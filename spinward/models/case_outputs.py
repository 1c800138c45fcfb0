"""The outputs of a machine with cases: which cases each rests on, and how their values combine."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, UncheckedConstant, in_reading_order
from spinward.errors import InputError, suggest
from spinward.models.batch import Batch
from spinward.models.case_names import in_case, plain_name, split_case, split_extreme
from spinward.models.cases import about_cases
from spinward.models.machine import Machine
from spinward.models.output import Output

HasOutput = Callable[[Machine, str], bool]
"""Whether one case's machine has the parts that an output is about."""

# Equal values that are written in different units may differ by rounding.
_SAME = 1e-9


@dataclass(frozen=True)
class CaseOutput:
    """A name, as the `output` of some `cases`.

    Attributes
    ----------
    extreme
        "least" or "most". It is empty for one case's output, and for one that all must share.
    """

    output: str
    cases: tuple[str, ...]
    extreme: str = ""


def resolve(machine: Machine, name: str, has_output: HasOutput) -> CaseOutput:
    """What a name means. One that no case has gets the first case, whose error then says why."""
    extreme, inner = split_extreme(name)
    case, output = split_case(inner)
    if extreme and (case or "(" in inner or "," in inner):
        raise InputError(
            f'found "{name}"; {extreme}(…) takes the plain name of one output, and ranges over '
            f'the cases. A statistic goes outside it, as in "mean({extreme}(life.cycles))".'
        )
    if case and case not in machine.cases:
        raise InputError(f'"{case}" in "{name}" is no case. {suggest(case, machine.cases)}')
    if case:
        return CaseOutput(output, (case,))
    having = [each for each, own in machine.cases.items() if has_output(own, output)]
    return CaseOutput(output, tuple(having or list(machine.cases)[:1]), extreme)


def declare(name: str, meaning: CaseOutput, declarations: Sequence[Output]) -> Output:
    """The declaration of a name, from those of its output in each of its cases."""
    first = declarations[0]
    if any(each.kind.si != first.kind.si for each in declarations):
        raise InputError(f"{meaning.output} has different units in different cases.")
    scores = dict.fromkeys(score for each in declarations for score in each.scatter)
    blind_to = dict.fromkeys(path for each in declarations for path in each.blind_to)
    output = replace(first, needs=(), scatter=tuple(scores), blind_to=tuple(blind_to), causes=())
    if meaning.extreme:
        word = "lowest" if meaning.extreme == "least" else "highest"
        return replace(
            output,
            description=f"{first.description} ({word} case)",
            extreme_of=tuple(in_case(case, meaning.output) for case in meaning.cases),
        )
    case, _ = split_case(name)
    return replace(output, description=f"{first.description}, case {case}") if case else output


def combine(batch: Batch, meaning: CaseOutput, columns: Sequence[Floats]) -> Floats:
    """One value for each design, (designs,), from those of its cases. It is NaN if any is.

    A design fails where its cases disagree on an output that is named without `least` or `most`.
    """
    if len(columns) == 1:
        return columns[0]
    if meaning.extreme:
        return reduce(np.minimum if meaning.extreme == "least" else np.maximum, columns)
    differs = cases_differ(columns)
    batch.fail(differs, differing_text(meaning))
    return np.where(differs, np.nan, reduce(np.minimum, columns))


def cases_differ(columns: Sequence[Floats]) -> Bools:
    """Where the cases that have a value do not all have the same, (designs,)."""
    least = reduce(np.fmin, columns)
    most = reduce(np.fmax, columns)
    return ~np.isclose(least, most, rtol=_SAME, atol=0, equal_nan=True)


def differing_text(meaning: CaseOutput) -> str:
    """That a plain name will not do, and what to write."""
    output = meaning.output
    return (
        f"{output} differs between the cases. Write least({output}) for a lower limit on all of "
        f"them, most({output}) for an upper one, or {in_case(meaning.cases[0], output)} for one."
    )


def merge_caveats(by_case: Mapping[str, Sequence[Caveat]]) -> list[Caveat]:
    """The warnings of all cases, each once, and each naming the cases that it is about."""
    cases_by_text: dict[str, list[str]] = {}
    for case, caveats in by_case.items():
        for text in dict.fromkeys(caveat.text for caveat in caveats):
            cases_by_text.setdefault(text, []).append(case)
    merged = []
    for case, caveats in by_case.items():
        for caveat in caveats:
            names = [in_case(case, plain_name(name)) for name in caveat.outputs]
            named = caveat.prefixed(about_cases(cases_by_text[caveat.text]))
            named = replace(named, constants=_constants_of_case(caveat, case, by_case))
            merged.append(named.bearing_on([*caveat.outputs, *names]) if case else named)
    return in_reading_order(merged)


def _constants_of_case(
    caveat: Caveat, case: str, by_case: Mapping[str, Sequence[Caveat]]
) -> tuple[UncheckedConstant, ...]:
    """A warning's constants. One that not all cases share names its case."""
    constants = []
    for constant in caveat.constants:
        is_shared = all(
            any(constant in other.constants for other in others) for others in by_case.values()
        )
        subject = constant.subject if is_shared else about_cases([case]) + constant.subject
        constants.append(replace(constant, subject=subject))
    return tuple(constants)
