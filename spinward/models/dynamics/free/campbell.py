"""The Campbell diagram: each mode followed by its shape, so that lines may cross."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.dynamics.free.general_eigenproblem import index_of, shapes
from spinward.models.dynamics.free.modes import modes_up_to
from spinward.models.dynamics.modal.system import System

# Likeness is the modal assurance criterion, weighted by mass. Under the first value a step is
# halved. Under the second, two modes are different ones.
_SURE, _UNLIKE = 0.9, 0.3
_HALVINGS = 5


@dataclass(frozen=True)
class Campbell:
    """Roots and whirl indices, (modes, speeds), with NaN where a mode is out of the diagram."""

    speeds: Floats
    roots: Complexes
    whirl: Floats


@dataclass(frozen=True)
class _Slice:
    speed: float
    roots: Complexes
    whirl: Floats
    shapes: Complexes


def follow(system: System, speeds: Floats, top: float) -> Campbell:
    """The modes of one design up to the frequency `top`. Speeds are added where shapes change."""
    slices, mass = _slices(system, speeds, top), system.mass[0]
    for _ in range(_HALVINGS):
        unsure = [(a, b) for a, b in pairwise(slices) if _match(a, b, mass, top)[2] < _SURE]
        if not unsure:
            break
        slices += _slices(system, np.array([(a.speed + b.speed) / 2 for a, b in unsure]), top)
        slices.sort(key=lambda each: each.speed)

    lines, count = [np.arange(len(slices[0].roots))], len(slices[0].roots)
    for before, after in pairwise(slices):
        old, new, _ = _match(before, after, mass, top)
        line = np.full(len(after.roots), -1)
        line[new] = lines[-1][old]
        line[line < 0] = count + np.arange(len(line) - len(new))
        lines.append(line)
        count += len(line) - len(new)
    roots, whirl = (np.full((count, len(slices)), none) for none in (np.nan * 1j, np.nan))
    for column, (line, each) in enumerate(zip(lines, slices, strict=True)):
        roots[line, column], whirl[line, column] = each.roots, each.whirl
    return Campbell(np.array([each.speed for each in slices]), roots, whirl)


def _slices(system: System, speeds: Floats, top: float) -> list[_Slice]:
    table = modes_up_to(system, np.zeros(len(speeds), np.intp), speeds, np.full(len(speeds), top))
    found = np.isfinite(table)
    roots, counts = table[found], found.sum(axis=1)
    rows, ends = np.zeros(len(roots), np.intp), counts.cumsum()[:-1]
    parts = shapes(system, rows, speeds.repeat(counts), roots)
    columns = roots, index_of(system, rows, parts), parts
    pieces = (np.split(each, ends, axis=each.ndim // 2) for each in columns)
    return list(map(_Slice, speeds, *pieces))


def _match(a: _Slice, b: _Slice, mass: Floats, top: float) -> tuple[Ints, Ints, float]:
    """The modes of `a` and of `b` that are the same, and the least likeness among them."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    likeness = abs((a.shapes.conj() @ mass @ b.shapes.mT).sum(axis=0)) ** 2
    apart = abs(abs(a.roots.imag)[:, None] - abs(b.roots.imag)) / top
    old, new = linear_sum_assignment(apart - likeness)
    same = likeness[old, new] > _UNLIKE
    return old[same], new[same], float(likeness[old, new].min(initial=1))
