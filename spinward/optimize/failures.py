"""How a design that could not be evaluated is shown to an optimizer."""

import numpy as np

from spinward.arrays import Floats

# Worse than any design that could be solved, but finite: NaN can take over a whole front.
_FAILED_VIOLATION = 1e12


def penalize_failures(costs: Floats, violations: Floats) -> tuple[Floats, Floats]:
    """Make each design with a NaN or an infinite cost the least feasible, with finite numbers.

    Parameters
    ----------
    costs, violations
        (designs, objectives) and (designs,).

    Returns
    -------
    Both again. A failed design has costs of 0, and a greater violation than any other.
    """
    failed = ~np.isfinite(costs).all(axis=1) | np.isnan(violations)
    capped = np.minimum(violations, _FAILED_VIOLATION / 2)
    return np.where(failed[:, None], 0.0, costs), np.where(failed, _FAILED_VIOLATION, capped)
