"""The `[[correlation]]` tables, which join a study's uncertain inputs by a Gaussian copula."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from spinward.errors import InputError, suggest, under
from spinward.studies.problem.schema import CorrelationTable
from spinward.studies.uncertainty.distributions import Distribution
from spinward.studies.uncertainty.joint_distribution import Scatter


def joint_distribution(
    inputs: Mapping[str, Distribution], tables: Sequence[CorrelationTable]
) -> Scatter:
    """The uncertain inputs together. Every pair of a table's inputs gets its coefficient."""
    coefficients: dict[tuple[str, str], float] = {}
    for number, table in enumerate(tables, start=1):
        with under(f"correlation.{number}"):
            for path in table.inputs:
                if path not in inputs:
                    raise InputError(f'"{path}" is not in [uncertain]. {suggest(path, inputs)}')
            coefficient = _coefficient(table)
            for one, other in combinations(sorted(table.inputs), 2):
                if one == other or (one, other) in coefficients:
                    raise InputError(f'"{one}" and "{other}" are paired twice.')
                coefficients[one, other] = coefficient
    scatter = Scatter(inputs, {pair: value for pair, value in coefficients.items() if value})
    try:
        # Only a positive definite matrix has a Cholesky factor.
        _ = scatter.factor
    except np.linalg.LinAlgError:
        raise InputError(
            "correlation: no inputs can have all these coefficients at once. Two that both go "
            "with a third must also go with each other."
        ) from None
    return scatter


def _coefficient(table: CorrelationTable) -> float:
    """The normal scores' correlation. From Spearman's ρ, its closed form is 2 sin(π ρ / 6)."""
    if table.coefficient is not None and table.rank is None:
        return table.coefficient
    if table.rank is not None and table.coefficient is None:
        return 2 * math.sin(math.pi * table.rank / 6)
    raise InputError("takes one of coefficient and rank.")
