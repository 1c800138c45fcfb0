"""The outputs at a method's points, kept on disk and read one at a time."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from spinward.arrays import Floats
from spinward.models.evaluation import Evaluation
from spinward.studies.storage.disk_table import DiskTable


class SampledOutputs:
    """Each output's values, and of its failed samples only the count and the first reason.

    Attributes
    ----------
    failed_samples
        The samples that lack any output.
    """

    def __init__(self, names: Iterable[str], scratch_folder: Path | None) -> None:
        self.failed_samples = 0
        self._names = list(names)
        self._table = DiskTable(scratch_folder)
        self._failed: Counter[str] = Counter()
        self._first_reasons: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self._table)

    def append(self, chunk: Evaluation) -> None:
        """Add the next samples."""
        self._table.append({name: chunk.values[name] for name in self._names})
        self.failed_samples += int(chunk.failed.sum())
        for name in self._names:
            reasons = chunk.reasons[np.isnan(chunk.values[name])]
            if len(reasons):
                self._failed[name] += len(reasons)
                self._first_reasons.setdefault(name, reasons[0])

    def values(self, name: str) -> Floats:
        """An output at every point, (evaluations,), as a new array."""
        return self._table.column(name)

    def failures(self, name: str) -> str:
        """In words: how many samples lack this output, and why the first does. Empty if none."""
        if not self._failed[name]:
            return ""
        first = self._first_reasons[name]
        return f"{self._failed[name]} of {len(self)} samples failed. The first: {first}"

    def close(self) -> None:
        """Delete the values."""
        self._table.close()
