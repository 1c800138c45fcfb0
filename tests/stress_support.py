"""Stress tables from closed forms, and a solver that stands in for the finite elements."""

import numpy as np

from spinward.errors import SolveError
from spinward.models.stress import finite_elements, source
from spinward.models.stress.solution import BUCKET_HOT_SPOTS, HotSpotStress, StressSolution
from tests.support import example, write, write_csv

RATED_SPEED = 4700 * np.pi / 30
RIB_HEADER = "rib [mm],speed [rpm],load [kg],lug.loaded [MPa],lug.empty [MPa]"


def rib_stress(rib):
    """In MPa, at 4700 rpm with 0.8 kg, for a rib in mm. A third of it is the bucket's own."""
    return 1200 / rib


def rib_rows(ribs=(3, 4, 5, 6, 8)):
    return [(rib, 4700, 0.8, rib_stress(rib), rib_stress(rib) / 3) for rib in ribs]


def own_bucket(folder, header=RIB_HEADER, rows=None, parameters=None, **changes):
    """The document of a swing-bucket machine without a shape, and its table in the folder."""
    write_csv(folder / "own.csv", header, rib_rows() if rows is None else rows)
    bucket = {
        "concentration": None,
        "reference": None,
        "stress_table": "own.csv",
        "parameters": {"rib": "4 mm"} if parameters is None else parameters,
        **changes.pop("bucket", {}),
    }
    return example("swing-bucket", bucket=bucket, **changes)


def own_bucket_file(folder, *arguments, **changes):
    return write(folder / "machine.toml", own_bucket(folder, *arguments, **changes))


def shaped_bucket(**bucket):
    """The shaped example's document, with no table unless one is given."""
    return example("shaped-bucket", bucket={"stress_table": None, **bucket})


def closed_form_peaks(wall, floor):
    """In MPa, at the shaped example's speed and load, for a wall and a floor in mm."""
    return {
        "seat": 200 + 10 * wall,
        "step": 600 / wall,
        "fillet": 1000 / wall,
        "floor": 9000 / floor**2,
        "body": 60.0,
    }


class FakeSolver:
    """Gives `closed_form_peaks` times `factor`, of which 40 % is the bucket's own weight.

    Attributes
    ----------
    solved
        The wall and the floor of each call, in mm.
    """

    def __init__(self, monkeypatch, factor=lambda wall, floor: 1.0):
        self.factor = factor
        self.solved = []
        monkeypatch.setattr(source, "_solves", {})
        monkeypatch.setattr(finite_elements, "fem_is_installed", lambda: True)
        monkeypatch.setattr(finite_elements, "solve_stress", self)

    def __call__(self, design, *_, **__):
        wall = 1e3 * design["bucket.shape.wall"][0]
        floor = 1e3 * design["bucket.shape.floor"][0]
        self.solved.append((round(wall, 9), round(floor, 9)))
        factor = self.factor(wall, floor)
        if factor is None:
            raise SolveError("The mesher crashed.")
        speed = design["operation.speed"][0]
        scale = 1e6 * factor * (speed / RATED_SPEED) ** 2
        own = 0.4 * design[f"{design.machine.material('bucket')}.density"][0] / 2810
        of_load = 0.6 * design["bucket.load"][0] * design["bucket.load_radius"][0] / (0.8 * 0.192)
        peaks = closed_form_peaks(wall, floor)
        spots = []
        for name in BUCKET_HOT_SPOTS:
            peak = scale * peaks[name]
            spots.append(
                HotSpotStress(name, peak * (own + of_load), peak * own, (0, 0, 0), 0.2, 0, 0.01)
            )
        return StressSolution("bucket", speed, tuple(spots), 0.01, 1000)


def hide_fem(monkeypatch):
    monkeypatch.setattr(finite_elements, "fem_is_installed", lambda: False)


def write_shape_table(path, walls=(3, 4, 5, 6, 7), factor=1.0, poisson=0.33):
    """A table of the shaped example over its wall, from `closed_form_peaks` times a `factor`."""
    fixed = {key: text for key, text in shaped_bucket()["bucket"]["shape"].items() if key != "wall"}
    stresses = [f"{name}.{key} [MPa]" for name in BUCKET_HOT_SPOTS for key in ("loaded", "empty")]
    conditions = "speed [rpm],load [kg],load_radius [mm],density [kg/m^3],poisson_ratio"
    rows = []
    for wall in walls:
        peaks = closed_form_peaks(wall, floor=9).values()
        cells = [factor * share * peak for peak in peaks for share in (1, 0.4)]
        rows.append([wall, *fixed.values(), 4700, 0.8, 192, 2810, poisson, *cells])
    return write_csv(path, ",".join(["wall [mm]", *fixed, conditions, *stresses]), rows)
