"""Fit a life distribution or an S-N curve to tests of specimens."""

from typing import TYPE_CHECKING, Any

from spinward.analyses.arguments import (
    FilePath,
    Quantity,
    optional_path,
    parse_choice,
    parse_confidence,
    parse_number,
    parse_switch,
)
from spinward.analyses.from_python import public
from spinward.analyses.result import Key, Result, TableKey
from spinward.analyses.tables import (
    Names,
    TableLike,
    Where,
    parse_notes,
    parse_where,
    require_names,
    require_separate_files,
    table_name,
    table_source,
)
from spinward.errors import InputError
from spinward.io.documents import write_new
from spinward.io.spreadsheet.reader import read_table
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.fitting import life_figures
from spinward.reports.fitting.life import html_page, terminal_blocks
from spinward.studies.fitting.life.run import LifeFitResult, fit_life_table
from spinward.studies.fitting.life.specimen_table import LifeColumns
from spinward.studies.fitting.life.stress_convention import ExportOptions

if TYPE_CHECKING:
    import pandas as pd

_DISTRIBUTIONS = ("weibull", "lognormal", "random-fatigue-limit")
_STRESS_MEASURES = ("amplitude", "range", "maximum")


class _Lives(TableKey["pd.DataFrame"]):
    """Each life and its interval in two columns."""

    def _convert(self, value: Any) -> "pd.DataFrame":
        rows = []
        for lives in value:
            row = {"stress": lives.pop("stress")}
            for name, life in lives.items():
                row[name] = life["value"]
                row[f"{name}_interval"] = life["interval"]
            rows.append(row)
        return super()._convert(rows)


class FittedLife(Result):
    """What `fit_life` returns, in the table's own units.

    Its figures are "sn", if the tests have several stresses, and "probability".

    Attributes
    ----------
    distribution, intercept, slope, scale
        The model: ln N = intercept + slope · ln S + scale · noise.
    shape, characteristic_life, median_life
        Weibull's shape, and the life of tests at one level.
    limit, log_limit_mean, log_limit_std
        The random fatigue limit.
    intervals, confidence
        The two ends of each parameter's interval, by its name, and their confidence.
    lives
        A DataFrame of `B1`, `B10` and `median` at each `stress`, with `B1_interval` and so on.
    levels
        A DataFrame of the fit of each stress level alone.
    log_likelihood
        That of ln N.
    tests, failures, failures_between_inspections, failures_before_first_inspection
        The counts of specimens.
    stress_is, stress_ratio, block
        What was stated of the tests, and the curve as TOML for a machine file.
    """

    distribution = Key[str]()
    intercept = Key[float]()
    slope = Key[float | None]()
    scale = Key[float]()
    shape = Key[float | None]()
    characteristic_life = Key[float | None]()
    median_life = Key[float | None]()
    limit = Key[float | None]()
    log_limit_mean = Key[float | None]()
    log_limit_std = Key[float | None]()
    intervals = Key[dict[str, list[float]]]()
    confidence = Key[float]()
    lives = _Lives()
    levels: "Key[pd.DataFrame | None]" = TableKey()
    log_likelihood = Key[float]()
    tests = Key[int]()
    failures = Key[int]()
    failures_between_inspections = Key[int]()
    failures_before_first_inspection = Key[int]()
    stress_is = Key[str | None]()
    stress_ratio = Key[float | None]()
    block = Key[str | None]()

    def __init__(self, fit: LifeFitResult) -> None:
        super().__init__(fit.to_json(), fit.warnings)
        self._fit = fit

    def _summary(self) -> list[TerminalBlock]:
        return terminal_blocks(self._fit)

    def _draw(self) -> dict[str, Figure]:
        figures = {}
        if len(self._fit.summary.fit.data.stress_levels) > 1:
            figures["sn"] = life_figures.sn_panel(self._fit).figure
        figures["probability"] = life_figures.probability_panel(self._fit).figure
        return figures


