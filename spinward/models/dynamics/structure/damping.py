"""The damping of the shaft's sections and of the bodies' seats, which no support holds."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Floats, stack
from spinward.models.batch import Batch
from spinward.models.dynamics.structure.seats import Seats, seat_paths
from spinward.models.dynamics.structure.shaft import Sections
from spinward.models.machine import Machine

ROTATING_KEYS = ("rotating_damping", "rotating_loss_factor")
_FIXED_KEYS = ("mass_damping", "stiffness_damping")


@dataclass(frozen=True)
class RotorDamping:
    """Factors on the stiffness K or the mass M of each part.

    Attributes
    ----------
    rotating, rotating_loss
        β in s, and η, of what spins: (designs, sections and then seats).
    per_mass, per_stiffness
        α in 1/s and β in s of the damping αM + βK, which stands still: (designs, sections).
    layer_per_mass, layer_per_stiffness
        How far each layer's α and β lie above those of its section: (designs, layers).
    """

    rotating: Floats
    rotating_loss: Floats
    per_mass: Floats
    per_stiffness: Floats
    layer_per_mass: Floats
    layer_per_stiffness: Floats

    @property
    def spins(self) -> Bools:
        """Whether each design has rotating damping of either kind."""
        return np.asarray(self.rotating.any(axis=1) | self.rotating_loss.any(axis=1))

    @property
    def kinds(self) -> Bools:
        """Which of the four each design has, and whether its layers differ: (designs, 5)."""
        in_layers = np.hstack([self.layer_per_mass, self.layer_per_stiffness])
        tables = (self.rotating, self.rotating_loss, self.per_mass, self.per_stiffness, in_layers)
        return np.column_stack([table.any(axis=1) for table in tables])

    @property
    def overdamped_above(self) -> Floats:
        """2/β in rad/s, (designs,): no faster bending of the shaft vibrates. It may be infinite."""
        sections = self.per_stiffness.shape[1]
        least_time = (self.per_stiffness + self.rotating[:, :sections]).min(axis=1)
        least_time = (least_time + self.layer_per_stiffness.min(axis=1, initial=0)).clip(0)
        with np.errstate(divide="ignore"):
            return np.asarray(2 / least_time)


def gather_damping(batch: Batch) -> RotorDamping | None:
    """That of every design in a batch, or None if no design has any."""
    machine = batch.machine
    paths = machine.once(_damping_paths)
    may_vary = not paths.isdisjoint(batch.columns) or not paths.isdisjoint(machine.set_by_solver)
    if not (may_vary or machine.once(_gives_damping)):
        return None
    sections = machine.parts["shaft"]
    spinning = (*sections, *machine.once(seat_paths))

    def table(parts: tuple[str, ...], key: str) -> Floats:
        return stack(batch.size, [batch[f"{part}.{key}"] for part in parts])

    def rotating_table(key: str) -> Floats:
        columns = [batch[f"{part}.{key}"] * _gives_way(batch, part) for part in spinning]
        return stack(batch.size, columns)

    def excess_in_layers(key: str) -> Floats:
        columns = []
        for layer in machine.parts["layer"]:
            of_section = batch[f"{layer.rpartition('.layer.')[0]}.{key}"]
            columns.append(batch.get(f"{layer}.{key}", of_section) - of_section)
        return stack(batch.size, columns)

    return RotorDamping(
        rotating=rotating_table("rotating_damping"),
        rotating_loss=rotating_table("rotating_loss_factor"),
        per_mass=table(sections, "mass_damping"),
        per_stiffness=table(sections, "stiffness_damping"),
        layer_per_mass=excess_in_layers("mass_damping"),
        layer_per_stiffness=excess_in_layers("stiffness_damping"),
    )


def has_rotating_damping(batch: Batch) -> Bools:
    """Whether each design has rotating damping of either kind, (designs,)."""
    damping = batch.once(gather_damping)
    return np.zeros(batch.size, dtype=bool) if damping is None else damping.spins


def without_rotating_damping(batch: Batch) -> Batch:
    """The same designs without any. If they have none, that is the batch itself."""
    if not has_rotating_damping(batch).any():
        return batch
    paths = [path for path in batch.machine.once(_damping_paths) if path.endswith(ROTATING_KEYS)]
    return Batch(batch.machine, batch.columns | dict.fromkeys(paths, np.zeros(1)), batch.size)


def with_unit_rotating_damping(
    damping: RotorDamping | None, sections: Sections, seats: Seats
) -> RotorDamping:
    """The damping that stands still, and 1 s of rotating damping in every section and seat."""
    designs, count = sections.length.shape
    ones = np.ones((designs, count + len(seats.points)))
    if damping is not None:
        return replace(damping, rotating=ones, rotating_loss=np.zeros_like(ones))
    in_sections = np.zeros((designs, count))
    in_layers = np.zeros((designs, sections.tubes.diameter.shape[1] - count))
    return RotorDamping(ones, np.zeros_like(ones), in_sections, in_sections, in_layers, in_layers)


def _gives_way(batch: Batch, part: str) -> Bools:
    """Whether a section or a seat can strain, (designs or 1,). A rigid joint damps nothing."""
    if f"{part}.coupling" in batch.machine.couplings:
        joint = f"{part}.coupling"
    elif part in batch.machine.once(seat_paths):
        joint = part
    else:
        return np.ones(1, dtype=bool)
    softest = np.minimum(batch[f"{joint}.stiffness"], batch[f"{joint}.tilt_stiffness"])
    return np.asarray(np.isfinite(softest))


def _damping_paths(machine: Machine) -> frozenset[str]:
    sections = machine.parts["shaft"]
    spinning = (*sections, *seat_paths(machine))
    rotating = [f"{part}.{key}" for part in spinning for key in ROTATING_KEYS]
    fixed = [
        f"{part}.{key}" for part in (*sections, *machine.parts["layer"]) for key in _FIXED_KEYS
    ]
    return frozenset(path for path in (*rotating, *fixed) if path in machine.inputs)


def _gives_damping(machine: Machine) -> bool:
    """Whether the file itself has any. Most have none, and need not read each section's."""
    inputs = [machine.inputs[path] for path in machine.once(_damping_paths)]
    return any(declared.value or declared.follows for declared in inputs)
