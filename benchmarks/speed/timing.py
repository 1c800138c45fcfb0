"""How the benchmark takes its times."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

Timing = tuple[float, list[Any]]
"""The median seconds of a function over some cases, and its result for each."""


def timed(function: Callable[[Any], Any], cases: Iterable[Any]) -> Timing:
    """Time `function(case)` for each case."""
    return timed_in_turn([function], cases)[0]


def timed_in_turn(functions: Sequence[Callable[[Any], Any]], cases: Iterable[Any]) -> list[Timing]:
    """Time each function, case by case, so that a busy spell slows them all alike."""
    seconds: list[list[float]] = [[] for _ in functions]
    results: list[list[Any]] = [[] for _ in functions]
    for case in cases:
        for index, function in enumerate(functions):
            start = time.perf_counter()
            results[index].append(function(case))
            seconds[index].append(time.perf_counter() - start)
    medians = [float(np.median(times)) for times in seconds]
    return list(zip(medians, results, strict=True))


def two_times(ours: float, theirs: float) -> str:
    """Two times in seconds, for people."""
    return f"{_time(ours)} beside {_time(theirs)}"


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"
