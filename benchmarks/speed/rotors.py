"""Rotors b and h beside ROSS, and a fine mesh beside a coarse one.

A design evaluation is the build, the critical speeds of all directions, and the response at 200
speeds. Each repeat has other designs, and a machine that is fresh from its file. Reading the file
is timed on neither side.
"""

import json
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from benchmarks.running import watched
from benchmarks.speed.rows import Goal, Row
from benchmarks.speed.timing import timed, timed_in_turn, two_times
from spinward.models.batch import Batch
from spinward.models.dynamics.analyses import criticals_and_response
from spinward.models.dynamics.diagrams.campbell import campbell_lines
from spinward.models.dynamics.free.critical_speeds import critical_speeds_of
from spinward.models.machine_file.build import build_machine
from spinward.models.ross_import.convert import import_ross

ROOT = Path(__file__).parents[2]
# Each factor of a design, and the keys that it scales.
FACTORS = {
    "length": ("shaft", "length"),
    "width": ("shaft", "diameter", "bore"),
    "mass": ("body", "mass"),
    "stiffness": ("bearing", "stiffness_scale"),
}
BATCH = 2000


@dataclass(frozen=True)
class Case:
    """ROSS is asked for the fewest `eigenvalues` and `lines` that hold what is compared."""

    name: str
    top: float
    body: str
    node: int
    unbalance: float
    eigenvalues: int
    lines: int
    repeats: int
    refinement: int = 1
    folder: Path = ROOT / "tests" / "data" / "ross"

    @property
    def file(self):
        return self.folder / f"{self.name}.toml"

    @property
    def speeds(self):
        return np.linspace(self.top / 200, self.top, 200)

    @cached_property
    def document(self):
        document = tomllib.loads(import_ross(str(self.file))[0])
        at = next(body["at"] for body in document["body"] if body["name"] == self.body)
        for section in document["shaft"]:
            section["elements"] *= self.refinement
        return document | {"unbalance": [{"at": at, "amount": f"{self.unbalance} kg*m"}]}

    def with_machines(self, cases, more_tables=None):
        document = self.document | (more_tables or {})
        return [each | {"machine": build_machine(document, self.name)} for each in cases]

    def batch(self, factors):
        machine = factors["machine"]
        columns = {
            f"{part}.{key}": machine.inputs[f"{part}.{key}"].value * factors[factor]
            for factor, (table, *keys) in FACTORS.items()
            for part in (machine.tubes if factor == "width" else machine.parts[table])
            for key in keys
            if f"{part}.{key}" in machine.inputs
        }
        return Batch(machine, columns, len(factors["mass"]))

    def evaluation(self, factors):
        batch = self.batch(factors)
        found = criticals_and_response(batch, self.top, batch[f"body.{self.body}.at"], self.speeds)
        if any(found.reasons):
            sys.exit(f"A design failed: {max(found.reasons)}")
        return found

    def campbell(self, factors):
        return campbell_lines(self.batch(factors), np.linspace(0, self.top, 50), 1.25 * self.top)


B = Case("b_overhung_centrifuge", 4000.0, "disk-0", 8, 5e-6, 6, 4, 10)
H = Case("h_sixty_elements", 2000.0, "disk-1", 24, 5e-4, 20, 10, 3)


def designs(count, repeats):
    """For each repeat, `count` designs with every factor up to 10 % off."""
    random = np.random.default_rng(count)
    return [{key: random.uniform(0.9, 1.1, count) for key in FACTORS} for _ in range(repeats)]


def ask_ross(python, job):
    """What `ross_side.py` answers."""
    with tempfile.TemporaryDirectory() as folder:
        asked, answered = Path(folder, "job.json"), Path(folder, "answers.json")
        asked.write_text(json.dumps(job))
        command = [python, Path(__file__).with_name("ross_side.py"), asked, answered]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"ROSS failed:\n{done.stderr}")
        return json.loads(answered.read_text())


