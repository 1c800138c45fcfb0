"""What a reader must know about finite-element stresses: their source, and what may spoil them."""

from collections.abc import Mapping

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.geometry import shape_paths
from spinward.models.machine import Machine
from spinward.models.stress.finite_elements.validity import (
    LARGE_MESH_ERROR,
    MESH_NOT_CONVERGED,
    sharp_corner_caveats,
)
from spinward.models.stress.peaks import poisson_difference, solved_load, surface_error
from spinward.models.stress.source import DIRECT_SOLVE
from spinward.models.stress.surface.stress_surface import surface_of
from spinward.models.stress_table import StressTable

SURFACE_INACCURATE = CaveatType(
    "stress-surface-inaccurate",
    Severity.CAUTION,
    "The surface predicts a stress table's rows poorly, or has too few values to show its error.",
)
TABLE_HAS_FAILED_SOLVES = CaveatType(
    "stress-table-failed-solves",
    Severity.CAUTION,
    "Some rows of a stress table have no stresses, so the surface bridges them or ends there.",
)
TABLE_OF_OTHER_MATERIAL = CaveatType(
    "stress-table-other-material",
    Severity.CAUTION,
    "A stress table was solved with another Poisson's ratio than the material's.",
)
TABLE_OMITS_DIMENSIONS = CaveatType(
    "stress-table-omits-dimensions",
    Severity.SERIOUS,
    "A stress table does not record some dimensions of the shape, so it may be of another part.",
)
TABLE_WITHOUT_MASS = CaveatType(
    "stress-table-without-mass",
    Severity.CAUTION,
    "A stress table's parameters change the stress but not the mass, which a search exploits.",
)
TABLE_WITHOUT_STRESS_STATE = CaveatType(
    "stress-table-without-state",
    Severity.CAUTION,
    "The life is multiaxial, but the stress table gives only the first principal stress.",
)
LOAD_ABOVE_SOLVE = CaveatType(
    "load-above-stress-solve",
    Severity.CAUTION,
    "A load is well above that of the finite-element solves, where a peak may move and be higher.",
)

SAME_POISSON_RATIO = 0.005
"""Ratios that differ by no more than this count as one."""

# Twice this standard deviation is an error of 3 %, and one of 3 % changes a life by a quarter.
_LARGE_SURFACE_ERROR = 0.015
_MUCH_MORE_LOAD = 1.25
_MOST_LISTED = 6
# The inputs of a part without a shape that would move its stress.
_OUTLINE_KEYS = {
    "bucket": ("mass", "radius", "floor_area", "wall_scale"),
    "disc": ("outer_radius", "inner_radius", "height", "net_section"),
}


def describe_source(table: StressTable, hot_spot: str) -> str:
    """In a sentence, where the stresses come from, with the error of those at one hot spot."""
    if table.source == DIRECT_SOLVE:
        error = _percent(table.span("mesh_error")[1])
        return (
            f"Stresses are from a finite-element solve of this shape, with a mesh error of {error}."
        )
    if not table.varied:
        return f"Stresses are those in {table.source}, scaled to the speed and the load."
    fit = surface_of(table).fit(f"{hot_spot}.loaded")
    return (
        f"Stresses are from {fit.function.name} fitted to {table.solved.sum():,} solves in "
        f"{table.source}, with a cross-validated error of {_percent(fit.error)}."
    )


def assumptions(machine: Machine, table: StressTable) -> list[str]:
    """What the stresses take for granted."""
    texts = ["Finite-element stresses are linear elastic, and scale with speed, density and load."]
    unstated = [name for name in ("density", "poisson_ratio") if name not in table.columns]
    if unstated:
        texts.append(
            f"{table.source} gives no {' or '.join(unstated)}, so it is taken to be for this "
            "rotor's material."
        )
    without_nominal = [name for name in table.hot_spots if f"{name}.nominal" not in table.columns]
    if without_nominal and table.part == "bucket" and not shape_paths(machine):
        texts.append(
            f"{table.source} gives no nominal stress for {_listed(without_nominal)}, so the peak "
            "stands for it. Below yield that changes nothing, and a peak that yields ends the life."
        )
    return texts


def unseen_inputs(machine: Machine) -> tuple[str, ...]:
    """The inputs that would move the stress of a real part, but that its table does not record."""
    table = machine.stresses.table
    if table is None:
        return ()
    part = table.part
    paths = [*shape_paths(machine), *(f"{part}.{key}" for key in _OUTLINE_KEYS[part])]
    if "load_radius" not in table.columns:
        paths.append(f"{part}.load_radius")
    if "density" not in table.columns:
        paths += [f"{material}.density" for material in machine.parts["materials"]]
        paths.append(f"{part}.material")
    return tuple(path for path in paths if path not in table.parameters)


