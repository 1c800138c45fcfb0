"""Which designs can be built. The same rules judge a file and every row of a batch."""

import numpy as np

from spinward.arrays import Bools, Floats, blank_texts
from spinward.models.batch import Batch
from spinward.models.geometry import has_shape
from spinward.models.geometry.checks import check_shapes
from spinward.models.masses import bucket_moment
from spinward.models.shear_modulus import METALS, MOST_COMPOSITE_RATIO, MOST_ISOTROPIC_RATIO
from spinward.models.shell_geometry import layer_radii
from spinward.units import LENGTH, show

# Positions closer than this share of the shaft's length are the same position.
SAME_POSITION = 1e-6
_TABLES_ON_SHAFT = ("body", "bearing", "unbalance", "excitation", "balancer")


def check_designs(batch: Batch) -> None:
    """Mark as failed each design whose inputs are out of their limits, or contradict each other.

    A design keeps the reason of the first rule that it breaks.
    """
    machine = batch.machine
    check_limits(batch)
    if not machine.has("shaft"):  # There are only the inputs of a user's own solver.
        return
    _check_bores(batch)
    _check_positions(batch)
    _check_couplings(batch)
    _check_rigid_supports(batch)
    _check_balance_grades(batch)
    if machine.stresses.table is not None and not has_shape(machine):
        _check_tabulated_mass(batch)
    if has_shape(machine):
        check_shapes(batch)
    elif machine.has("disc"):
        _check_disc(batch)
    if machine.has("bucket") or machine.has("disc"):
        _check_reference_stresses(batch)
        _check_stress_state(batch)
        _check_life_laws(batch)
    if machine.has("swing"):
        _check_swing(batch)
    if machine.has("duty"):
        _check_duty(batch)
    if machine.has("frame") and machine.has("containment"):
        _check_frame(batch)
    _check_materials(batch)


def shaft_length(batch: Batch) -> Floats:
    """The length of all sections together, in m, (designs or 1,)."""
    return sum((batch[f"{part}.length"] for part in batch.machine.parts["shaft"]), np.zeros(1))


def section_ends(batch: Batch, section: str) -> tuple[Floats, Floats]:
    """The positions of a section's lower and upper end, in m, each (designs or 1,)."""
    sections = batch.machine.parts["shaft"]
    below = sections[: sections.index(section)]
    start = sum((batch[f"{part}.length"] for part in below), np.zeros(1))
    return start, start + batch[f"{section}.length"]


def on_shaft(at: Floats | float, length: Floats) -> Bools:
    """Whether a position in m lies between the shaft's ends, or is the same as one of them."""
    return np.abs(at / length - 0.5) <= 0.5 + SAME_POSITION / 2


def check_limits(batch: Batch) -> None:
    """Mark as failed each design with an input beyond its own limits."""
    for path, column in batch.columns.items():
        declared = batch.machine.input(path)
        admitted = declared.limits.admit(column)
        if not admitted.all():
            _require(batch, path, admitted, declared.limits.describe(declared.kind))


def _check_bores(batch: Batch) -> None:
    parts = batch.machine.parts
    for tube in (*parts["shaft"], *parts["layer"]):
        for end in ("", "end_"):
            bore = f"{tube}.{end}bore"
            diameter = f"{tube}.{end}diameter"
            _require(batch, bore, batch[bore] < batch[diameter], f"less than {diameter}")


def _check_positions(batch: Batch) -> None:
    length = shaft_length(batch)
    ends = f"0 to {length[0] * 1e3:g} mm" if len(length) == 1 else "0 to its length"
    for table in _TABLES_ON_SHAFT:
        for part in batch.machine.parts[table]:
            is_on_shaft = on_shaft(batch[f"{part}.at"], length)
            _require(batch, f"{part}.at", is_on_shaft, f"a position on the shaft, from {ends}")


def _check_couplings(batch: Batch) -> None:
    """Nothing sits within a coupling, and it is rigid in both directions or in neither."""
    machine = batch.machine
    for coupling in machine.couplings:
        section = coupling.removesuffix(".coupling")
        start, end = section_ends(batch, section)
        margin = SAME_POSITION * shaft_length(batch)
        allowed = f"a position outside {section}, which is a coupling, or at one of its ends"
        for table in _TABLES_ON_SHAFT:
            for part in machine.parts[table]:
                at = batch[f"{part}.at"]
                is_outside = (at <= start + margin) | (at >= end - margin)
                _require(batch, f"{part}.at", is_outside, allowed)
        for key in ("stiffness", "tilt_stiffness"):
            path = f"{coupling}.{key}"
            is_consistent = np.isinf(batch[f"{path}_yy"]) | np.isfinite(batch[path])
            _require(batch, f"{path}_yy", is_consistent, f'no value while {path} is "rigid"')


def _check_rigid_supports(batch: Batch) -> None:
    """A support is rigid in both directions, or in neither."""
    machine = batch.machine
    for part in machine.supports:
        along_x = machine.entries(f"{part}.stiffness_xx")[:1]
        along_y = machine.entries(f"{part}.stiffness_yy")[:1]
        for path, across in zip(along_x + along_y, along_y + along_x, strict=True):
            is_consistent = np.isinf(batch[path]) | np.isfinite(batch[across])
            _require(batch, path, is_consistent, f'no value while {part}.stiffness is "rigid"')


def _check_balance_grades(batch: Batch) -> None:
    if "operation.speed" in batch:
        return
    parts = batch.machine.parts
    for part in (*parts["body"], *parts["unbalance"]):
        grade = f"{part}.grade"
        _require(batch, grade, batch[grade] == 0, "no grade without an operation.speed")


