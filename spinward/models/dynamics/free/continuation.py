"""Follow roots along a parameter p from 0 to 1, and find where each first starts to grow.

The roots are complex frequencies ω of a motion exp(iωt), so one that grows has Im ω < 0. They solve

    Z x = [A₀ + ωA₁ + ω²A₂ + p (B₀ + ωB₁)] x = 0

Each step predicts along the tangent, and corrects by Newton's method, which costs one linear solve
for each root. A step is taken again, shorter, unless all of this holds:

- the prediction was good, so that no root has jumped to another;
- no two roots have moved far beside their distance, so that a veering is never stepped over;
- by its values and slopes at both ends, Im ω cannot have hidden a zero in between.

A case is one set of matrices. Its roots share their steps, in a row that is padded with NaN.
"""

from dataclasses import dataclass, fields

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, take

# Growth under this share of |ω| is rounding error.
NEUTRAL_GROWTH = 1e-11

_MOST_STEPS = 120
_SHORTEST_STEP = 1e-7
# The errors of a prediction that a step may have: of a unit shape, and as a share of |ω|.
_SHAPE_ERROR = 0.1
_ROOT_ERROR = 0.03
# The second of Newton's corrections must be under this share of |ω|.
_SETTLED = 1e-3
# Two roots may move against each other by this share of their distance.
_RELATIVE_MOTION = 0.7
# Roots count up to the first multiple of the limit, and are followed up to the second.
_WATCHED_RANGE = 1.1
_FOLLOWED_RANGE = 1.5
# A hair off the root, so that the matrix is regular.
_BESIDE_ROOT = 1 + 1e-9
_ZERO_ITERATIONS = 4
_ZERO_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Pencil:
    """A₀, A₁, A₂, B₀ and B₁ of the module's equation, each (cases, size, size)."""

    constant: Complexes
    linear: Complexes
    quadratic: Complexes
    constant_rate: Complexes
    linear_rate: Complexes


@dataclass(frozen=True)
class Roots:
    """Some roots at one value of p, with their derivatives by it.

    Attributes
    ----------
    values, slopes
        ω and dω/dp in rad/s, (cases, roots).
    shapes, shape_slopes
        x, of unit length, and dx/dp: (cases, roots, size).
    """

    values: Complexes
    slopes: Complexes
    shapes: Complexes
    shape_slopes: Complexes


@dataclass(frozen=True)
class Path:
    """What became of the roots.

    Attributes
    ----------
    last
        The roots where each case stopped.
    stopped_at
        That p, (cases,).
    is_lost
        Whether the case stopped because no step could be trusted, (cases,).
    threshold, frequency
        p and ω where each root starts to grow, or NaN: (cases, roots).
    """

    last: Roots
    stopped_at: Floats
    is_lost: Bools
    threshold: Floats
    frequency: Floats


def newton_step(pencil: Pencil, p: Floats, values: Complexes, shapes: Complexes) -> Roots:
    """Improve roots and shapes by inverse iteration, which is Newton's method on Z x = 0.

    With Z u = (∂Z/∂ω) x and Z v = (∂Z/∂p) x, the correction is −1/x*u and the slope is −x*v/x*u.

    Parameters
    ----------
    pencil, p
        The matrices and the parameter of each case.
    values, shapes
        The estimates, (cases, roots) and (cases, roots, size).
    """
    omega = (_BESIDE_ROOT * values)[..., None]
    x = shapes / np.linalg.norm(shapes, axis=2, keepdims=True)
    linear = pencil.linear + p[:, None, None] * pencil.linear_rate
    matrix = omega[..., None] * pencil.quadratic[:, None]  # Summed in place, as it is the largest.
    matrix += linear[:, None]
    matrix *= omega[..., None]
    matrix += (pencil.constant + p[:, None, None] * pencil.constant_rate)[:, None]
    by_omega = x @ linear.mT + 2 * omega * (x @ pencil.quadratic.mT)
    by_p = x @ pencil.constant_rate.mT + omega * (x @ pencil.linear_rate.mT)

    solutions = np.linalg.solve(matrix, np.stack([by_omega, by_p], axis=3))
    along_x = (x.conj()[:, :, None] @ solutions)[:, :, 0]
    u = solutions[..., 0]
    v = solutions[..., 1]
    slopes = -along_x[..., 1] / along_x[..., 0]
    improved = u / along_x[..., :1]
    return Roots(
        values=omega[..., 0] - 1 / along_x[..., 0],
        slopes=slopes,
        shapes=improved / np.linalg.norm(improved, axis=2, keepdims=True),
        shape_slopes=-(v + slopes[..., None] * u),
    )