def table_caveats(machine: Machine) -> list[Caveat]:
    """The warnings about a machine's stress table, whichever design uses it."""
    table = machine.stresses.table
    if table is None:
        return []
    caveats = [*table.caveats, *_surface_caveats(table), *_mass_caveats(machine, table)]
    failures = [reason for reason in table.reasons if reason]
    if failures:
        text = (
            f"{len(failures)} of the {len(table)} rows of {table.source} have no stresses, and a "
            f"design amid them fails. The first: {failures[0]}"
        )
        caveats.append(TABLE_HAS_FAILED_SOLVES(text))
    omitted = [path for path in shape_paths(machine) if path not in table.parameters]
    if omitted:
        text = (
            f"{table.source} does not record {_listed(omitted)}, so its stresses do not follow "
            "them, and may be those of another part. Give each a column, even if it is constant."
        )
        caveats.append(TABLE_OMITS_DIMENSIONS(text))
    has_ratios = all(f"{name}.second_stress_ratio" in table.columns for name in table.hot_spots)
    if machine.choices["life.stress_state"] == "multiaxial" and not has_ratios:
        text = (
            f"{table.source} lacks the second_stress_ratio of some hot spots, so those count as "
            'being in plain tension, although life.stress_state is "multiaxial".'
        )
        caveats.append(TABLE_WITHOUT_STRESS_STATE(text))
    return caveats


def design_caveats(batch: Batch, table: StressTable, peaks: Mapping[str, float]) -> list[Caveat]:
    """The warnings about a table's use for a batch of one, whose hot spots have these `peaks`."""
    caveats = []
    if poisson_difference(batch, table)[0] > SAME_POISSON_RATIO:
        path = f"{batch.machine.material(table.part)}.poisson_ratio"
        text = (
            f"{table.source} is for a Poisson's ratio of {u.digits(table.span('poisson_ratio')[0])}"
            f", and {path} is {u.digits(batch[path][0])}. The stresses may be a few per cent off."
        )
        caveats.append(TABLE_OF_OTHER_MATERIAL(text))
    # Of the hot spots that may be the highest, within two standard errors, the least sure counts.
    errors = {name: surface_error(table, name) for name in peaks}
    highest = max(peaks.values())
    contenders = [name for name in peaks if peaks[name] * np.exp(2 * errors[name]) >= highest]
    hot_spot = max(contenders, key=lambda name: errors[name])
    if errors[hot_spot] > _LARGE_SURFACE_ERROR:
        text = (
            f'At "{hot_spot}", the surface misses the rows of {table.source} by '
            f"{_percent(errors[hot_spot])} in cross-validation. That joins the "
            "scatter, but a life without scatter is unsure. Add rows, or narrow the ranges."
        )
        caveats.append(SURFACE_INACCURATE(text))
    if "mesh_error" in table.columns:
        mesh_error = float(np.nanmedian(table.columns["mesh_error"]))
        if mesh_error > LARGE_MESH_ERROR:
            text = f"The mesh behind {table.source} has an error of about {_percent(mesh_error)}."
            caveats.append(MESH_NOT_CONVERGED(text))
    if shape_paths(batch.machine):
        caveats += sharp_corner_caveats(batch)
    return caveats


def load_caveats(batch: Batch, table: StressTable, load: float) -> list[Caveat]:
    """A warning if a batch of one carries much more `load`, in kg, than was solved."""
    solved = solved_load(batch, table)
    if not load > _MUCH_MORE_LOAD * solved:
        return []
    text = (
        f"The stress with {u.show(load, u.MASS)} follows from that with {u.show(solved, u.MASS)} "
        f"in {table.source}. A peak that moves with the load is higher. Solve at this load."
    )
    return [LOAD_ABOVE_SOLVE(text)]


def _surface_caveats(table: StressTable) -> list[Caveat]:
    """Cross-validation cannot see the bend between two values."""
    two_valued = [
        path for path in table.varied if len(np.unique(table.columns[path][table.solved])) == 2
    ]
    if not two_valued:
        return []
    text = (
        f"{table.source} has only two values of {_listed(two_valued)}, so the surface's error "
        "between them is unknown, and is not in its scatter. Add rows between them."
    )
    return [SURFACE_INACCURATE(text)]


def _mass_caveats(machine: Machine, table: StressTable) -> list[Caveat]:
    own = [path for path in table.varied if path.startswith(f"{table.part}.parameters.")]
    if not own or "mass" in table.columns:
        return []
    text = (
        f"In {table.source}, {_listed(own)} changes the stress but not the mass, so a search "
        "gains strength for nothing."
    )
    if table.part == "bucket" and not shape_paths(machine):
        text += ' Give the table the columns "mass" and "radius".'
    return [TABLE_WITHOUT_MASS(text)]


def _percent(share: float) -> str:
    return "under 0.01 %" if share < 1e-4 else u.show(share, u.SHARE, 2)


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_LISTED:
        return f"{', '.join(names[: _MOST_LISTED - 1])} and {len(names) - _MOST_LISTED + 1} more"
    return ", ".join(names)
