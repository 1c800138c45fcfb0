"""Many designs of one machine, and what has gone wrong with each."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from spinward.arrays import Bools, Floats, Ints, Texts, blank_texts
from spinward.errors import InputError
from spinward.models.machine import Machine
from spinward.models.memo import Memo


class Batch(Memo):
    """A machine with some inputs replaced by columns of SI values, one row a design.

    `batch[path]` has the shape (designs,), or (1,) for an input that all designs share, so that
    what does not vary is computed once and broadcast. It also gives the values that follow from a
    shape, such as `bucket.mass`, and those that a user's solver sets.

    Attributes
    ----------
    machine
        Gives every input that has no column.
    columns
        The inputs that differ from the machine's, by dotted path, each (designs or 1,).
    size
        The number of designs.
    failed
        Which designs have no result, (designs,). `fail` sets it, with the `reasons`.
    """

    def __init__(self, machine: Machine, columns: Mapping[str, Floats], size: int = 1) -> None:
        self.machine = machine
        self.columns = dict(columns)
        self.size = size
        self.failed: Bools = np.zeros(size, dtype=bool)

    @cached_property
    def reasons(self) -> Texts:
        """Why each design failed, (designs,). Made on first use, since few batches need them."""
        return blank_texts(self.size)

    def __getitem__(self, path: str) -> Floats:
        """An input in SI, (designs or 1,). It is an `InputError` if it has no value."""
        if path in self.columns:
            return self.columns[path]
        solver = self.machine.solver
        if solver and solver.chain and path in solver.chain.sets:
            return self.once(solver.chain.set_inputs)[path]
        derived = self.machine.derived.get(path)
        if derived and derived.formula:
            return self.once(derived.formula)
        declared = self.machine.input(path)
        if declared.value is None:
            raise InputError(f"{self.machine.source}: {path} is needed, but the file has none.")
        value = np.array([declared.value])
        for leader in declared.follows:
            value = value + self[leader]
        return value

    def __contains__(self, path: str) -> bool:
        """Whether the file or a column gives this input a value."""
        if path in self.columns:
            return True
        derived = self.machine.derived.get(path)
        if derived:
            return derived.formula is not None and all(need in self for need in derived.needs)
        declared = self.machine.inputs.get(path)
        if declared is None or declared.value is None:
            return False
        return all(leader in self for leader in declared.follows)

    def get(self, path: str, default: Floats | float) -> Floats:
        """An input that the file may leave out, or else the `default`: (designs or 1,)."""
        return self[path] if path in self else np.atleast_1d(default)

    def listed(self, path: str) -> Floats:
        """A value that may be a list, as (designs or 1, entries). One number is one entry."""
        if path in self.machine.inputs:
            return self[path][:, None]
        entries = [self[entry] for entry in self.machine.entries(path)]
        return np.stack(np.broadcast_arrays(*entries), axis=1)

    def take(self, rows: Ints | slice) -> "Batch":
        """The designs in these `rows`, with a clean record of failures."""
        columns = {}
        for path, column in self.columns.items():
            is_shared = len(column) < self.size
            columns[path] = column if is_shared else column[rows]
        return Batch(self.machine, columns, size=len(self.failed[rows]))

    @staticmethod
    def joined(parts: Sequence["Batch"]) -> "Batch":
        """Batches of one machine, with the same columns, one after the other."""
        if len(parts) == 1:
            return parts[0]
        sizes = [part.size for part in parts]
        columns = {}
        for path in parts[0].columns:
            pieces = [part.columns[path] for part in parts]
            column = np.concatenate(pieces)
            is_shared = all(len(piece) == 1 for piece in pieces)
            columns[path] = column.repeat(sizes) if is_shared else column
        return Batch(parts[0].machine, columns, sum(sizes))

    def fail(self, designs: Bools, reason: str | Texts) -> None:
        """Record why some designs have no result. A design keeps its first reason.

        Parameters
        ----------
        designs
            Which of them fail, (designs or 1,).
        reason
            One sentence for all, or one for each design.
        """
        if designs.any():
            newly_failed = designs & ~self.failed
            self.reasons = np.where(newly_failed, reason, self.reasons)
            self.failed |= newly_failed
