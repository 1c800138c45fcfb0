"""Check a study's `[uncertain]` inputs against its machine, and convert them to SI."""

import math
from pathlib import Path

import numpy as np
from scipy.special import gamma

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.batch import Batch
from spinward.models.machine import Input, Machine
from spinward.studies.problem.catalogue import column_of
from spinward.studies.problem.design_variables import Designs
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.schema import UncertainTable
from spinward.studies.problem.variable_ranges import continuous_input, parse_bounds
from spinward.studies.uncertainty.distributions import ByBounds, ByMoments, Distribution, Empirical

# What fixes a family, other than its moments or a table.
_PARAMETERS = {
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "weibull": ("shape", "scale"),
}
_FEWEST_MEASURED = 5


def parse_distribution(
    machine: Machine, path: str, table: UncertainTable, varied: Designs, reader: Reader
) -> Distribution:
    """The distribution of one uncertain input, in SI.

    Parameters
    ----------
    path, table
        The input, and its entry in `[uncertain]`.
    varied
        The values that the design variables can give to each input that they set.
    reader
        Reads a table of measured values.
    """
    key = f"uncertain.{path}"
    family = table.distribution
    declared = continuous_input(machine, path, key)
    given_by = _how_it_is_given(table, key)
    if path in varied and (given_by != "moments" or "mean" in table.model_fields_set):
        raise InputError(
            f"{key}: is a variable too, so its scatter must be centred on each design's own "
            "value. Give std or cov alone."
        )
    low, high = parse_bounds(declared, table.min, table.max, key)
    if family == "table":
        values = _measured_values(path, table, declared, reader)
        if table.model_fields_set & {"min", "max"}:
            raise InputError(f"{key}: a table ends where its values do. Leave out min and max.")
        return Empirical(Path(str(table.table)).name, np.sort(values))

    if given_by == "table":
        values = _measured_values(path, table, declared, reader)
        moments = {"mean": float(values.mean()), "std": float(values.std(ddof=1))}
    elif given_by == "moments":
        moments = _moments(declared, table, key)
    elif family == "weibull":
        moments = _weibull_moments(declared, table, key)
    else:
        return ByBounds(low, high, _mode(declared, table, low, high, key))
    distribution = ByMoments(family, low=low, high=high, **moments)
    with under(key):
        check_centre(Batch(machine, {}), path, distribution, varied)
    return distribution


def _how_it_is_given(table: UncertainTable, key: str) -> str:
    """By its "moments", by a "table" of values, or by the "parameters" of its family."""
    family = table.distribution
    given = table.model_fields_set - {"distribution"}
    # min and max may also truncate a distribution that is given in any other way.
    unbounded = given - {"min", "max"}
    parameters = _PARAMETERS.get(family, ())
    if family != "table" and unbounded - {"mean"} in ({"std"}, {"cov"}):
        return "moments"
    if unbounded - {"column"} == {"table"}:
        return "table"
    if parameters and set(parameters) in (given, unbounded):
        return "parameters"
    ways = ["a table"]
    if family != "table":
        ways.insert(0, "one of std and cov, with an optional mean")
    if parameters:
        ways.insert(0, ", ".join(parameters))
    found = " and ".join(sorted(given)) or "no spread"
    raise InputError(f"{key}: found {found}; a {family} distribution takes {'; or '.join(ways)}.")


def read_measurements(path: str, table: UncertainTable, reader: Reader) -> UserTable:
    """The user's table of measured values that an uncertain input names."""
    with under(f"uncertain.{path}.table"):
        return reader.table("measured", str(table.table), [table.column or path])


def _measured_values(path: str, table: UncertainTable, declared: Input, reader: Reader) -> Floats:
    measurements = read_measurements(path, table, reader)
    reader.caveats += measurements.grid.reading_caveats
    column = table.column or path
    with under(f"uncertain.{path}.table"):
        values = column_of(measurements, column, declared, blanks=True)
        values = values[~np.isnan(values)]
        if len(values) < _FEWEST_MEASURED or np.ptp(values) == 0:
            raise InputError(
                f"{measurements.source}: has {len(values)} values of {column}; a distribution "
                f"needs at least {_FEWEST_MEASURED}, which are not all the same."
            )
    return values


def _mode(
    declared: Input, table: UncertainTable, low: float, high: float, key: str
) -> float | None:
    if table.mode is None:
        return None
    with under(f"{key}.mode"):
        mode = declared.parse(table.mode)
        if not low <= mode <= high:
            raise InputError(f"found {u.quote(table.mode)}; allowed: from min to max.")
    return mode


def _moments(declared: Input, table: UncertainTable, key: str) -> dict[str, float]:
    """The `std` or the `cov`, and the `mean` if it is given."""
    name = "std" if table.cov is None else "cov"
    written = getattr(table, name)
    with under(f"{key}.{name}"):
        is_percentage = declared.kind.name == "share" and "%" in str(table.mean or "%")
        if "%" in str(table.std) and not is_percentage:
            raise InputError(f"found {u.quote(table.std)}. For a share of the mean, give cov.")
        spread = u.to_si(written, declared.kind if name == "std" else u.NUMBER)
        if spread < 0:
            raise InputError(f"found {u.quote(written)}; allowed: at least 0.")
    moments = {name: spread}
    if table.mean is not None:
        with under(f"{key}.mean"):
            moments["mean"] = declared.parse(table.mean)
    return moments


def _weibull_moments(declared: Input, table: UncertainTable, key: str) -> dict[str, float]:
    """The mean and the cov, from the closed form E[xⁿ] = scaleⁿ Γ(1 + n / shape)."""
    with under(f"{key}.shape"):
        shape = u.to_si(table.shape, u.NUMBER)
        if not 0.1 <= shape <= 1000:
            raise InputError(f"found {u.quote(table.shape)}; allowed: 0.1 to 1000.")
    with under(f"{key}.scale"):
        scale = declared.parse(table.scale)
    first, second = gamma([1 + 1 / shape, 1 + 2 / shape])
    return {"mean": scale * first, "cov": (second / first**2 - 1) ** 0.5}


def check_centre(nominal: Batch, path: str, spread: ByMoments, varied: Designs) -> None:
    """Refuse a distribution that cannot be centred on its mean, or on each design's value."""
    if spread.mean is None and path not in nominal and path not in varied:
        raise InputError("has no mean, and no machine file gives a value to centre it on.")
    if path in varied:
        ends = varied[path]
        if ends.min() < spread.low or ends.max() > spread.high:
            raise InputError(
                "is cut off within the range of its variable, so the samples of some designs would "
                "lie far from those designs. Keep min and max outside that range."
            )
        centre = ends.min() if ends.min() < 0 else ends.max()
    else:
        centre = nominal[path][0] if spread.mean is None else spread.mean
    if math.isinf(centre):
        raise InputError('is "rigid", which cannot scatter. Give it a finite mean.')
    if spread.family in ("lognormal", "weibull") and centre <= 0:
        raise InputError(f"is {spread.family}, which needs a mean above 0.")
    if spread.cov and centre == 0:
        raise InputError("has a mean of 0, so cov gives it no scatter. Give std, or a mean.")
    with np.errstate(all="ignore"):
        if path not in varied and np.isnan(spread.values(np.zeros(1), np.array([centre]))).any():
            raise InputError("has no values between its min and its max.")
