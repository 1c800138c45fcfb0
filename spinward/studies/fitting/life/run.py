"""Fit a life distribution to a table of tests. All numbers stay in the table's own units."""

from dataclasses import dataclass
from pathlib import Path

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.life import random_fatigue_limit, toml_export
from spinward.studies.fitting.life.censored_regression import LifeFit, fit_line
from spinward.studies.fitting.life.life_data import LifeData, SingleStressLevelError
from spinward.studies.fitting.life.specimen_table import (
    LifeColumns,
    life_label,
    read_life_tests,
    stress_label,
)
from spinward.studies.fitting.life.stress_convention import (
    ExportOptions,
    require_consistent_headings,
    resolve_convention,
)
from spinward.studies.fitting.life.summary import (
    FittedLevel,
    LifeSummary,
    UnfittedLevel,
    fit_each_level,
    summarise,
)
from spinward.studies.fitting.row_selection import material_warnings

FEW_FAILURES = CaveatType(
    "fit-few-failures", Severity.CAUTION, "A life fit rests on fewer than ten failures."
)
SLOPE_ASSUMED = CaveatType(
    "fit-slope-assumed",
    Severity.NOTICE,
    "The slope of an S-N curve was given, so the confidence bounds leave out its error.",
)
SLOPE_NOT_SIGNIFICANT = CaveatType(
    "fit-slope-not-significant",
    Severity.CAUTION,
    "The fitted slope of life against stress is not two standard errors below 0.",
)
FATIGUE_LIMIT_EXTRAPOLATED = CaveatType(
    "fit-fatigue-limit-extrapolated",
    Severity.CAUTION,
    "The fitted fatigue limit is below 70 % of the lowest stress that was tested.",
)

_ENOUGH_FAILURES = 10
_SIGNIFICANT_STANDARD_ERRORS = 2
_LOWEST_CONFIRMED_LIMIT = 0.7
_STEEPEST_SLOPE = -1e3


@dataclass(frozen=True)
class LifeFitResult:
    """All that `fit-life` finds.

    Attributes
    ----------
    summary
        The fit of all tests together.
    levels
        The fit of each stress level alone, or None if that was not asked for.
    stress_label, life_label
        The columns' names with their units. The first is empty if the tests have no stress.
    options
        What the user stated about the tests.
    toml_block
        The S-N curve for a machine file, or None if no material was named.
    """

    summary: LifeSummary
    levels: list[FittedLevel | UnfittedLevel] | None
    stress_label: str
    life_label: str
    options: ExportOptions
    toml_block: str | None
    warnings: list[Caveat]

    def to_json(self) -> dict[str, object]:
        """What `fit-life --json` prints."""
        document = self.summary.to_json()
        document["stress_is"] = self.options.stress_is
        document["stress_ratio"] = self.options.stress_ratio
        document["block"] = self.toml_block
        if self.levels is not None:
            document["levels"] = [level.to_json() for level in self.levels]
        return document


def fit_life_table(
    table: UserTable,
    columns: LifeColumns,
    *,
    distribution: str,
    slope: float | None,
    confidence: float,
    each_level: bool,
    options: ExportOptions,
) -> LifeFitResult:
    """Read a table of life tests, and fit a life distribution or an S-N curve to it.

    Parameters
    ----------
    table, columns
        The tests, and the headings of the columns that hold them.
    distribution
        "weibull", "lognormal" or "random-fatigue-limit".
    slope
        The slope of ln N against ln S to assume, or None to fit it.
    confidence
        That of the two-sided intervals.
    each_level
        Whether also to fit each stress level alone.
    options
        What the numbers mean, and the material to write an S-N curve for.

    Raises
    ------
    InputError
        If the options contradict each other or the table, or the tests are too few.
    SolveError
        If the likelihood has no clear maximum.
    """
    has_stress = columns.stress is not None
    _require_valid_model(distribution, slope, has_stress)
    tests = read_life_tests(table, columns, options)
    table = tests.table
    require_consistent_headings(table, columns.stress, columns.life, options)
    convention = None
    if options.material:
        convention = resolve_convention(table, columns.stress, columns.life, options)

    fit = _fit_model(tests.data, distribution, slope if has_stress else 0.0, table.source)
    warnings = fit_warnings(fit, slope_is_assumed=slope is not None, has_stress=has_stress)
    toml_block = None
    if convention and options.material:
        file_name = Path(table.source).name
        if columns.where:
            file_name += f", where {', '.join(map(str, columns.where))}"
        toml_block = toml_export.sn_curve_block(fit, convention, options.material, file_name)
        warnings += material_warnings(table, options.material)
    return LifeFitResult(
        summary=summarise(fit, confidence, has_stress),
        levels=fit_each_level(fit, confidence) if each_level else None,
        stress_label=stress_label(table, columns.stress, options.stress_is),
        life_label=life_label(table, columns),
        options=options,
        toml_block=toml_block,
        warnings=tests.warnings + warnings,
    )


def fit_warnings(fit: LifeFit, *, slope_is_assumed: bool, has_stress: bool) -> list[Caveat]:
    """Warn of few failures, and of a slope or a fatigue limit that the tests do not show."""
    warnings = []
    failures = fit.data.failure_count
    if failures < _ENOUGH_FAILURES:
        warnings.append(FEW_FAILURES(f"The fit rests on {failures} failures. Go by its bounds."))
    if slope_is_assumed:
        text = "The slope is assumed, and the bounds do not cover its error."
        warnings.append(SLOPE_ASSUMED(text))
    elif has_stress and fit.slope > -_SIGNIFICANT_STANDARD_ERRORS * fit.slope_standard_error:
        text = "The tests do not show that life falls as the stress rises."
        warnings.append(SLOPE_NOT_SIGNIFICANT(text))
    if fit.distribution == random_fatigue_limit.NAME:
        published = random_fatigue_limit.published_parameters(fit.parameters, fit.reference_stress)
        if published.limit < _LOWEST_CONFIRMED_LIMIT * fit.data.stress.min():
            text = "The fatigue limit lies far below every test, so none of them confirms it."
            warnings.append(FATIGUE_LIMIT_EXTRAPOLATED(text))
    return warnings


def _require_valid_model(distribution: str, slope: float | None, has_stress: bool) -> None:
    """Refuse a slope or a distribution that does not go with the other options."""
    if slope is not None and not (has_stress and _STEEPEST_SLOPE < slope < 0):
        raise InputError(f"--slope: found {slope:g}; allowed: less than 0, beside --stress.")
    if distribution == random_fatigue_limit.NAME and (slope is not None or not has_stress):
        raise InputError(f"--distribution: {distribution} needs --stress, and takes no --slope.")


def _fit_model(data: LifeData, distribution: str, slope: float | None, source: str) -> LifeFit:
    """Fit the chosen model, and name the table in any refusal."""
    try:
        if distribution == random_fatigue_limit.NAME:
            return random_fatigue_limit.fit(data)
        return fit_line(data, distribution, slope)
    except SingleStressLevelError as error:
        advice = "Leave out --stress to fit one level, or assume a --slope."
        raise InputError(f"{source}: {error} {advice}") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
