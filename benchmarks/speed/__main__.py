"""Measure each goal for speed, on one thread unless it says otherwise, and compare the answers.

Run it with `make benchmark`. A missed goal is printed. It exits with 1 only if answers differ by
more than 0.1 %, or a row is beyond its limit, which marks a real slowdown.
"""

import argparse
import os
import platform
import sys

for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = "1"


def main() -> None:
    # After setting threads.
    from benchmarks.speed import (
        cases,
        commands,
        derived,
        effects,
        general_rotors,
        life,
        rotating_damping,
        rotors,
        run_up,
    )

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python of an environment with ross-rotordynamics 3.1")
    parser.add_argument("rows", nargs="*", help="the names of some rows; by default, all")
    arguments = parser.parse_args()
    measurements = rotors.rows(arguments.python) | {"life": life.life, "margins": life.margins}
    measurements |= general_rotors.rows(arguments.python)
    measurements |= rotating_damping.ROWS
    measurements |= run_up.ROWS | derived.ROWS | cases.ROWS | effects.ROWS | commands.ROWS
    unknown = set(arguments.rows) - measurements.keys()
    if unknown:
        parser.error(f"{min(unknown)} is no row. Allowed: {', '.join(measurements)}.")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    rows = {}
    for name in arguments.rows or measurements:
        rows[name] = measurements[name]()
        print(rows[name], flush=True)
    missed = [name for name, row in rows.items() if row.verdict == "missed"]
    failed = [name for name, row in rows.items() if row.fails]
    if missed:
        print(f"Goals that are missed, within their limits: {', '.join(missed)}.")
    if failed:
        sys.exit(f"A wrong answer or a slowdown: {', '.join(failed)}.")


main()
