"""Solve in a process of its own, so that a mesher that crashes or hangs fails one design alone."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

from spinward.errors import SolveError
from spinward.models.stress.finite_elements.installation import INSTALL_COMMAND, FemLoadError
from spinward.models.stress.finite_elements.problem import Problem
from spinward.models.stress.solution import StressSolution

TIME_LIMIT = 300.0
"""Seconds after which a solve counts as hung. It leaves room for a busy computer."""

COMMAND = (sys.executable, "-P", "-m", "spinward.models.stress.finite_elements.solver")
"""It is given the problem's file, the answer's file and the time limit."""

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NGS_NUM_THREADS")
_LONGEST_MESSAGE = 200


def solve_in_child(problem: Problem) -> StressSolution:
    """Solve a problem in a new process, with one thread, within `TIME_LIMIT`.

    Raises
    ------
    FemLoadError
        If NGSolve cannot be imported there.
    SolveError
        If the process finds no solution, crashes or hangs.
    """
    time_limit = TIME_LIMIT * problem.fineness**3
    with tempfile.TemporaryDirectory(prefix="spinward-", ignore_cleanup_errors=True) as folder:
        problem_file = Path(folder, "problem")
        answer_file = Path(folder, "answer")
        problem_file.write_bytes(pickle.dumps(problem))
        try:
            process = subprocess.run(
                [*COMMAND, problem_file, answer_file, str(time_limit)],
                cwd=folder,  # The mesher leaves files there when it fails.
                env=_environment(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                timeout=time_limit,
            )
        except subprocess.TimeoutExpired:
            raise SolveError(
                f"The finite-element solve was stopped after {time_limit:g} s. The mesher may "
                "hang on this shape: change a dimension a little."
            ) from None
        if process.returncode != 0 or not answer_file.exists():
            raise SolveError(_crash_message(process))
        answer = pickle.loads(answer_file.read_bytes())
    if isinstance(answer, StressSolution):
        return answer
    if isinstance(answer, ImportError):
        raise FemLoadError(
            f"NGSolve cannot be loaded: {answer}. This installs it: {INSTALL_COMMAND}"
        )
    raise answer


def _environment() -> dict[str, str]:
    """One thread, and the same modules as this process finds."""
    environment = dict(os.environ)
    environment |= dict.fromkeys(_THREAD_COUNTS, "1")
    package_folder = Path(__file__).parents[4]
    search_path = [os.path.abspath(entry) for entry in sys.path if entry]
    environment["PYTHONPATH"] = os.pathsep.join([*search_path, str(package_folder)])
    return environment


def _crash_message(process: subprocess.CompletedProcess[bytes]) -> str:
    code = process.returncode
    cause = f"signal {-code}" if code < 0 else f"exit code {code}"
    lines = process.stderr.decode(errors="replace").strip().splitlines()
    last_words = f" ({lines[-1][:_LONGEST_MESSAGE]})" if lines else ""
    return (
        f"The finite-element solve crashed with {cause}{last_words}. It may have run out of "
        "memory, or the mesher may fail on this shape: change a dimension a little."
    )
