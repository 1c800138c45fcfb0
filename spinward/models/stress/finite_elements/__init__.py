"""Solve one shaped part by finite elements, with NGSolve.

- `design` turns a batch of one into a `problem`, which `child_process` hands to the `solver`.
- `validity` says how far a solution can be trusted.
- `installation` says whether NGSolve is there.
"""

from spinward.models.stress.finite_elements.design import solve_stress
from spinward.models.stress.finite_elements.installation import INSTALL_COMMAND, fem_is_installed

__all__ = ["INSTALL_COMMAND", "fem_is_installed", "solve_stress"]
