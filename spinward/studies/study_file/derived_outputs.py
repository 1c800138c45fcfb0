"""A study's `[derived]`: outputs that are defined by arithmetic over the machine's."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from spinward.errors import under
from spinward.models.arithmetic.definitions import check_definitions, check_names, parse_definitions
from spinward.models.arithmetic.terms import Term, term_of_output
from spinward.models.evaluation import declared_outputs, find_declarations
from spinward.models.machine import Machine
from spinward.studies.problem.study import Study


def with_derived_outputs(
    machine: Machine,
    texts: Mapping[str, str],
    variables: Collection[str],
    only: Collection[str] | None = None,
) -> Machine:
    """The machine with the `formulas` of a study.

    Parameters
    ----------
    texts
        Each expression, by the name that it defines.
    variables
        The names of the design variables, which a derived output may not take.
    only
        The derived outputs to define, with those that they use. By default, all.
    """
    if not texts:
        return machine
    machine = replace(machine, formulas={})
    outputs = declared_outputs(machine)
    taken = dict.fromkeys(variables, "a design variable")
    taken |= dict.fromkeys([*machine.inputs, *machine.choices, *machine.derived], "an input")
    taken |= dict.fromkeys(outputs, "an output")
    check_names(texts, taken)
    known = [*outputs, *machine.inputs]
    expressions = parse_definitions(texts, known, texts if only is None else only)
    return replace(machine, formulas=check_definitions(expressions, partial(_term_of, machine)))


def check_derived_outputs(study: Study) -> None:
    """Refuse a derived output for which the machine lacks a table or a value."""
    for name in study.machine.formulas:
        with under(f"derived.{name}"):
            study.lookup(name)


def _term_of(machine: Machine, name: str) -> Term:
    term = term_of_output(find_declarations(machine, [name])[name])
    return replace(term, merit=0) if name in machine.inputs else term
