"""The rotor's retirement limit, from sampled lives."""

from typing import Any

import numpy as np
from scipy.stats import binom

from spinward.arrays import Floats
from spinward.studies.monte_carlo.run import describe
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.shell.sampling import SURE, upper_bound


def retirement(lives: Floats, plan: ShellPlan) -> dict[str, Any]:
    """The `limit` in whole runs that keeps the probability of failure, and the one `in_use`.

    The limit is a lower confidence bound of the quantile, so that sampling cannot flatter it.
    """
    ordered, count = np.sort(lives), len(lives)
    rank = int(binom.ppf(1 - SURE, count, plan.failure_probability))
    limit = float(np.floor(ordered[rank - 1])) if rank else 0.0
    # A rotor that is used at all makes one run.
    in_use = plan.retirement or max(limit, 1.0)
    early = (lives < in_use).sum()
    return {
        "failure_probability": plan.failure_probability,
        "quantile": ordered[int(np.ceil(plan.failure_probability * count - 1e-9)) - 1],
        "limit": limit,
        "in_use": in_use,
        "is_stated": plan.retirement is not None,
        "probability_in_use": early / count,
        "probability_in_use_upper": float(upper_bound(np.array(early), count)),
        "samples": count,
        "life": describe(lives, higher_is_better=True),
    }
