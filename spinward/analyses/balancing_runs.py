"""Find the mass that balances a rotor."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from spinward import units as u
from spinward.analyses.arguments import (
    FilePath,
    Quantities,
    Quantity,
    listed,
    optional_path,
    parse_quantity,
    parse_share,
    parse_switch,
    parse_whole,
)
from spinward.analyses.from_python import public
from spinward.analyses.result import Key, Result, TableKey
from spinward.analyses.tables import (
    Names,
    TableLike,
    Where,
    parse_notes,
    parse_where,
    require_separate_files,
    table_source,
    unit_caveats,
)
from spinward.io.documents import write_new
from spinward.io.spreadsheet.reader import read_table
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.fitting import balancing_figures
from spinward.reports.fitting.balancing import html_page, terminal_blocks
from spinward.studies.fitting.balancing import run
from spinward.studies.fitting.balancing.holes import hole_angles
from spinward.studies.fitting.balancing.result import BalanceResult
from spinward.studies.fitting.balancing.trial_runs import REQUIRED_COLUMNS, read_trial_runs

if TYPE_CHECKING:
    import pandas as pd


class Balancing(Result):
    """What `balance` returns, in kg and rad. Its figures are "masses" and any "readings".

    Attributes
    ----------
    corrections
        A DataFrame of each one's `mass`, `angle` and `plane`, with their intervals and any `split`.
    ambiguous
        Whether the corrections are two candidates for one plane. Then fit neither.
    method
        "amplitudes" or "influence".
    misfit, error, confidence
        The relative error of a reading as the runs imply it and as it was given, and the confidence
        of the intervals.
    rivals, deciding_run, gains
        From amplitudes alone: a DataFrame of other corrections that fit, the run that tells them
        apart, and the amplitude for 1 kg.
    phase_is, phase_is_assumed, influence, residual_amplitudes
        With phases: how they were read, the coefficients, and what each sensor will read after.
    """

    corrections: "Key[pd.DataFrame]" = TableKey()
    ambiguous = Key[bool]()
    method = Key[str]()
    misfit = Key[float]()
    error = Key[float]()
    confidence = Key[float]()
    rivals: "Key[pd.DataFrame]" = TableKey(("mass", "angle"))
    deciding_run = Key[dict[str, Any] | None]()
    gains = Key[list[float] | None]()
    phase_is = Key[str | None]()
    phase_is_assumed = Key[bool | None]()
    influence = Key[list[list[dict[str, float]]] | None]()
    residual_amplitudes = Key[list[float] | None]()

    def __init__(self, balanced: BalanceResult) -> None:
        super().__init__(balanced.to_json(), balanced.warnings)
        self._balanced = balanced

    def _summary(self) -> list[TerminalBlock]:
        return terminal_blocks(self._balanced)

    def _draw(self) -> dict[str, Figure]:
        return {panel.name: panel.figure for panel in balancing_figures.panels(self._balanced)}


@public
def balance(
    table: TableLike,
    *,
    error: Quantity = "5 %",
    lag: bool | None = None,
    holes: int | None = None,
    hole: Quantities | None = None,
    trials_left_on: bool = False,
    left_on_run: int | Iterable[int] | None = None,
    where: Where | None = None,
    notes: Names | None = None,
    report: FilePath | None = None,
) -> Balancing:
    """The mass that balances a rotor, from trial runs with or without phases.

    Parameters
    ----------
    table
        The runs, as a DataFrame or a path, with `trial_mass`, `trial_angle` and `amplitude`. It may
        have `phase`, `plane`, and further sensors as `amplitude_2` and `phase_2`.
    error
        The relative standard error of one reading.
    lag
        True if the phase falls as a mass's angle rises, and False if it rises too.
    holes
        The number of even holes to split the mass between.
    hole
        The angle of each hole, in rad. With `holes`, that of the first.
    trials_left_on
        Whether every trial mass stayed on for the later runs.
    left_on_run
        The runs whose trial mass stayed on, if only some did. The first run is 1.
    where
        The rows to use: `{"rotor": "A"}`, or texts such as "rotor=A" and "rotor!=B".
    notes
        The columns that hold only notes.
    report
        A file for an HTML page with the plots.

    Returns
    -------
    A `Balancing`.
    """
    report_file = optional_path(report, "--report")
    source = table_source(table)
    require_separate_files(source, {"--report": report_file})
    relative_error = parse_share(error, "--error", 1e-4, 0.3)
    phase_is_lag = None if lag is None else parse_switch(lag, "--lag")
    hole_count = None if holes is None else parse_whole(holes, "--holes", 2, 720)
    listed_holes = [parse_quantity(angle, "--hole", u.ANGLE) for angle in listed(hole)]
    all_holes = hole_angles(hole_count, listed_holes)
    runs = read_trial_runs(
        read_table(source, REQUIRED_COLUMNS, notes=parse_notes(notes)),
        all_left_on=parse_switch(trials_left_on, "--trials-left-on"),
        runs_left_on=[_run_number(number) for number in listed(left_on_run)],
        phase_is_lag=phase_is_lag,
        where=parse_where(where),
    )
    runs = replace(runs, warnings=unit_caveats(source) + runs.warnings)
    balanced = run.balance(runs, relative_error, phase_is_lag=phase_is_lag, holes=all_holes)
    if report_file:
        write_new({report_file: html_page(balanced).encode()})
    return Balancing(balanced)


def _run_number(found: object) -> int:
    """A whole number. Whether the table has that run is checked with the table."""
    return found if type(found) is int else parse_whole(found, "--left-on-run", 1, 200)
