"""Time and memory for reading a user's table of ten columns: `large_table.py [ROWS]`."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from spinward import units as u
from spinward.io.spreadsheet.reader import read_table

NUMBERS = [f"x{n}" for n in range(9)]
# The delimiter, and how a number is written.
FORMS = {
    "6 digits": (",", lambda x: f"{x:.6g}"),
    "17 digits": (",", repr),
    "decimal commas": (";", lambda x: f"{x:.6g}".replace(".", ",")),
    "units in cells": (",", lambda x: f"{x:.6g} mm"),
}


def write(path: Path, rows: int, form: str) -> None:
    delimiter, spell = FORMS[form]
    random = np.random.default_rng(1)
    with path.open("w", encoding="utf-8") as file:
        print(*(f"{name} [mm]" for name in NUMBERS), "material", sep=delimiter, file=file)
        for _ in range(rows):
            numbers = random.uniform(1, 500, len(NUMBERS)).tolist()
            file.write(delimiter.join([*map(spell, numbers), "S355\n"]))


def read(path: str) -> None:
    """In a process of its own, so that the peak of memory is that of reading."""
    u.to_si("1 mm", u.LENGTH)
    start = time.perf_counter()
    table = read_table(path, NUMBERS)
    columns = [*(table.si(name, u.LENGTH) for name in NUMBERS), table.texts("material")]
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{len(columns[0]):,} rows in {seconds:.1f} s, with a peak of {megabytes:.0f} MB")


def main(rows: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "designs.csv"
        for form in FORMS:
            write(path, rows, form)
            print(f"{form}, {path.stat().st_size / 1e6:.0f} MB: ", end="", flush=True)
            subprocess.run([sys.executable, __file__, "--read", path], check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--read"]:
        read(sys.argv[2])
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
