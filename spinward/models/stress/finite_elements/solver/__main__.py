"""Solve the problem in one file, and write its solution, or why it has none, to another."""

import faulthandler
import pickle
import sys
from pathlib import Path

from spinward.errors import SolveError


def main(problem_file: Path, answer_file: Path, time_limit: float) -> None:
    # The caller ends a solve that hangs. This ends it if the caller is gone.
    faulthandler.dump_traceback_later(time_limit + 5, exit=True)
    problem = pickle.loads(problem_file.read_bytes())
    answer: object
    try:
        from spinward.models.stress.finite_elements.solver.refinement import solve

        answer = solve(problem)
    except (ImportError, SolveError) as error:
        answer = error
    answer_file.write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]))
