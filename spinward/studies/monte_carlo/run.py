"""The `[monte_carlo]` section: the distribution of each output over the study's scatter."""

from collections.abc import Mapping
from contextlib import closing
from functools import reduce
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtrit
from scipy.stats import binom

from spinward.arrays import Bools, Floats
from spinward.models.life.rotor import LONGEST
from spinward.studies.execution.parallel import Workers
from spinward.studies.monte_carlo.schema import MonteCarloTable
from spinward.studies.problem.propagation import CHUNK, sampled
from spinward.studies.problem.statistics import moments
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.disk_table import Spool
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import chunk_scores, power_of_two
from spinward.studies.uncertainty.rare_events.estimators import FEW

LEVELS = {"B1": 0.01, "B10": 0.1, "median": 0.5, "B90": 0.9, "B99": 0.99}
_CURVE = ndtr(np.linspace(-4, 4, 81))
# The number of samples; and with a precision, the first number and the most.
_USUAL, _FIRST, _MOST = 100_000, 2**13, 2**21
_REPLICATES = 16


def monte_carlo(
    study: Study, plan: MonteCarloTable, designs: Mapping[str, Design], workers: Workers
) -> SectionResult:
    """Sample each design on the same random numbers. The last is the one studied."""
    outputs, scatter = {n: study.lookup(n) for n in plan.outputs}, study.scatter(plan.outputs)
    causes = [cause for each in outputs.values() for cause in each.causes]
    wanted = list(dict.fromkeys([*outputs, *causes]))
    most = plan.samples or (_MOST if plan.precision else _USUAL)
    count = min(_FIRST, most) if plan.precision else most
    # Balanced points are not independent, so each chunk of them is a replicate.
    replicate = (
        0 if plan.sampling == "random" else min(power_of_two(count // _REPLICATES + 1) // 2, CHUNK)
    )
    size = replicate or CHUNK

    def draw(role: str, samples: Spool, stop: int) -> dict[str, Any]:
        """Add to the samples, and sum up all of them."""
        new, machine = stop - len(samples), study.machine
        numbers = new, len(scatter), size, plan.sampling, len(samples) // size
        scores = chunk_scores(study.seed, "monte_carlo", *numbers)
        bar = f"Monte Carlo, {role} design", new
        for part in sampled(machine, designs[role], scatter, wanted, scores, workers, bar):
            samples.append(part.columns)
            reasons = part.reasons[part.failed]
            failed[role] += len(reasons)
            first[role] = first.get(role) or next(iter(reasons), "")
        found = {
            n: describe(samples.column(n), o.higher_is_better, replicate)
            for n, o in outputs.items()
        }
        for name, output in outputs.items():
            if output.causes and not failed[role]:
                found[name]["causes"] = shares({c: samples.column(c) for c in output.causes})
        return {"failed_samples": failed[role], "outputs": found}

    *others, studied = designs
    failed, first = dict.fromkeys(designs, 0), dict[str, str]()
    found = draw(studied, samples := Spool(workers.scratch), count)
    # More samples cannot narrow what failed samples leave open.
    while (
        count < most
        and failed[studied] < 0.01 * count
        and _precision(found) > (plan.precision or 0)
    ):
        found = draw(studied, samples, count := min(2 * count, most))
    summary = {"samples": count, "sampling": plan.sampling, "confidence": 0.95}
    section = SectionResult(summary | {"precision": _precision(found)} | found, scatter=scatter)
    section.tables["samples.parquet"], samples.attrs = samples, {"inputs": list(scatter)}
    if plan.precision and (reached := _precision(found)) > plan.precision:
        within = f"known to ±{100 * reached:.2g} %" if np.isfinite(reached) else "not all known"
        section.caveats.append(
            f"After {count:,} Monte Carlo samples the quantiles are {within}, where "
            f"±{100 * plan.precision:.2g} % is asked for."
        )
    for role in (studied, *others):
        if role != studied:
            with closing(Spool(workers.scratch)) as theirs:
                section.summary[role] = draw(role, theirs, count)
        if failed[role]:
            text = (
                f"In the Monte Carlo run of the {role} design, {failed[role]} of {count} samples "
                f"failed. The first: {first[role]}"
            )
            if role == studied and failed[role] == count:
                section.problems.append(text)
            else:
                section.caveats.append(f"{text} They are ranked as the worst of the samples.")
    return section


def _precision(found: Mapping[str, Any]) -> float:
    """The widest half interval of any quantile, as a share of it.

    An output that takes both signs can have a quantile of 0, so its spread is the least scale.
    """
    widest = 0.0
    for output in found["outputs"].values():
        value = np.array([output[key]["value"] for key in LEVELS])
        low, high = np.transpose([output[key]["interval"] for key in LEVELS])
        with np.errstate(all="ignore"):
            least = (value[-1] - value[0]) / 2 if value[0] <= 0 <= value[-1] else 0.0
            half = np.where(low == high, 0, (high - low) / 2 / np.maximum(abs(value), least))
        widest = max(widest, np.nan_to_num(half, nan=np.inf, posinf=np.inf).max())
    return float(widest)


def shares(lives: Mapping[str, Floats]) -> dict[str, dict[str, float]]:
    """How often each life is the shortest: in `all` samples, and in the tenth that fail `early`.

    Lives that tie share a sample. One that never fails counts for none.
    """
    first = reduce(np.minimum, lives.values())
    ties = reduce(np.add, ((life == first).astype(np.uint8) for life in lives.values()))
    early = first <= np.quantile(first, 0.1, method="inverted_cdf")

    def share(life: Floats, among: Bools) -> float:
        wins = (life == first) & (first < 0.999 * LONGEST) & among
        return float((1 / ties[wins]).sum() / among.sum())

    every = np.ones(len(first), bool)
    return {
        n: {"all": share(life, every), "early": share(life, early)} for n, life in lives.items()
    }


def describe(values: Floats, higher_is_better: bool, replicate: int = 0) -> dict[str, Any]:
    """Moments, quantiles with 95 % intervals, and points of the distribution function.

    A failed sample, NaN, is ranked at the unfavourable end, and each interval allows for it being
    at either. A quantile that falls among them is NaN, and so are the moments. With
    `replicate`, the samples are independent only in blocks of that size.
    """
    ordered, count = np.sort(values), len(values)
    failed = int(np.isnan(values).sum())

    def at(rank: float, below: int) -> float:
        """The value of a rank from 1, if `below` failed samples come first."""
        index = int(rank) - 1 - below
        return float(ordered[index]) if 0 <= index < count else np.nan

    def quantile(level: float) -> float:
        # Fewer samples than this do not reach the quantile: their extreme would pass for it.
        seen = count * min(level, 1 - level) >= 1 - 1e-9
        return at(np.ceil(level * count - 1e-9), failed * higher_is_better) if seen else np.nan

    mean, std = moments(values)
    found: dict[str, Any] = {"mean": mean, "std": std}
    for name, level in LEVELS.items():
        # The number of samples below a true quantile is binomial, whatever the distribution.
        low, high = (float(binom.ppf(tail, count, level)) for tail in (0.025, 0.975))
        if replicate and not failed and count * min(level, 1 - level) >= FEW:
            blocks = values[: count - count % replicate].reshape(-1, replicate)
            below = (blocks <= quantile(level)).mean(axis=1)
            half = stdtrit(len(below) - 1, 0.975) * below.std(ddof=1) / np.sqrt(len(below))
            # Each block can be off by a point, even where all of them agree.
            half = max(half * count, np.sqrt(len(below)))
            low, high = np.floor(level * count - half), np.ceil(level * count + half)
        found[name] = {"value": quantile(level), "interval": [at(low, failed), at(high + 1, 0)]}
    levels = _CURVE[np.minimum(_CURVE, 1 - _CURVE) * count >= 5]
    found["curve"] = {"probability": levels, "value": [quantile(level) for level in levels]}
    return found
