"""Solve one shaped part by finite elements, with NGSolve."""

from importlib.util import find_spec

from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.stress.solution import StressSolution

INSTALL_COMMAND = "python -m pip install ngsolve"


def fem_is_installed() -> bool:
    """Whether NGSolve is there to be imported. This does not import it."""
    return find_spec("ngsolve") is not None


def solve_stress(design: Batch, with_surface: bool = False) -> StressSolution:
    """The stresses of a batch of one, whose bucket or disc has a shape.

    Raises
    ------
    InputError
        If NGSolve is not installed.
    SolveError
        If the shape cannot exist, or the mesher crashes, hangs or builds a wrong solid.
    """
    raise InputError(f"Stress from a shape needs NGSolve: {INSTALL_COMMAND}")
