"""Check a study's distributions and correlations against its machine, and convert them to SI."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy.special import gamma

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.batch import Batch
from spinward.models.machine import Input, Machine
from spinward.studies.problem.catalogue import column_of
from spinward.studies.problem.design_variables import Designs, bounds, continuous
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.schema import Correlation, Uncertain
from spinward.studies.uncertainty.distributions import Between, Distribution, Spread, Tabulated
from spinward.studies.uncertainty.joint_distribution import Scatter

# What fixes a family, other than its moments or a table.
_PARAMETERS = {
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "weibull": ("shape", "scale"),
}
_FEWEST_MEASURED = 5


def distribution(
    machine: Machine, path: str, table: Uncertain, varied: Designs, reader: Reader
) -> Distribution:
    """`varied` has the least and the greatest value of each input that the study varies."""
    key, family = f"uncertain.{path}", table.distribution
    declared = continuous(machine, path, key)
    given = table.model_fields_set - {"distribution"}
    core, own = given - {"min", "max"}, set(_PARAMETERS.get(family, ()))
    by_moments = core - {"mean"} in ({"std"}, {"cov"}) and family != "table"
    by_table = core - {"column"} == {"table"}
    if not (by_moments or by_table or (own and own in (given, core))):
        either = f"{', '.join(_PARAMETERS[family])}; or " if own else ""
        moments = "" if family == "table" else "one of std and cov, with an optional mean; or "
        raise InputError(
            f"{key}: found {' and '.join(sorted(given)) or 'no spread'}; a {family} "
            f"distribution takes {either}{moments}a table."
        )
    if path in varied and (not by_moments or "mean" in given):
        raise InputError(
            f"{key}: is a variable too, so its scatter must be centred on each design's own "
            "value. Give std or cov alone."
        )
    low, high = bounds(declared, table.min, table.max, key)
    if family == "table":
        values = _measured(measurements(path, table, reader), table.column or path, declared, key)
        if given & {"min", "max"}:
            raise InputError(f"{key}: a table ends where its values do. Leave out min and max.")
        return Tabulated(Path(str(table.table)).name, np.sort(values))
    if not (by_moments or by_table or family == "weibull"):
        return Between(low, high, _mode(declared, table, low, high, key))

    if by_table:
        values = _measured(measurements(path, table, reader), table.column or path, declared, key)
        moments_of = {"mean": float(values.mean()), "std": float(values.std(ddof=1))}
    else:
        moments_of = (_moments if by_moments else _weibull_moments)(declared, table, key)
    spread = Spread(family, low=low, high=high, **moments_of)
    with under(key):
        _check_centre(Batch(machine, {}), path, spread, varied)
    return spread


def measurements(path: str, table: Uncertain, reader: Reader) -> UserTable:
    with under(f"uncertain.{path}.table"):
        return reader.table("measured", str(table.table), [table.column or path])


def _measured(table: UserTable, column: str, declared: Input, key: str) -> Floats:
    with under(f"{key}.table"):
        values = column_of(table, column, declared, blanks=True)
        known = ~np.isnan(values)
        if known.sum() < _FEWEST_MEASURED or np.ptp(values[known]) == 0:
            raise InputError(
                f"{table.source}: has {known.sum()} values of {column}; a distribution needs at "
                f"least {_FEWEST_MEASURED}, which are not all the same."
            )
    return values[known]


def _mode(declared: Input, table: Uncertain, low: float, high: float, key: str) -> float | None:
    if table.mode is None:
        return None
    with under(f"{key}.mode"):
        if not low <= (mode := declared.parse(table.mode)) <= high:
            raise InputError(f"found {u.quote(table.mode)}; allowed: from min to max.")
    return mode


def _moments(declared: Input, table: Uncertain, key: str) -> dict[str, float]:
    name = "std" if table.cov is None else "cov"
    with under(f"{key}.{name}"):
        is_share = declared.kind.name == "share" and "%" in str(table.mean or "%")
        if "%" in str(table.std) and not is_share:
            raise InputError(f"found {u.quote(table.std)}. For a share of the mean, give cov.")
        found = {name: u.to_si(getattr(table, name), declared.kind if name == "std" else u.NUMBER)}
        if found[name] < 0:
            raise InputError(f"found {u.quote(getattr(table, name))}; allowed: at least 0.")
    with under(f"{key}.mean"):
        return found | ({} if table.mean is None else {"mean": declared.parse(table.mean)})


def _weibull_moments(declared: Input, table: Uncertain, key: str) -> dict[str, float]:
    with under(f"{key}.shape"):
        if not 0.1 <= (shape := u.to_si(table.shape, u.NUMBER)) <= 1000:
            raise InputError(f"found {u.quote(table.shape)}; allowed: 0.1 to 1000.")
    first, second = gamma([1 + 1 / shape, 1 + 2 / shape])
    with under(f"{key}.scale"):
        return {"mean": declared.parse(table.scale) * first, "cov": (second / first**2 - 1) ** 0.5}


def _check_centre(nominal: Batch, path: str, spread: Spread, varied: Designs) -> None:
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


def correlated(inputs: Mapping[str, Distribution], tables: Sequence[Correlation]) -> Scatter:
    """Every pair of a table's inputs gets its coefficient."""
    pairs: dict[tuple[str, str], float] = {}
    for number, table in enumerate(tables, start=1):
        with under(f"correlation.{number}"):
            for path in table.inputs:
                if path not in inputs:
                    raise InputError(f'"{path}" is not in [uncertain]. {suggest(path, inputs)}')
            if (table.coefficient is None) == (table.rank is None):
                raise InputError("takes one of coefficient and rank.")
            from_rank = 2 * math.sin(math.pi * (table.rank or 0) / 6)
            for one, other in combinations(sorted(table.inputs), 2):
                if one == other or (one, other) in pairs:
                    raise InputError(f'"{one}" and "{other}" are paired twice.')
                pairs[one, other] = table.coefficient or from_rank
    scatter = Scatter(inputs, {pair: value for pair, value in pairs.items() if value})
    try:
        scatter.factor  # noqa: B018
    except np.linalg.LinAlgError:
        raise InputError(
            "correlation: no inputs can have all these coefficients at once. Two that both go "
            "with a third must also go with each other."
        ) from None
    return scatter