def ross(python, case, work, speeds, cases, orbit_speeds=()):
    """Its median seconds, and its answer for the first design of each case.

    Given a speed for each case, it adds the `orbit` there, which is not timed.
    """
    firsts = [{key: column[0] for key, column in each.items()} for each in cases]
    for first, speed in zip(firsts, orbit_speeds, strict=False):
        first["orbit_speed"] = speed
    job = {key: getattr(case, key) for key in ("node", "unbalance", "eigenvalues", "lines")}
    job |= {"file": str(case.file), "work": work, "speeds": speeds.tolist()}
    # ROSS compiles on its first call, which is not held against it.
    answers = ask_ross(python, job | {"designs": [dict.fromkeys(FACTORS, 1.0), *firsts]})[1:]
    return np.median([each["seconds"] for each in answers]), answers


def _nearest(ours, theirs):
    """How far each of ours lies from one of theirs, which include axial and torsional modes."""
    return abs(np.divide.outer(ours[np.isfinite(ours)], theirs) - 1).min(axis=1).max()


def _difference(found, criticals, response):
    ours = critical_speeds_of(found.criticals[0])
    return max(_nearest(ours, criticals), *abs(found.x[0] / response - 1))


def evaluations(python, case, count, goal):
    cases = designs(count, case.repeats)
    theirs, answers = ross(python, case, "evaluation", case.speeds, cases)
    return evaluation_row(f"Rotor {case.name[0]}", case, cases, theirs, answers, goal)


def evaluation_row(title, case, cases, theirs, answers, goal):
    """Time our side of `evaluations`."""
    count = len(cases[0]["mass"])
    timed(case.evaluation, case.with_machines(designs(2, 1)))  # Our first call is free too.
    ours, found = timed(case.evaluation, case.with_machines(cases))
    difference = max(
        _difference(own, other["criticals"], other["real"] + 1j * np.array(other["imag"]))
        for own, other in zip(found, answers, strict=True)
    )
    work = f"{title}, {f'in a batch of {count}' if count > 1 else 'one design'}"
    detail = f"{two_times(ours / count, theirs)} in ROSS"
    return Row(work, detail, theirs / ours * count, goal, difference)


def memory():
    peak = watched([sys.executable, "-m", __name__], ROOT)[1]
    goal = Goal(300, limit=400, lower_is_better=True)
    return Row("Rotor h, megabytes", "A whole process, on 200 designs", peak, goal)


def campbell(python, case, goal):
    cases, speeds = designs(1, case.repeats), np.linspace(0, case.top, 50)
    theirs, answers = ross(python, case, "campbell", speeds, cases)
    ours, found = timed(case.campbell, case.with_machines(cases))

    def lowest(lines, speed):
        """ROSS spends two of its lines on axial and torsional modes."""
        roots = lines.roots[:, list(lines.speeds).index(speed)]
        return np.sort(abs(roots[np.isfinite(roots)].imag))[: case.lines - 2]

    difference = max(
        _nearest(lowest(lines, speed), frequencies)
        for lines, answer in zip(found, answers, strict=True)
        for speed, frequencies in zip(speeds, answer["frequencies"], strict=True)
    )
    work = f"Campbell diagram of rotor {case.name[0]}"
    return Row(work, f"{two_times(ours, theirs)} in ROSS", theirs / ours, goal, difference)


def refinement():
    fine, cases = replace(H, refinement=10), designs(1, 9)
    (coarse, known), (ours, found) = timed_in_turn(
        [lambda pair: H.evaluation(pair[0]), lambda pair: fine.evaluation(pair[1])],
        zip(H.with_machines(cases), fine.with_machines(cases), strict=True),
    )
    # A response beside a sharp resonance magnifies what the finer mesh moves that resonance by.
    difference = max(
        max(
            _nearest(own.criticals[0].imag, other.criticals[0].imag),
            np.median(abs(own.x / other.x - 1)),
        )
        for own, other in zip(found, known, strict=True)
    )
    goal = Goal(20, limit=20, lower_is_better=True)
    return Row("600 elements over 60", two_times(ours, coarse), ours / coarse, goal, difference)


def rows(python):
    return {
        "batch": partial(evaluations, python, B, BATCH, Goal(5000, limit=1750)),
        "alone": partial(evaluations, python, B, 1, Goal(200, limit=70)),
        "long": partial(evaluations, python, H, 1, Goal(200, limit=200)),
        "memory": memory,
        "campbell-b": partial(campbell, python, B, Goal(30, limit=30)),
        "campbell-h": partial(campbell, python, H, Goal(30, limit=22)),
        "mesh": refinement,
    }


if __name__ == "__main__":
    H.evaluation(H.with_machines(designs(200, 1))[0])
