"""Machines and studies for tests, as documents that a test can change before it builds them."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import tomli_w

from spinward import evaluate, examples, load_study
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses
from spinward.models.evaluation import analyze
from spinward.models.machine_file.build import build_machine

DATA = Path(__file__).parent / "data"
# The first release's demo. It has most sections of a study, and needs no stress table.
WALL_STUDY = DATA / "release-1" / "examples" / "lighter-shell.toml"


def example(name, **changes):
    """A shipped file's document. A change of None removes a key; a table's changes are merged."""
    path = name if isinstance(name, Path) else examples.path(name)
    document = tomllib.loads(path.read_text("utf-8"))
    for key, change in changes.items():
        if isinstance(change, dict):
            merged = document.get(key, {}) | change
            change = {name: value for name, value in merged.items() if value is not None}
        document[key] = change
    return {key: value for key, value in document.items() if value is not None}


def oscillator(speed=300, low=None, **support):
    """10 kg on 100 kN/m, so 100 rad/s, with 0.1 mm of eccentricity."""
    spring = {"at": 0, "stiffness": "100 N/mm", "tilt_stiffness": "rigid", **support}
    return {
        "format": 1,
        "operation": {"speed": f"{speed} rad/s", "min_speed": f"{low or speed} rad/s"},
        "beam": {"shaft_mass": False},
        "shaft": [{"length": "100 mm", "diameter": "20 mm", "material": "S355"}],
        "body": [{"at": 0, "mass": "10 kg", "eccentricity": "0.1 mm"}],
        "bearing": [spring],
    }


def expected(name):
    return json.loads((DATA / f"{name}.expected.json").read_text("utf-8"))


def build(document):
    return build_machine(document, "machine.toml")


def one(document):
    return Batch(build(document), {})


def outputs(document, names=None, **columns):
    """The first row that `evaluate` gives."""
    return evaluate(build(document), columns or None, names).iloc[0]


def roots_at(batch, speed, count):
    found = analyses.modes(batch, np.array([float(speed)]), count)
    assert found.reasons[0] == ""
    return found.roots[0][np.isfinite(found.roots[0])]


def critical_roots(batch, up_to):
    found = analyses.criticals_and_response(batch, up_to)
    assert found.reasons[0] == ""
    return found.criticals[0]


def response_at(batch, at, speeds):
    found = analyses.criticals_and_response(
        batch, at=np.array([at]), speeds=np.array(speeds, float)
    )
    assert found.reasons[0] == ""
    return found.x[0]


def as_json(printed):
    return json.loads(printed.out, parse_constant=pytest.fail)


def write(path, document):
    path.write_text(tomli_w.dumps(document), "utf-8")
    return path


def write_study(folder, machine=None, **tables):
    """A study file beside its machine, which is the swing-bucket example unless given."""
    write(folder / "machine.toml", machine or example("swing-bucket"))
    return write(folder / "study.toml", {"format": 1, "machine": "machine.toml", **tables})


def study(folder, machine=None, **tables):
    return load_study(write_study(folder, machine, **tables))


def small_demo():
    """The tables of `WALL_STUDY`, at a size that takes a second or two."""
    return example(
        WALL_STUDY,
        machine=None,
        optimize={"population": 30, "generations": 6, "samples": 512},
        sensitivity={"samples": 512, "outputs": ["life.cycles", "containment.margin"]},
        monte_carlo={"samples": 9000},
    )


def at_stress(megapascals, **operation):
    """A bucket whose notch stays elastic, at a given root stress."""
    document = example("swing-bucket", operation=operation, bucket={"concentration": 2})
    document["bucket"]["reference"]["stress_loaded"] = f"{megapascals / 2} MPa"
    strong = {"yield_strength": "510 MPa", "calibration_yield": "510 MPa"}
    return document | {"materials": {"7075-T73": strong}}


def sn_curve(**changes):
    """10,000 runs at 400 MPa from no load, with a slope of −6."""
    curve = {"distribution": "lognormal", "stress_is": "maximum", "stress_ratio": 0}
    return curve | {"stress": "400 MPa", "cycles": 1e4, "slope": -6, "scale": 0.5} | changes


def with_curve(megapascals, curve, **bucket):
    """A bucket at an elastic root stress, whose life is that of an S-N curve alone."""
    document = at_stress(megapascals) | {"life": {"damage_law": "none"}}
    document["materials"]["7075-T73"]["sn_curve"] = curve
    document["bucket"] |= bucket
    return document


def warnings_of(document):
    return "\n".join(analyze(one(document)).warnings)


def write_csv(path, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", "utf-8")
    return path
