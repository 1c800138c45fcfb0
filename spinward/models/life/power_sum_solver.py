"""The one equation that strain-life, the cyclic curve and relaxation all come to."""

import numpy as np

from spinward.arrays import Floats


def solve_power_sum(
    first: tuple[Floats, Floats], second: tuple[Floats, Floats], log_total: Floats
) -> Floats:
    """ln x, where a xᵖ + b xᵠ = total. Each term is given as (ln a, p), with p > 0.

    The sum's logarithm is convex in ln x, so Newton's method falls monotonically onto the root
    from the point where one term alone makes the total.
    """
    (log_a, p), (log_b, q) = first, second
    log_a, log_b = log_a - log_total, log_b - log_total
    root: Floats = np.minimum(-log_a / p, -log_b / q)
    # A term that is exactly 0 leaves the root infinite, and nothing to correct.
    open_ended = np.isinf(root)
    # Newton's error is at most the square of its step times this, which ends it a step sooner.
    bend = (p - q) ** 2 / (8 * np.minimum(p, q))
    enough = np.sqrt(1e-11 / np.maximum(bend, 1e-3)).clip(1e-7)
    for _ in range(50):
        # The sum is exp(base) × total. A first term that is too small to count is raised a little.
        other = log_b + q * root
        base = np.maximum(log_a + p * root, other - 40)
        ratio = np.exp(other - base)
        total = 1 + ratio
        step = (base + np.log(total)) * total / (p + q * ratio)
        step[open_ended] = 0
        root -= step
        if not (step > enough).any():
            return root
    return np.where(step > enough, np.nan, root)
