"""`[derived]` in a study with cases.

An expression of plain names is computed in each case that has them, like any other output. One
that uses `least`, `most` or `case.NAME` is computed once, from the results of the cases.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from spinward.errors import InputError, under
from spinward.models.arithmetic.definitions import check_definitions, check_names, parse_definitions
from spinward.models.arithmetic.terms import Term, term_of_output
from spinward.models.batch import Batch
from spinward.models.case_names import in_case, plain_name
from spinward.models.cases import with_cases
from spinward.models.evaluation import CASES, declared_outputs, find_outputs
from spinward.models.machine import Machine
from spinward.studies.study_file.derived_outputs import with_derived_outputs


def with_derived_outputs_of_cases(
    machine: Machine, texts: Mapping[str, str], variables: Collection[str]
) -> Machine:
    """The machine that stands for the cases, and each of theirs, with a study's `formulas`."""
    if not texts:
        return machine
    bare = {case: replace(own, formulas={}) for case, own in machine.cases.items()}
    taken = dict.fromkeys(variables, "a design variable")
    known = []
    for case, own in bare.items():
        outputs = declared_outputs(own)
        taken |= dict.fromkeys(own.inputs, "an input") | dict.fromkeys(outputs, "an output")
        for name in (*outputs, *own.inputs, *texts):
            known += [name, in_case(case, name)]
    check_names(texts, taken)
    expressions = parse_definitions(texts, known, texts)

    # For each expression of plain names, the outputs and inputs on which it rests.
    underlying: dict[str, set[str]] = {}
    over_cases = {}
    for name, expression in expressions.items():
        if any(used != plain_name(used) or used in over_cases for used in expression.names):
            over_cases[name] = expression
        else:
            underlying[name] = set().union(*(underlying.get(u, {u}) for u in expression.names))

    cases = {}
    for case, own in bare.items():
        names = [
            name
            for name, rests_on in underlying.items()
            if all(CASES.has_output(own, each) for each in rests_on)
        ]
        cases[case] = with_derived_outputs(own, texts, variables, only=names)
    for name, rests_on in underlying.items():
        if not any(name in own.formulas for own in cases.values()):
            raise InputError(
                f"derived.{name}: no case has all of {', '.join(sorted(rests_on))}. To combine the "
                "outputs of different cases, write case.NAME.OUTPUT."
            )
    for name, expression in over_cases.items():
        for used in expression.names:
            if used != plain_name(used) and plain_name(used) in over_cases:
                with under(f"derived.{name}"):
                    raise InputError(f"{plain_name(used)} is of all cases already. Name it alone.")
    machine = with_cases(machine, cases)
    return replace(machine, formulas=check_definitions(over_cases, partial(_term_of, machine)))


def _term_of(machine: Machine, name: str) -> Term:
    term = term_of_output(find_outputs(Batch(machine, {}), [name])[name])
    return replace(term, merit=0) if plain_name(name) in machine.inputs else term
