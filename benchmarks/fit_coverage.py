"""How often the 95 % interval of a fitted B1 life misses the true one, in simulated tests."""

import numpy as np
from scipy import stats

from spinward import SpinwardError
from spinward.studies.fitting.life import censored_regression, confidence_bounds

TRIALS = 1000
# The number of specimens, their stress levels, and the share that fails at the middle level.
PLANS = ((6, 3, 1.0), (12, 3, 0.9), (30, 3, 0.5), (200, 1, 0.04))


def misses(distribution: str, count: int, levels: int, share: float) -> tuple[float, float, int]:
    """The shares of intervals above and below the truth, and the number of fits refused."""
    random = np.random.default_rng(1)
    law = stats.gumbel_l if distribution == "weibull" else stats.norm
    stress = np.resize([1.0, 1 / 1.2, 1.2][:levels], count)
    end, lowest, sides = np.exp(0.5 * law.ppf(share)), stress.min(keepdims=True), []
    truth = lowest[0] ** -5 * np.exp(0.5 * law.ppf(0.01))
    for _ in range(TRIALS):
        life = stress**-5 * np.exp(0.5 * law.rvs(size=count, random_state=random))
        tests = censored_regression.Tests(stress, life.clip(max=end), life < end, np.ones(count))
        try:
            fit = censored_regression.fit(tests, distribution, None if levels > 1 else 0.0)
        except SpinwardError:
            continue
        low, high = confidence_bounds.lives(fit, lowest, 0.01, 0.95)[1:, 0]
        sides.append([low > truth, high < truth])
    above, below = np.mean(sides, axis=0)
    return above, below, TRIALS - len(sides)


def main() -> None:
    print("distribution  specimens  levels  failing  too high  too low  refused")
    for distribution in ("lognormal", "weibull"):
        for count, levels, share in PLANS:
            above, below, refused = misses(distribution, count, levels, share)
            row = f"{count:11}{levels:8}{share:9.0%}{above:10.1%}{below:9.1%}{refused:9}"
            print(f"{distribution:12}{row}")


if __name__ == "__main__":
    main()
