"""The rotor's retirement limit, from sampled lives."""

import numpy as np
from scipy.stats import binom

from spinward.arrays import Floats
from spinward.studies.monte_carlo.sample_statistics import describe_sample
from spinward.studies.shell.sampling import BOUND_CONFIDENCE, probability_upper_bound
from spinward.studies.shell.summary import Retirement

# So that rounding does not lift a whole rank to the next.
_RANK_TOLERANCE = 1e-9


def assess_retirement(
    lives: Floats, failure_probability: float, stated_retirement: float | None
) -> Retirement:
    """Find the retirement limit, and the share of rotors that fail before the limit in use.

    Parameters
    ----------
    lives
        Independent samples of the rotor's life, in runs, (samples,).
    failure_probability
        The share of rotors that may fail before they are retired.
    stated_retirement
        The runs after which the user retires the rotor, or None to use the limit that is found.
    """
    samples = len(lives)
    sorted_lives = np.sort(lives)
    quantile_rank = int(np.ceil(failure_probability * samples - _RANK_TOLERANCE))
    limit = retirement_limit(sorted_lives, failure_probability)
    # A rotor that is used at all makes one run.
    in_use = stated_retirement or max(limit, 1.0)
    early_failures = (lives < in_use).sum()
    return Retirement(
        failure_probability=failure_probability,
        quantile=float(sorted_lives[quantile_rank - 1]),
        limit=limit,
        in_use=in_use,
        is_stated=stated_retirement is not None,
        probability_in_use=float(early_failures / samples),
        probability_in_use_upper=float(probability_upper_bound(np.array(early_failures), samples)),
        samples=samples,
        life=describe_sample(lives, higher_is_better=True),
    )


def retirement_limit(sorted_lives: Floats, failure_probability: float) -> float:
    """The lower 95 % confidence bound of a quantile of life, so that sampling cannot flatter it.

    Closed form: whatever the distribution, the number of the n samples below the true quantile at
    p is Binomial(n, p). The bound is the life whose rank is the 5 % quantile of that number.

    Parameters
    ----------
    sorted_lives
        Independent samples in rising order, in runs, (n,).
    failure_probability
        The probability p.

    Returns
    -------
    The limit in whole runs. It is 0 if there are too few samples to bound the quantile.
    """
    rank = int(binom.ppf(1 - BOUND_CONFIDENCE, len(sorted_lives), failure_probability))
    if rank == 0:
        return 0.0
    return float(np.floor(sorted_lives[rank - 1]))
