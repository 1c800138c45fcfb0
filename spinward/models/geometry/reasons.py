"""How the checks of a shape word their reasons."""

from collections.abc import Callable

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, blank_texts
from spinward.models.batch import Batch

TOUCHING = 1e-9
"""Surfaces closer than this, in m, touch. It absorbs rounding."""


def refuse(batch: Batch, is_broken: Bools, reason: Callable[[int], str]) -> None:
    """Fail the designs that break a rule, each with the `reason` for its row."""
    newly_broken = is_broken & ~batch.failed
    if newly_broken.any():
        reasons = blank_texts(batch.size)
        reasons[newly_broken] = [reason(int(row)) for row in np.flatnonzero(newly_broken)]
        batch.fail(newly_broken, reasons)


def length_at(values: Floats, row: int) -> str:
    """One design's length in words. The `values` are in m, (designs or 1,)."""
    return u.show(values[min(row, len(values) - 1)], u.LENGTH, 6)


def dimensions(batch: Batch, row: int, *paths: str) -> str:
    """Some inputs of one design with their values, as "bucket.shape.bore = 73 mm"."""
    texts = []
    for path in paths:
        column = batch[path]
        value = column[min(row, len(column) - 1)]
        texts.append(f"{path} = {u.show(value, batch.machine.inputs[path].kind, 6)}")
    return ", ".join(texts)