def _check_disc(batch: Batch) -> None:
    inner = batch["disc.inner_radius"]
    outer = batch["disc.outer_radius"]
    load_radius = batch["disc.load_radius"]
    _require(batch, "disc.inner_radius", inner < outer, "less than disc.outer_radius")
    is_within = (inner < load_radius) & (load_radius <= outer)
    _require(batch, "disc.load_radius", is_within, "within the disc")


def _check_tabulated_mass(batch: Batch) -> None:
    """Looking up a bucket's mass or radius fails the designs that its table does not cover."""
    for path in batch.machine.derived:
        batch.get(path, np.nan)


def _check_reference_stresses(batch: Batch) -> None:
    for table in ("bucket.reference", *batch.machine.parts["hot_spot"]):
        empty = f"{table}.stress_empty"
        loaded = f"{table}.stress_loaded"
        if empty in batch and loaded in batch:
            _require(batch, loaded, batch[loaded] >= batch[empty], f"at least {empty}")


def _check_stress_state(batch: Batch) -> None:
    """The inputs that the chosen state of stress does not use must keep their neutral values."""
    machine = batch.machine
    state = machine.choices["life.stress_state"]
    if state == "uniaxial":
        neutral_values = {"second_stress_ratio": 0, "third_stress_ratio": 0}
    else:
        neutral_values = {"triaxiality": 1}
    for spot in (machine.carrier, *machine.parts["hot_spot"]):
        for key, neutral in neutral_values.items():
            path = f"{spot}.{key}"
            if path in batch:
                allowed = f'only {neutral} while life.stress_state is "{state}"'
                _require(batch, path, batch[path] == neutral, allowed)


def _check_life_laws(batch: Batch) -> None:
    machine = batch.machine
    if machine.choices["life.notch_stress"] == "relaxing":
        law = f"{machine.material(machine.carrier)}.creep_fatigue"
        for key, least in (("creep_exponent", 1), ("damage_exponent", 0.5)):
            path = f"{law}.{key}"
            if path in batch:
                _require(batch, path, batch[path] > least, f"above {least} for a relaxing notch")
    score_count = len(machine.entries("bucket.limit_scores"))
    if score_count:
        allowed = f"at most the file's {score_count}, with a random fatigue limit"
        _require(batch, "bucket.count", batch["bucket.count"] <= score_count, allowed)


def _check_swing(batch: Batch) -> None:
    if "bucket.mass" not in batch:  # The material of a shaped bucket has no density.
        return
    mass = bucket_moment(batch, 0, batch["bucket.load"])
    first_moment = bucket_moment(batch, 1, batch["bucket.load"])
    arm = first_moment / mass - batch["swing.pivot_radius"]
    allowed = "less than the radius of the loaded bucket's centre of mass"
    pivot = "bucket.shape.pivot_radius" if has_shape(batch.machine) else "swing.pivot_radius"
    _require(batch, pivot, arm > 0, allowed)
    if "swing.inertia" in batch:
        least_inertia = mass * arm**2 * (1 - 1e-9)  # A point mass passes in spite of rounding.
        allowed = "at least the loaded bucket's mass times the square of its arm"
        _require(batch, "swing.inertia", batch["swing.inertia"] >= least_inertia, allowed)


def _check_duty(batch: Batch) -> None:
    runs = batch.machine.parts["duty"]
    total = sum((batch[f"{run}.share"] for run in runs), np.zeros(1))
    _require(batch, f"{runs[0]}.share", total > 0, "more than 0 in some [[duty]]")


def _check_frame(batch: Batch) -> None:
    _, outer_radius = layer_radii(batch)[-1]
    diameter = 2 * outer_radius
    allowed = "at least the shell's outer diameter"
    if len(diameter) == 1:
        allowed += f", {show(diameter[0], LENGTH)}"
    for path in ("frame.width", "frame.depth"):
        _require(batch, path, batch[path] >= diameter * (1 - 1e-9), allowed)


def _check_materials(batch: Batch) -> None:
    for material in batch.machine.parts["materials"]:
        limit = f"{material}.sn_curve.limit"
        stress = f"{material}.sn_curve.stress"
        if limit in batch:
            _require(batch, limit, batch[limit] < batch[stress], f"less than {stress}")
        shear = f"{material}.shear_modulus"
        young = f"{material}.youngs_modulus"
        if shear in batch and young in batch:
            ratio = batch[young] / batch[shear]
            if batch.machine.choices.get(f"{material}.family") in METALS:
                allowed = f"at least a third of {young}, in a metal. Check its unit"
                _require(batch, shear, ratio <= MOST_ISOTROPIC_RATIO, allowed)
            allowed = (
                f"at least a third of {young}, or in a composite 1/{MOST_COMPOSITE_RATIO} of it. "
                "Check its unit"
            )
            _require(batch, shear, ratio <= MOST_COMPOSITE_RATIO, allowed)


def _require(batch: Batch, path: str, is_met: Bools, allowed: str) -> None:
    """Fail the designs that break a rule, naming the input, its value and what is `allowed`."""
    # Most rules are on shared inputs, for which indexing is quicker than `all`.
    all_met = is_met[0] if len(is_met) == 1 else is_met.all()
    if all_met:
        return
    broken = ~np.broadcast_to(is_met, batch.size)
    values = np.broadcast_to(batch[path], batch.size)[broken]
    kind = batch.machine.inputs[path].kind
    shown = [show(value, kind, 8) if np.isfinite(value) else str(value) for value in values]
    reasons = blank_texts(batch.size)
    reasons[broken] = [f"{path}: found {text}; allowed: {allowed}." for text in shown]
    batch.fail(broken, reasons)
