"""Fit the damage law to creep and cycling tests, and measure one specimen's damage."""

from dataclasses import replace
from typing import TYPE_CHECKING

from spinward.analyses.arguments import (
    Changes,
    FilePath,
    MachineLike,
    Quantity,
    open_design,
    optional_path,
    parse_choice,
    parse_confidence,
    parse_number,
)
from spinward.analyses.from_python import as_data_frame, public
from spinward.analyses.result import Key, Result
from spinward.analyses.tables import (
    Names,
    TableLike,
    Where,
    parse_notes,
    parse_where,
    require_names,
    require_separate_files,
    table_source,
    unit_caveats,
)
from spinward.io.documents import write_new
from spinward.io.spreadsheet.reader import read_table
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.fitting.damage import terminal_blocks
from spinward.studies.fitting.damage.measured_damage import DamageHistory, measure_damage
from spinward.studies.fitting.damage.run import DamageFitResult, fit_damage_table
from spinward.studies.fitting.damage.specimen_table import REQUIRED_COLUMNS

if TYPE_CHECKING:
    import pandas as pd

_METHODS = ("modulus", "modulus-root", "strain-range", "creep-rate", "creep-strain")


class FittedDamageLaw(Result):
    """What `fit_damage` returns, in SI. Its figure is "rupture".

    Attributes
    ----------
    damage_strength, damage_exponent, critical_damage
        The damage law's L, m and D_R.
    creep_strength, creep_exponent
        Norton's A and n.
    time_unit
        The time in which both laws count, in s.
    power, scatter
        The power of stress, 2m + n, and the standard deviation of log10 of the life.
    intervals, confidence
        The two ends of the intervals of those two, by name, and their confidence.
    log_likelihood, tests, failures
        Of the fit of the lives.
    block
        The law as TOML, for a machine file.
    """

    damage_strength = Key[float]()
    damage_exponent = Key[float]()
    critical_damage = Key[float]()
    creep_strength = Key[float]()
    creep_exponent = Key[float]()
    time_unit = Key[float]()
    power = Key[float]()
    scatter = Key[float]()
    intervals = Key[dict[str, list[float]]]()
    confidence = Key[float]()
    log_likelihood = Key[float]()
    tests = Key[int]()
    failures = Key[int]()
    block = Key[str]()

    def __init__(self, fit: DamageFitResult) -> None:
        super().__init__(fit.to_json(), fit.warnings)
        self._fit = fit

    def _summary(self) -> list[TerminalBlock]:
        return terminal_blocks(self._fit)

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.fitting.damage_figures import rupture_figure

        return {"rupture": rupture_figure(self._fit)}


@public
def fit_damage(
    machine: MachineLike,
    table: TableLike,
    *,
    confidence: Quantity = "95 %",
    where: Where | None = None,
    notes: Names | None = None,
    set: Changes | None = None,
    out: FilePath | None = None,
) -> FittedDamageLaw:
    """Fit the damage law of the rotor's material to creep and cycling tests.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    table
        The tests, as a DataFrame or a path. Each has a `stress`, and a `time` or else `cycles`,
        `run_up`, `hold` and `run_down`. It may have `creep_rate` and `failed`.
    confidence
        That of the two-sided intervals.
    where
        The rows to use: `{"batch": "A"}`, or texts such as "batch=A" and "batch!=B".
    notes
        The columns that hold only notes.
    set
        New values of inputs by path, as for `Machine.replace`.
    out
        A file to write the block to.

    Returns
    -------
    A `FittedDamageLaw`.
    """
    block_file = optional_path(out, "--out")
    source = table_source(table)
    require_separate_files(source, {"--out": block_file})
    conditions = parse_where(where)
    confidence_level = parse_confidence(confidence)
    tests = read_table(source, REQUIRED_COLUMNS, notes=parse_notes(notes))
    fit = fit_damage_table(tests, open_design(machine, set), confidence_level, conditions)
    if block_file:
        write_new({block_file: fit.toml_block.encode()})
    return FittedDamageLaw(replace(fit, warnings=unit_caveats(source) + fit.warnings))


@public
def damage(
    table: TableLike,
    *,
    column: str,
    against: str,
    method: str,
    reference: float | None = None,
    exponent: float | None = None,
) -> "pd.DataFrame":
    """Turn one specimen's measurements of modulus, strain range or creep into damage.

    Parameters
    ----------
    table
        The measurements, as a DataFrame or a path.
    column, against
        The columns of what was measured, and of the cycles or the time.
    method
        "modulus", "modulus-root", "strain-range", "creep-rate" or "creep-strain".
    reference
        The undamaged value, in the column's own unit. By default it is taken from the column.
    exponent
        Norton's exponent, for the two methods of creep.

    Returns
    -------
    A DataFrame with `at`, in the unit of the column `against`, and `damage`.
    """
    history = find_damage(table, column, against, method, reference, exponent)
    pairs = zip(history.age, history.damage, strict=True)
    rows = [{"at": age, "damage": value} for age, value in pairs]
    return as_data_frame(rows, ["at", "damage"], history.warnings)


def find_damage(
    table: TableLike,
    column: str,
    against: str,
    method: str,
    reference: float | None,
    exponent: float | None,
) -> DamageHistory:
    """The history behind `damage`."""
    require_names(column=column, against=against)
    return measure_damage(
        read_table(table_source(table), [column, against]),
        column=column,
        age_column=against,
        method=parse_choice(method, "--method", _METHODS),
        undamaged=parse_number(reference, "--reference"),
        exponent=parse_number(exponent, "--exponent"),
    )
