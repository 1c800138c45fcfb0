"""The surfaces through all the columns of one stress table."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from spinward.arrays import Floats, stack
from spinward.models.stress.surface.coverage import Coverage
from spinward.models.stress.surface.selection import Fit, fit_best
from spinward.models.stress_table import StressTable

# The columns whose product a stress grows with, beside the square of the speed.
_OWN_WEIGHT = ("density",)
_LOAD = ("load", "load_radius", "fill_density")


@dataclass(frozen=True)
class Axes:
    """Maps each parameter onto −½ to ½: by its logarithm if it is positive, as a length is.

    A stress is nearly a product of powers of the dimensions, which this makes nearly a plane.

    Attributes
    ----------
    low, high
        The range of each in SI, (parameters,).
    """

    low: Floats
    high: Floats

    def __call__(self, designs: Floats) -> Floats:
        """The points of `designs` in SI, both (designs, parameters)."""
        low, high, values = (self._scaled(part) for part in (self.low, self.high, designs))
        return (values - low) / (high - low) - 0.5

    def _scaled(self, values: Floats) -> Floats:
        return np.where(self.low > 0, np.log(np.maximum(values, 1e-300)), values)


@dataclass(frozen=True)
class Reference:
    """The one load case to which all the rows of a table are scaled, in SI.

    Attributes
    ----------
    density
        1 if the table gives none.
    load
        The product of the table's columns of load: a mass, a mass times its radius, or the density
        of a filling. 1 if it gives none.
    """

    speed: float
    density: float
    load: float


class StressSurface:
    """The results of a table as functions of its varied parameters. Get it by `surface_of`.

    Each column is fitted when it is first asked for.

    Attributes
    ----------
    axes, coverage
        Of the varied parameters. Without any there is no `coverage`.
    reference
        The load case at which `stresses` holds.
    """

    def __init__(self, table: StressTable) -> None:
        rows = stack(len(table), [table.columns[path] for path in table.varied])
        solved = rows[table.solved]
        self.axes = Axes(solved.min(axis=0), solved.max(axis=0))
        self.coverage = Coverage.of(solved, rows[~table.solved]) if table.varied else None
        self.reference = reference_of(table)
        self._points = self.axes(solved)
        self._targets = _fitted_quantities(table)
        self._fits: dict[str, Fit] = {}

    def fit(self, column: str) -> Fit:
        """The surface of a column. The `error` of a loaded stress is that of its logarithm."""
        if column not in self._fits:
            # With one thread it is quicker, and the same to the last bit on every run.
            with threadpool_limits(1):
                self._fits[column] = fit_best(self._points, self._targets[column])
        return self._fits[column]

    def fit_all(self, with_stress_ratios: bool) -> None:
        """Fit every column now. Only a multiaxial life needs the ratios of the stresses."""
        for column in self._targets:
            if with_stress_ratios or not column.endswith("_stress_ratio"):
                self.fit(column)

    def stresses(self, hot_spot: str, points: Floats) -> tuple[Floats, Floats]:
        """A hot spot's peak in Pa at the `reference`, empty and loaded, each (points,)."""
        loaded = self.positive(f"{hot_spot}.loaded", points)
        return loaded * self.ratio(f"{hot_spot}.empty", points), loaded

    def positive(self, column: str, points: Floats) -> Floats:
        """A column that is fitted by its logarithm. A nominal stress is a share of the peak."""
        return np.exp(self.fit(column).function(points))

    def ratio(self, column: str, points: Floats) -> Floats:
        """A column that is fitted as it is. An empty stress is a share of the loaded one."""
        return self.fit(column).function(points)


def surface_of(table: StressTable) -> StressSurface:
    """The table's surface, which is made once."""
    return table.once(StressSurface)


def fewest_rows(parameters: int) -> int:
    """The distinct rows that a surface needs: enough for a plane, and as many again to check it."""
    return 2 * parameters + 1


def load_columns(table: StressTable) -> tuple[str, ...]:
    """The columns whose product is the load of each solve."""
    if "fill_density" in table.columns:
        return ("fill_density",)
    if "load" not in table.columns:
        return ()
    return tuple(name for name in _LOAD if name in table.columns)


def reference_of(table: StressTable) -> Reference:
    """The median load case of the solved rows."""
    return Reference(
        speed=float(np.median(_product(table, ("speed",)))),
        density=float(np.median(_product(table, _OWN_WEIGHT))),
        load=float(np.median(_product(table, load_columns(table)))) or 1.0,
    )


def at_reference(table: StressTable, hot_spot: str) -> tuple[Floats, Floats]:
    """Scale a hot spot's solved rows to the table's `Reference`, by linear elasticity.

    The empty stress goes with Ω² ρ, and what the load adds with Ω² times the load.

    Returns
    -------
    The empty and the loaded stress in Pa, each (solved rows,).
    """
    reference = reference_of(table)
    empty = table.columns[f"{hot_spot}.empty"][table.solved]
    from_load = table.columns[f"{hot_spot}.loaded"][table.solved] - empty
    loads = _product(table, load_columns(table))
    by_speed = (reference.speed / _product(table, ("speed",))) ** 2
    by_density = reference.density / _product(table, _OWN_WEIGHT)
    by_load = reference.load / np.where(loads > 0, loads, np.inf)
    scaled_empty = empty * by_speed * by_density
    return scaled_empty, scaled_empty + from_load * by_speed * by_load


def _product(table: StressTable, names: tuple[str, ...]) -> Floats:
    """Of those of these columns that the table has, (solved rows,)."""
    product = np.ones(len(table))
    for name in names:
        product = product * table.columns.get(name, 1.0)
    return product[table.solved]


def _fitted_quantities(table: StressTable) -> Mapping[str, Floats]:
    """What is fitted for each column of results, (solved rows,)."""
    columns = {name: values[table.solved] for name, values in table.columns.items()}
    targets = {}
    if "mass" in columns:
        by_density = reference_of(table).density / _product(table, _OWN_WEIGHT)
        targets["mass"] = np.log(columns["mass"] * by_density)
    if "radius" in columns:
        targets["radius"] = np.log(columns["radius"])
    for spot in table.hot_spots:
        empty, loaded = at_reference(table, spot)
        targets[f"{spot}.loaded"] = np.log(loaded)
        targets[f"{spot}.empty"] = empty / loaded
        if f"{spot}.nominal" in columns:
            share = columns[f"{spot}.nominal"] / columns[f"{spot}.loaded"]
            targets[f"{spot}.nominal"] = np.log(share)
        for key in ("second_stress_ratio", "third_stress_ratio"):
            if f"{spot}.{key}" in columns:
                targets[f"{spot}.{key}"] = columns[f"{spot}.{key}"]
    return targets