def follow(
    pencil: Pencil,
    values: Complexes,
    shapes: Complexes,
    limit: Floats,
    drift: Floats | None = None,
    longest_step: float = 1.0,
) -> Path:
    """Follow roots from p = 0 until p = 1, or until none is left that could grow under the limit.

    Parameters
    ----------
    pencil
        The matrices of each case.
    values, shapes
        Roots that do not grow at p = 0, (cases, roots), and their shapes, (cases, roots, size).
    limit, drift
        Each (cases,), in rad/s. A root counts while Re ω + drift · p is under the limit, and under
        that of any root which has started to grow. The drift is 0 by default.
    longest_step
        In p.
    """
    count = len(values)
    drift = np.zeros(count) if drift is None else drift
    limit = limit.copy()
    p = np.zeros(count)
    step = np.full(count, longest_step)
    current = newton_step(pencil, p, values, shapes)
    # The first step within which each root starts to grow: its ends, and the roots at the lower.
    bracket = np.full((*values.shape, 2), np.nan)
    before_growth = take(current, np.arange(count))

    pending = np.arange(count)
    pending_pencil = pencil
    is_lost = (np.isnan(current.values) != np.isnan(values)).any(axis=1)
    for _ in range(_MOST_STEPS):
        position = current.values.real + (drift * p)[:, None]
        is_watched = (position <= _WATCHED_RANGE * limit[:, None]) & np.isnan(bracket[..., 0])
        current.values[position > _FOLLOWED_RANGE * limit[:, None]] = np.nan
        is_unfinished = is_watched.any(axis=1) & (p < 1)
        is_lost |= is_unfinished & (step < _SHORTEST_STEP)
        remaining = np.flatnonzero((is_unfinished & ~is_lost)[pending])
        if len(remaining) < len(pending):
            pending = pending[remaining]
            pending_pencil = take(pending_pencil, remaining)
        if len(pending) == 0:
            break

        old = take(current, pending)
        new_p = np.minimum(p[pending] + step[pending], 1)
        length = new_p - p[pending]
        new, error = _try_step(pending_pencil, old, new_p, length, is_watched[pending])
        is_accepted = error <= 1
        growth_factor = np.clip(0.8 / np.sqrt(np.nan_to_num(error, nan=np.inf)), 0.25, 2.5)
        step[pending] = np.minimum(length * growth_factor, longest_step)

        grows = new.values.imag < -NEUTRAL_GROWTH * abs(new.values)
        rows, columns = np.nonzero(grows & is_watched[pending] & is_accepted[:, None])
        cases = pending[rows]
        bracket[cases, columns] = np.column_stack([p[cases], new_p[rows]])
        _assign(before_growth, (cases, columns), old, (rows, columns))
        np.minimum.at(limit, cases, new.values.real[rows, columns] + drift[cases] * new_p[rows])

        accepted = np.flatnonzero(is_accepted)
        _assign(current, (pending[accepted],), new, (accepted,))
        p[pending[accepted]] = new_p[accepted]
    else:
        is_lost[pending] = True

    threshold, frequency, has_converged = _locate_thresholds(pencil, before_growth, bracket)
    return Path(current, p, is_lost | ~has_converged, threshold, frequency)


def _assign(target: Roots, at: tuple[Ints, ...], source: Roots, origin: tuple[Ints, ...]) -> None:
    for field in fields(target):
        getattr(target, field.name)[at] = getattr(source, field.name)[origin]


