"""Whether NGSolve, the extra `fem`, is installed."""

from importlib.util import find_spec

from spinward.errors import InputError

# It names the library, since the extra's own name can be installed only from a clone.
INSTALL_COMMAND = 'python -m pip install "ngsolve>=6.2.2604"'


class FemLoadError(InputError):
    """NGSolve is installed, but importing it fails, as it does without a library that it needs."""


def fem_is_installed() -> bool:
    """Whether NGSolve is there to be imported. This does not import it."""
    try:
        return find_spec("ngsolve") is not None
    except ImportError:
        return False


def require_fem() -> None:
    """Raise an `InputError` with the command that installs NGSolve, if it is missing."""
    if not fem_is_installed():
        raise InputError(
            'Stress from a shape needs NGSolve, the extra "fem". This installs it: '
            f'{INSTALL_COMMAND}\nIn a clone of Spinward, so does: python -m pip install ".[fem]"'
        )
