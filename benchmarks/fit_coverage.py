"""How often the 95 % interval of a fitted B1 life misses the true one, in simulated tests."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from spinward import SpinwardError
from spinward.studies.fitting.life.censored_regression import fit_line
from spinward.studies.fitting.life.confidence_bounds import life_quantiles
from spinward.studies.fitting.life.life_data import LifeData

TRIALS = 1000
# The truth is ln N = SLOPE · ln S + SCALE · noise. The first stress is the middle level.
SLOPE = -5
SCALE = 0.5
STRESSES = (1.0, 1 / 1.2, 1.2)


class Plan(NamedTuple):
    """A series of tests, which are stopped when `failing_share` of the middle level has failed."""

    specimens: int
    levels: int
    failing_share: float


class Coverage(NamedTuple):
    """The shares of intervals wholly above and below the truth, and the number of fits refused."""

    too_high: float
    too_low: float
    refused: int


PLANS = (Plan(6, 3, 1.0), Plan(12, 3, 0.9), Plan(30, 3, 0.5), Plan(200, 1, 0.04))


def measure_coverage(distribution: str, plan: Plan) -> Coverage:
    """Simulate a plan `TRIALS` times, and check the interval of B1 at its lowest stress."""
    random = np.random.default_rng(1)
    noise = stats.gumbel_l if distribution == "weibull" else stats.norm
    stress = np.resize(STRESSES[: plan.levels], plan.specimens)
    lowest_stress = stress.min(keepdims=True)
    run_out = np.exp(SCALE * noise.ppf(plan.failing_share))
    true_b1 = lowest_stress[0] ** SLOPE * np.exp(SCALE * noise.ppf(0.01))
    assumed_slope = None if plan.levels > 1 else 0.0
    misses = []
    for _ in range(TRIALS):
        life = stress**SLOPE * np.exp(SCALE * noise.rvs(size=plan.specimens, random_state=random))
        data = LifeData(stress, life.clip(max=run_out), life < run_out, np.ones(plan.specimens))
        try:
            fit = fit_line(data, distribution, assumed_slope)
        except SpinwardError:
            continue
        _, low, high = life_quantiles(fit, lowest_stress, probability=0.01, confidence=0.95)[:, 0]
        misses.append([low > true_b1, high < true_b1])
    too_high, too_low = np.mean(misses, axis=0)
    return Coverage(too_high, too_low, refused=TRIALS - len(misses))


def main() -> None:
    print("distribution  specimens  levels  failing  too high  too low  refused")
    for distribution in ("lognormal", "weibull"):
        for plan in PLANS:
            coverage = measure_coverage(distribution, plan)
            print(
                f"{distribution:12}{plan.specimens:11}{plan.levels:8}{plan.failing_share:9.0%}"
                f"{coverage.too_high:10.1%}{coverage.too_low:9.1%}{coverage.refused:9}"
            )


if __name__ == "__main__":
    main()
