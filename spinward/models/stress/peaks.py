"""The elastic peak stress of each hot spot, for a batch of designs at any speed and load."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, blank_texts
from spinward.errors import SolveError
from spinward.models.batch import Batch
from spinward.models.geometry.shapes import FILL_DENSITY
from spinward.models.stress.placement import Placement, place
from spinward.models.stress.source import table_for
from spinward.models.stress.surface.stress_surface import load_columns, surface_of
from spinward.models.stress_table import StressTable

MOST_POISSON_DIFFERENCE = 0.1
"""A table does not serve a material whose Poisson's ratio is further than this from its own."""

_ONE = np.ones(1)
# A region in compression has no tensile peak, and the life laws take the logarithm of one.
_LEAST_STRESS = 1e-12


@dataclass(frozen=True)
class _Lookup:
    """A batch in its table. The arrays are (designs or 1,), and NaN where it does not hold.

    Attributes
    ----------
    empty, per_load
        By hot spot: its peak at 1 rad/s without a load, in Pa, and what each kg of load adds.
    """

    table: StressTable
    placement: Placement
    empty: dict[str, Floats]
    per_load: dict[str, Floats]


def unit_peak(batch: Batch, hot_spot: str, load: Floats) -> Floats:
    """A hot spot's largest principal stress at 1 rad/s. It grows with the square of the speed.

    Linear elasticity: the empty stress goes with the density, and the rest with the load's force.
    `stress_scale` is left to the caller, and the surface's error at `surface_score` is included.

    Parameters
    ----------
    batch
        The designs. One that has no stresses fails, and gets NaN.
    hot_spot
        One of `source.hot_spot_names`.
    load
        In one bucket, or in the whole disc, in kg: (designs or 1,), or (runs, designs or 1).

    Returns
    -------
    The stress in Pa, in the shape of the `load`.
    """
    lookup = batch.once(_look_up)
    if lookup is None:
        return np.full(load.shape, np.nan)
    peak = lookup.empty[hot_spot] + lookup.per_load[hot_spot] * load
    return np.asarray(np.maximum(peak, _LEAST_STRESS))


def tabulated_concentration(batch: Batch, hot_spot: str) -> Floats | None:
    """Kt by the table's own column of nominal stress, (designs or 1,). None without one."""
    lookup = batch.once(_look_up)
    column = f"{hot_spot}.nominal"
    if lookup is None or column not in lookup.table.columns:
        return None
    share = surface_of(lookup.table).positive(column, lookup.placement.points)
    return lookup.placement.for_each_design(1 / np.minimum(share, 1))


def stress_ratios(batch: Batch, hot_spot: str) -> tuple[Floats, Floats]:
    """The second and the third principal stress over the first. 0 if the table has none."""
    lookup = batch.once(_look_up)
    ratios = []
    for key in ("second_stress_ratio", "third_stress_ratio"):
        column = f"{hot_spot}.{key}"
        if lookup is None or column not in lookup.table.columns:
            ratios.append(np.zeros(1))
            continue
        values = surface_of(lookup.table).ratio(column, lookup.placement.points)
        ratios.append(lookup.placement.for_each_design(np.minimum(values, 1)))
    return ratios[0], ratios[1]


def table_in_use(batch: Batch) -> StressTable | None:
    """The table or the direct solve behind a batch of one. None if it has no stresses."""
    lookup = batch.once(_look_up)
    if lookup is None or np.isnan(lookup.empty[lookup.table.hot_spots[0]]).any():
        return None
    return lookup.table


def solved_load(batch: Batch, table: StressTable) -> float:
    """The load in kg with which a batch of one would be loaded as the table's solves were."""
    ratio = float(_load_ratio_per_kilogram(batch, table)[0])
    return 1 / ratio if ratio and load_columns(table) else np.inf


def surface_error(table: StressTable, hot_spot: str) -> float:
    """The cross-validated standard deviation of the logarithm of a hot spot's loaded stress."""
    return surface_of(table).fit(f"{hot_spot}.loaded").error


def poisson_difference(batch: Batch, table: StressTable) -> Floats:
    """How far the material's Poisson's ratio is from the table's, or 0 if either is unknown."""
    path = f"{batch.machine.material(table.part)}.poisson_ratio"
    if "poisson_ratio" not in table.columns or path not in batch:
        return np.zeros(1)
    return np.asarray(abs(batch[path] - batch[path].clip(*table.span("poisson_ratio"))))


def _look_up(batch: Batch) -> _Lookup | None:
    try:
        table = table_for(batch)
    except SolveError as failure:
        batch.fail(np.ones(1, dtype=bool), str(failure))
        return None
    placement = place(batch, table)
    surface = surface_of(table)
    source = batch.machine.stresses
    by_material = _check_poisson_ratio(batch, table)
    by_density = by_material * density_ratio(batch, table)
    by_load = by_material * _load_ratio_per_kilogram(batch, table)
    score = batch[f"{table.part}.surface_score"]

    empty = {}
    per_load = {}
    for name in table.hot_spots:
        at_no_load, at_load = surface.stresses(name, placement.points)
        factor = source.factors.get(name, 1.0) / surface.reference.speed**2
        error = 0.0 if source.is_exact else surface_error(table, name)
        by_error = np.exp(error * score) if error else _ONE
        empty[name] = placement.for_each_design(at_no_load * factor) * (by_density * by_error)
        from_load = placement.for_each_design((at_load - at_no_load) * factor)
        per_load[name] = from_load * (by_load * by_error)
    return _Lookup(table, placement, empty, per_load)


def _check_poisson_ratio(batch: Batch, table: StressTable) -> Floats:
    """Fail the designs of a material unlike the table's. It gives them NaN, and others 1."""
    is_unlike = poisson_difference(batch, table) > MOST_POISSON_DIFFERENCE
    if not is_unlike.any():
        return _ONE
    path = f"{batch.machine.material(table.part)}.poisson_ratio"
    tabulated = u.digits(table.span("poisson_ratio")[0])
    reasons = blank_texts(len(is_unlike))
    reasons[is_unlike] = [
        f"{path} is {u.digits(value)}, but {table.source} is for {tabulated}, and serves only "
        f"within {MOST_POISSON_DIFFERENCE} of that. This material needs a table of its own."
        for value in batch[path][is_unlike]
    ]
    batch.fail(is_unlike, reasons)
    return np.where(is_unlike, np.nan, 1.0)


def density_ratio(batch: Batch, table: StressTable) -> Floats:
    """The material's density over the table's reference, or 1 if the table gives none."""
    if "density" not in table.columns:
        return _ONE
    density = batch[f"{batch.machine.material(table.part)}.density"]
    return density / surface_of(table).reference.density


def _load_ratio_per_kilogram(batch: Batch, table: StressTable) -> Floats:
    """The force of 1 kg of load, over that of the table's reference load."""
    columns = load_columns(table)
    reference = surface_of(table).reference.load
    if "fill_density" in columns:
        # A lighter load is a lighter filling of the same cavities.
        rated_load = batch["disc.load"]
        return batch[FILL_DENSITY] / np.where(rated_load > 0, rated_load, np.inf) / reference
    if "load_radius" in columns:
        return batch[f"{table.part}.load_radius"] / reference
    return _ONE / reference
