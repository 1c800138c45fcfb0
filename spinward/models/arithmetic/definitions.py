"""Check the derived outputs of a study, and put them in the order of computation."""

import re
from collections.abc import Callable, Collection, Mapping
from graphlib import CycleError, TopologicalSorter

from spinward import units as u
from spinward.errors import InputError, under
from spinward.limits import MOST_DERIVED_OUTPUTS, MOST_DERIVED_STEPS, MOST_QUANTITY_CHARACTERS
from spinward.models.arithmetic.dimensions import can_be_written
from spinward.models.arithmetic.grammar import Expression, parse_expression
from spinward.models.arithmetic.terms import Term, check_expression
from spinward.models.arithmetic.tokens import FUNCTIONS, Scanner
from spinward.models.formula import Formula
from spinward.models.output import Output

_NAME = re.compile(r"[^\W\d]\w*(?:[.-]\w+)*")
# Words of expressions and conditions, and the columns that tables of results have beside outputs.
_RESERVED = (
    *(*FUNCTIONS, "pi", "least", "most", "and", "or", "mean", "std", "quantile", "probability"),
    *("case", "status", "reason", "meets", "misses", "feasible", "recommended"),
)


def check_names(texts: Mapping[str, str], taken: Mapping[str, str]) -> None:
    """Refuse too many derived outputs, or a name that one cannot have.

    `taken` says of each name that exists what it is, such as "an input".
    """
    if len(texts) > MOST_DERIVED_OUTPUTS:
        raise InputError(
            f"derived: found {len(texts):,} outputs; allowed: at most {MOST_DERIVED_OUTPUTS}."
        )
    for name in texts:
        if len(name) > MOST_QUANTITY_CHARACTERS or not _NAME.fullmatch(name):
            raise InputError(
                f"derived: found the name {u.quote(name)}; allowed: up to "
                f"{MOST_QUANTITY_CHARACTERS} letters, digits, underscores, hyphens and dots, with "
                "a letter first."
            )
        if name in taken:
            raise InputError(f"derived.{name}: is {taken[name]} already. Choose another name.")
        if name in _RESERVED or name.startswith("case."):
            raise InputError(f"derived.{name}: is a reserved name. Choose another.")


def parse_definitions(
    texts: Mapping[str, str], known: Collection[str], wanted: Collection[str]
) -> dict[str, Expression]:
    """The `wanted` expressions and those that they use, each after those that it uses.

    Parameters
    ----------
    texts
        Every expression, by the name that it defines.
    known
        The other names that they may use.
    """
    scanner = Scanner(dict.fromkeys([*known, *texts]))
    expressions: dict[str, Expression] = {}
    uses: dict[str, list[str]] = {}
    step_count = 0
    pending = list(wanted)
    while pending:
        name = pending.pop(0)
        if name in expressions:
            continue
        with under(f"derived.{name}"):
            expressions[name] = parse_expression(texts[name], scanner)
        step_count += len(expressions[name].steps)
        if step_count > MOST_DERIVED_STEPS:
            raise InputError(
                f"derived: is too long; allowed: at most {MOST_DERIVED_STEPS:,} numbers, names and "
                "operations in all of its expressions."
            )
        uses[name] = [used for used in expressions[name].names if used in texts]
        pending += uses[name]
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        first, *others = reversed(error.args[1])
        raise InputError(
            f"derived.{first}: is defined by itself, in a ring: {first} uses "
            f"{', which uses '.join(others)}."
        ) from None
    return {name: expressions[name] for name in order}


def check_definitions(
    expressions: Mapping[str, Expression], term_of: Callable[[str], Term]
) -> dict[str, Formula]:
    """Check the units of what `parse_definitions` gave. `term_of` knows every other name."""
    terms: dict[str, Term] = {}
    formulas = {}
    for name, expression in expressions.items():
        with under(f"derived.{name}"):
            for used in expression.names:
                if used not in terms:
                    terms[used] = term_of(used)
            term = check_expression(expression, terms)
            if not can_be_written(term.dimension):
                raise InputError(
                    f"has the unit {term.dimension.unit}, which no requirement can state. Divide "
                    'by a value of the same kind before the power, as in "(rotor.mass / 1 kg)^0.3".'
                )
        terms[name] = term
        output = Output(
            term.kind,
            name,
            higher_is_better=term.merit > 0,
            logarithmic=term.logarithmic,
            is_derived=True,
        )
        formulas[name] = Formula(expression.text, expression.steps, expression.names, output)
    return formulas
