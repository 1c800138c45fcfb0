"""From a batch of one to its solution."""

from dataclasses import fields

from spinward.errors import InputError, SolveError
from spinward.models.batch import Batch
from spinward.models.checks import check_designs
from spinward.models.geometry import RotorShape, has_shape, properties
from spinward.models.stress.finite_elements.child_process import solve_in_child
from spinward.models.stress.finite_elements.installation import require_fem
from spinward.models.stress.finite_elements.problem import Bucket, Cavities, Problem, Rotor
from spinward.models.stress.solution import StressSolution


def solve_stress(design: Batch, with_surface: bool = False, fineness: float = 1) -> StressSolution:
    """The linear elastic stresses of a shaped bucket or rotor, at its speed and load.

    Parameters
    ----------
    design
        A batch of one.
    with_surface
        Whether to keep the stress on the whole surface, for drawing.
    fineness
        Divides the size of every element. Above 1, it serves to check convergence.

    Raises
    ------
    InputError
        If the machine has no shape, or NGSolve is not installed.
    SolveError
        If the shape cannot exist, or the mesher crashes, hangs or builds a wrong solid.
    """
    require_shape(design)
    require_fem()
    return solve_in_child(problem_of(design, with_surface, fineness))


def require_shape(design: Batch) -> None:
    """Raise an `InputError` if there is nothing for finite elements to solve."""
    if not has_shape(design.machine):
        raise InputError(
            f"{design.machine.source}: has no [bucket.shape] or [disc.shape], so there is no part "
            "to solve. The examples shaped-bucket and shaped-rotor have one."
        )


def problem_of(design: Batch, with_surface: bool = False, fineness: float = 1) -> Problem:
    """A batch of one in plain numbers, or a `SolveError` if its design cannot exist."""
    if design.size != 1:
        raise ValueError(f"Finite elements solve one design at a time, and not {design.size}.")
    machine = design.machine
    checked = Batch(machine, design.columns)
    check_designs(checked)
    if checked.failed[0]:
        raise SolveError(checked.reasons[0])
    material = machine.material(machine.carrier)
    return Problem(
        shape=_rotor(checked) if machine.has("disc") else _bucket(checked),
        volume=properties.metal_volume(checked).item(),
        density=properties.density(checked).item(),
        poisson_ratio=checked[f"{material}.poisson_ratio"].item(),
        speed=checked["operation.speed"].item(),
        with_surface=with_surface,
        fineness=fineness,
    )


def _bucket(design: Batch) -> Bucket:
    keys = [field.name for field in fields(Bucket) if field.name != "load_moment"]
    dimensions = {key: design[f"bucket.shape.{key}"].item() for key in keys}
    load_moment = design["bucket.load"] * design["bucket.load_radius"]
    return Bucket(**dimensions, load_moment=load_moment.item())


def _rotor(design: Batch) -> Rotor:
    shape = RotorShape.of(design)
    profile = tuple(shape.corners())
    if shape.cavities is None:
        return Rotor(profile, None)
    cavities = Cavities(
        count=round(shape.cavities.count.item()),
        diameter=shape.cavities.diameter.item(),
        angle=shape.cavities.angle.item(),
        max_radius=shape.cavities.max_radius.item(),
        min_radius=shape.cavities.min_radius.item(),
        bottom=shape.cavities.bottom.item(),
        fill_density=shape.cavities.fill_density.item(),
        length=design.once(properties.integrals_of_rotor).cavity_length.item(),
    )
    return Rotor(profile, cavities)