def _try_step(
    pencil: Pencil, old: Roots, new_p: Floats, length: Floats, is_watched: Bools
) -> tuple[Roots, Floats]:
    """The roots after a step, and each case's worst error as a share of what is allowed."""
    h = length[:, None]
    predicted = old.values + h * old.slopes
    predicted_shapes = old.shapes + h[..., None] * old.shape_slopes
    predicted_shapes /= np.linalg.norm(predicted_shapes, axis=2, keepdims=True)
    corrected = newton_step(pencil, new_p, predicted, predicted_shapes)
    new = newton_step(pencil, new_p, corrected.values, corrected.shapes)

    size = abs(old.values)
    errors = [
        np.linalg.norm(new.shapes - predicted_shapes, axis=2) / _SHAPE_ERROR,
        abs(new.values - predicted) / (_ROOT_ERROR * size),
        abs(new.values - corrected.values) / (_SETTLED * size),
        _relative_motion(old.values, new.values) ** 2,
        np.where(is_watched, _risk_of_hidden_zero(old, new, h), 0),
    ]
    worst = np.where(np.isnan(old.values), 0, np.max(errors, axis=0))
    return new, worst.max(axis=1)


def _relative_motion(old: Complexes, new: Complexes) -> Floats:
    """How far each root has moved against any other, as a share of what their distance allows."""
    old_gaps = old[:, :, None] - old[:, None]
    new_gaps = new[:, :, None] - new[:, None]
    allowed = _RELATIVE_MOTION * np.minimum(abs(old_gaps), abs(new_gaps))
    # A root against itself, or against the padding, gives NaN, which `fmax` passes over.
    return np.asarray(np.fmax.reduce(abs(new_gaps - old_gaps) / allowed, axis=2, initial=0))


def _risk_of_hidden_zero(old: Roots, new: Roots, h: Floats) -> Floats:
    """Under 1 if Im ω is nearly straight within a step, or stays well clear of zero."""
    rise = new.values.imag - old.values.imag
    # Four times as far as the cubic through the values and the slopes can stray from its chord.
    bulge = np.maximum(abs(h * old.slopes.imag - rise), abs(h * new.slopes.imag - rise))
    clearance = np.minimum(old.values.imag, new.values.imag)
    allowed = np.maximum(abs(rise) / 2, clearance) + NEUTRAL_GROWTH * abs(old.values)
    return np.asarray(bulge / allowed)


def _locate_thresholds(
    pencil: Pencil, before: Roots, bracket: Floats
) -> tuple[Floats, Floats, Bools]:
    """p and ω at Im ω = 0, by Newton's method in both at once, and in which cases it converged."""
    threshold, frequency = np.full((2, *before.values.shape), np.nan)
    has_converged = np.ones(len(threshold), dtype=bool)
    cases, columns = np.nonzero(np.isfinite(bracket[..., 0]))
    if len(cases) == 0:
        return threshold, frequency, has_converged
    pencil = take(pencil, cases)
    low, high = bracket[cases, columns].T
    roots = Roots(*(getattr(before, field.name)[cases, columns, None] for field in fields(before)))
    # A root that nothing damps grows from the start.
    is_neutral = (roots.values.imag <= NEUTRAL_GROWTH * abs(roots.values))[:, 0]
    high = np.where(is_neutral, low, high)
    p = low
    for _ in range(_ZERO_ITERATIONS):
        next_p = np.fmin(np.fmax(p - (roots.values.imag / roots.slopes.imag)[:, 0], low), high)
        h = (next_p - p)[:, None]
        p = next_p
        shapes = roots.shapes + h[..., None] * roots.shape_slopes
        roots = newton_step(pencil, p, roots.values + h * roots.slopes, shapes)
    last_change = np.where(is_neutral, 0, -(roots.values.imag / roots.slopes.imag)[:, 0])
    threshold[cases, columns] = p + last_change
    frequency[cases, columns] = roots.values[:, 0].real + last_change * roots.slopes[:, 0].real
    is_zero = abs(roots.values.imag) <= _ZERO_TOLERANCE * abs(roots.values)
    has_converged[cases[~is_zero[:, 0]]] = False
    return threshold, frequency, has_converged