@public
def fit_life(
    table: TableLike,
    *,
    distribution: str,
    cycles: str | None = None,
    stress: str | None = None,
    failed: str | None = None,
    run_out: str | None = None,
    stopped_at: float | None = None,
    last_intact: str | None = None,
    first_failed: str | None = None,
    where: Where | None = None,
    notes: Names | None = None,
    count: str | None = None,
    slope: float | None = None,
    each_level: bool = False,
    confidence: Quantity = "95 %",
    material: str | None = None,
    stress_is: str | None = None,
    ratio: float | None = None,
    stress_unit: str | None = None,
    cycles_unit: float | None = None,
    out: FilePath | None = None,
    report: FilePath | None = None,
) -> FittedLife:
    """Fit ln N = intercept + slope · ln S to tests with run-outs or inspections.

    Stresses and lives stay in the table's own units, and are not converted to SI.

    Parameters
    ----------
    table
        The tests, as a DataFrame or a path.
    distribution
        "weibull", "lognormal" or "random-fatigue-limit".
    cycles
        The column of lives. A cell such as ">1e7" is a run-out.
    stress
        The column of stresses. Leave it out for tests at one level.
    failed, run_out
        A column of outcomes, in words or with 1 for a failure. Or one with 1 for a run-out.
    stopped_at
        The limit at which tests were stopped: a life that reaches it is a run-out.
    last_intact, first_failed
        In place of `cycles`: the columns of the last inspection passed, and of the first failed.
    where
        The rows to use: `{"batch": "A"}`, or texts such as "batch=A" and "batch!=B".
    notes
        The columns that hold only notes.
    count
        The column that says how many specimens a row stands for. By default, "count".
    slope
        A slope to assume.
    each_level
        Whether also to fit each stress level alone.
    confidence
        That of the two-sided intervals.
    material
        The material to write a machine file's block for. It needs `stress_is` and `ratio`.
    stress_is
        What the stresses are: "amplitude", "range" or "maximum".
    ratio
        The tests' least stress over their greatest.
    stress_unit, cycles_unit
        The unit of stress, and the cycles in one unit of life, if the headings do not say.
    out, report
        Files to write: the block, and an HTML page with the plots.

    Returns
    -------
    A `FittedLife`.
    """
    block_file = optional_path(out, "--out")
    report_file = optional_path(report, "--report")
    if block_file and not material:
        raise InputError("--out: writes a machine file's block, which needs --material.")
    confidence_level = parse_confidence(confidence)
    require_names(
        cycles=cycles,
        stress=stress,
        failed=failed,
        run_out=run_out,
        last_intact=last_intact,
        first_failed=first_failed,
        count=count,
        material=material,
        stress_unit=stress_unit,
    )
    source = table_source(table)
    require_separate_files(source, {"--out": block_file, "--report": report_file})
    last_intact, life = _life_columns(cycles, last_intact, first_failed)
    columns = LifeColumns(
        stress=stress,
        life=life,
        failed=failed,
        run_out=run_out,
        count=count,
        last_intact=last_intact,
        stopped_at=parse_number(stopped_at, "--stopped-at"),
        where=parse_where(where),
    )
    if stress_is is not None:
        stress_is = parse_choice(stress_is, "--stress-is", _STRESS_MEASURES)
    options = ExportOptions(
        material=material,
        stress_is=stress_is,
        stress_ratio=parse_number(ratio, "--ratio"),
        stress_unit=stress_unit,
        cycles_unit=parse_number(cycles_unit, "--cycles-unit"),
    )
    fit = fit_life_table(
        read_table(source, columns.required, notes=parse_notes(notes)),
        columns,
        distribution=parse_choice(distribution, "--distribution", _DISTRIBUTIONS),
        slope=parse_number(slope, "--slope"),
        confidence=confidence_level,
        each_level=parse_switch(each_level, "--each-level"),
        options=options,
    )
    files = {}
    if block_file and fit.toml_block:
        files[block_file] = fit.toml_block.encode()
    if report_file:
        files[report_file] = html_page(fit, table_name(source)).encode()
    write_new(files)
    return FittedLife(fit)


def _life_columns(
    cycles: str | None, last_intact: str | None, first_failed: str | None
) -> tuple[str | None, str]:
    """The columns of an interval's start, if any, and of its end. `cycles` can be either."""
    given = [name for name in (last_intact, cycles, first_failed) if name]
    if len(given) == 2:
        return given[0], given[1]
    if cycles and len(given) == 1:
        return None, cycles
    raise InputError(
        "--cycles: name the column of lives with it. Or, for lives between two inspections, name "
        "two columns in its place, with --last-intact and --first-failed."
    )
