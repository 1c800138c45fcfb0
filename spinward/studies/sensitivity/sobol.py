"""Sobol' indices and their bootstrap, in memory that does not grow with samples times resamples.

The estimators and the resamples are SALib's, so the results are too. SALib itself holds several
arrays with a value for each sample and resample, which are 800 MB each at 2²⁰ samples. Here each
estimator is a mean of terms, and a resample is a count of how often it has each sample.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from spinward.arrays import Floats, Ints, chunks
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.summary import Indices, Interaction

_RESAMPLES = 100
_VALUES_AT_ONCE = 2**21
# A variance below this share of the mean square is rounding.
_NO_VARIANCE = 1e-13


def sobol_indices(
    plan: SensitivityPlan, values: Floats, seed: int
) -> tuple[Indices, list[Interaction]]:
    """Shares of the variance (Sobol', 2001), by the estimators of Saltelli et al. (2010).

    Parameters
    ----------
    values
        The output at the points of `methods.point_chunks`, of shape (evaluations,).

    Returns
    -------
    The first-order and total indices, and with `second_order` those of each pair. Their 95 %
    intervals are by the bootstrap.
    """
    names = plan.group_names
    pairs = list(combinations(range(len(names)), 2)) if plan.second_order else []
    one, other = np.array(pairs, dtype=int).reshape(-1, 2).T
    means = _mean_terms(values.reshape(plan.samples, -1), len(names), one, other, seed)

    mean_square = means[:, 1:2]
    variance = mean_square - means[:, :1] ** 2
    variance[variance <= _NO_VARIANCE * mean_square] = np.inf
    first, total, closed = np.hsplit(means[:, 2:] / variance, [len(names), 2 * len(names)])
    second = closed - first[:, one] - first[:, other]

    indices = {}
    for position, name in enumerate(names):
        indices[name] = {
            "S1": float(first[0, position]) + 0.0,  # Adding 0 turns −0 to 0.
            "S1_conf": _half_width(first[1:, position]),
            "ST": float(total[0, position]),
            "ST_conf": _half_width(total[1:, position]),
        }
    interactions = [
        Interaction(
            input=names[left],
            other=names[right],
            S2=float(second[0, position]),
            S2_conf=_half_width(second[1:, position]),
        )
        for position, (left, right) in enumerate(pairs)
    ]
    return indices, interactions


def _half_width(resampled: Floats) -> float:
    return float(ndtri(0.975) * resampled.std(ddof=1))


def _mean_terms(table: Floats, group_count: int, one: Ints, other: Ints, seed: int) -> Floats:
    """The mean of each term, (1 + resamples, terms): over the sample, and then each resample."""
    sample_count = len(table)
    term_count = 2 + 2 * group_count + len(one)
    blocks = list(chunks(sample_count, max(_VALUES_AT_ONCE // (term_count + _RESAMPLES), 1)))
    # The squares of huge values would overflow, and the estimators need a centred output.
    scale = max(table.max(), -table.min())
    centre = sum((table[rows] / scale).sum() for rows in blocks) / table.size
    counts = _resample_counts(sample_count, seed)
    sums = np.zeros((1 + _RESAMPLES, term_count))
    for rows in blocks:
        terms = _terms(table[rows] / scale - centre, group_count, one, other)
        sums += counts[:, rows].astype(float) @ terms
    return sums / sample_count


def _terms(table: Floats, group_count: int, one: Ints, other: Ints) -> Floats:
    """For each sample: the output, its square, and the numerators of S1, ST and each closed pair.

    A row of the `table` has the output at A, at A with each group from B, for pairs at B with each
    group from A, and at B.
    """
    at_a = table[:, :1]
    at_ab = table[:, 1 : 1 + group_count]
    at_ba = table[:, 1 + group_count : -1]
    at_b = table[:, -1:]
    mean = (at_a + at_b) / 2
    square = (at_a**2 + at_b**2) / 2
    first = at_b * (at_ab - at_a)
    total = (at_a - at_ab) ** 2 / 2
    closed = at_ba[:, one] * at_ab[:, other] - at_a * at_b
    return np.hstack([mean, square, first, total, closed])


def _resample_counts(sample_count: int, seed: int) -> NDArray[np.uint8]:
    """How often each sample is taken, (1 + resamples, samples). The first row takes each once."""
    random = np.random.default_rng(seed)
    counts = np.zeros((1 + _RESAMPLES, sample_count), np.uint8)
    counts[0] = 1
    for rows in chunks(sample_count, _VALUES_AT_ONCE // _RESAMPLES):
        drawn = random.integers(sample_count, size=(rows.stop - rows.start, _RESAMPLES))
        for resample, samples in zip(counts[1:], drawn.T, strict=True):
            np.add.at(resample, samples, np.uint8(1))
    return counts
