"""Find every region in which an event happens, and a mixture that samples them well.

Three scouts have different blind spots. Subset simulation follows the margin in any dimension,
but can be misled by it. Widened samples ignore the margin, but miss narrow regions. FORM is exact
on smooth margins, but needs their gradients.
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats
from spinward.studies.uncertainty.rare_events.form import (
    DesignPoint,
    design_points,
    distinct,
    inside,
)
from spinward.studies.uncertainty.rare_events.gaussian_mixture import (
    Mixture,
    around,
    blend,
    centred,
    clustered,
)
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.subset_simulation import Descent, settle

_WIDTHS = (1.5, 2.0, 3.0, 4.5)
# Scores beyond this add nothing that a design could care about.
_WIDEST = 12.0
_CHAINS, _STEPS, _FORM_STARTS, _ROUNDS = 48, 24, 12, 5
_THOROUGH = 2**17
# A relative variance of one sample that is good enough to stop adapting.
_GOOD = 30.0


@dataclass(frozen=True)
class Regions:
    """A mixture, and what its last trial showed.

    Attributes:
        variance: That of one weighted sample, over the square of the `probability`.
    """

    mixture: Mixture
    points: list[DesignPoint]
    probability: float
    variance: float


def pilot_size(event: Event) -> int:
    """The points of one stage of the exploration."""
    return int(np.clip(event.budget // 320 * 10, 20, 1000))


def widened(event: Event, random: np.random.Generator) -> Floats:
    """The points of the event in a sample that is several times as wide as the true scatter."""
    count = min(2 * pilot_size(event), event.allowance(0.06))
    points = centred(event.inputs, _WIDTHS).draw("sobol", count, random).clip(-_WIDEST, _WIDEST)
    return points[event(points) < 0]


def overlooked(event: Event, known: float, random: np.random.Generator) -> Floats:
    """Failures in a far larger wide sample, if they show an event much likelier than is `known`."""
    wide, count = centred(event.inputs, (1.0, *_WIDTHS[:3])), min(event.left // 3, _THOROUGH)
    points = wide.draw("sobol", count + 1, random)[:count].clip(-_WIDEST, _WIDEST)
    seen = points[event(points) < 0] if count else points
    weights = wide.weights(seen) / max(count, 1)
    return seen[weights > 3 * known]


def explore(
    event: Event, descent: Descent, seen: Floats, random: np.random.Generator
) -> Regions | None:
    """From a run of subset simulation, and failures `seen` otherwise. None if no trial fails."""
    settled = _settled(event, seen, random)
    points = _design_points(event, np.vstack([settled[-1], descent.failures, seen]))
    parts = [(1.0, around(np.array([each.point for each in points])))] if points else []
    for cloud in (descent.failures, settled.reshape(-1, event.inputs)):
        parts += [(1.0, clustered(cloud, random))] if len(cloud) else []
    return _adapt(event, blend(parts), points, random) if parts else None


def _design_points(event: Event, failures: Floats) -> list[DesignPoint]:
    """Start FORM at the origin, and then at failures that no region found so far explains."""
    stop = event.evaluations + min(event.allowance(0.2), 20_000)
    points, starts = list[DesignPoint](), np.zeros((1, event.inputs))
    for _ in range(_ROUNDS):
        if len(failures):
            starts = np.vstack([starts, _diverse(failures, _FORM_STARTS)])
        before = len(points)
        points = distinct(points + design_points(event, starts, stop - event.evaluations))
        failures, starts = failures[~inside(points, failures, slack=0.3)], starts[:0]
        if len(points) == before or len(failures) == 0:
            break
    return points


def _adapt(
    event: Event, found: Mixture, points: list[DesignPoint], random: np.random.Generator
) -> Regions | None:
    """Try the mixture, share it out anew, and add components where its weights are heavy."""
    # With these, no weight is unbounded, and a region that all scouts missed can still show.
    guard = centred(event.inputs, (1.0, *_WIDTHS[:3]))
    mixture, count = blend([(0.85, found), (0.15, guard)]), 2 * pilot_size(event)
    tried: list[tuple[float, Mixture]] = []
    failures, trials = np.empty((0, event.inputs)), list[Regions]()
    reserve = event.left // 2
    for turn in range(_ROUNDS):
        if event.left - count < reserve:
            break
        drawn = mixture.draw("sobol", count, random)
        new = drawn[event(drawn) < 0]
        tried, failures = [*tried, (1.0, mixture)], np.vstack([failures, new])
        if len(new):
            trials.append(_judged(mixture, points, mixture.weights(new), count))
        if len(failures) == 0:
            continue
        if turn and len(new) and trials[-1].variance < _GOOD:
            break
        weights = blend(tried).weights(failures)
        tuned = blend([(1.0, found), (0.2, guard)]).tuned(failures, weights)
        parts = [(0.8, tuned), (0.1, found), (0.1, guard)]
        if turn and turn < _ROUNDS - 2 and event.left - 2 * count > reserve:
            heavy = failures[np.argsort(-weights * mixture.weights(failures))[:_CHAINS]]
            if len(cloud := _settled(event, heavy, random).reshape(-1, event.inputs)):
                added = clustered(cloud, random)
                found, parts = blend([(1.0, found), (0.5, added)]), [*parts, (0.3, added)]
        mixture = blend(parts)
    if not trials:
        return None
    # One heavy weight can spoil a trial, and the lack of one can flatter it.
    variance = float(np.median([each.variance for each in trials[1:] or trials]))
    return replace(trials[-1], variance=min(variance, trials[-1].variance))


def _judged(mixture: Mixture, points: list[DesignPoint], weights: Floats, count: int) -> Regions:
    variance = count * float(((weights / weights.sum()) ** 2).sum()) - 1
    return Regions(mixture, points, weights.sum() / count, variance)


def _settled(event: Event, seen: Floats, random: np.random.Generator) -> Floats:
    count = min(_CHAINS, len(seen), event.allowance(0.08) // (_STEPS + 5))
    if count == 0:
        return np.empty((1, 0, event.inputs))
    return settle(event, _diverse(seen, count), _STEPS, random)


def _diverse(points: Floats, count: int) -> Floats:
    """The likeliest point, and then always the one whose direction is the newest."""
    lengths = np.linalg.norm(points, axis=1)
    directions, rows = points / lengths.clip(1e-12)[:, None], [int(lengths.argmin())]
    likeness = np.full(len(points), -1.0)
    for _ in range(min(count, len(points)) - 1):
        likeness = np.maximum(likeness, directions @ directions[rows[-1]])
        rows.append(int(likeness.argmin()))
    return points[rows]
