"""Calibrate the shell on burst tests."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from spinward import units as u
from spinward.analyses.arguments import MachineLike, open_machine
from spinward.analyses.from_python import public
from spinward.analyses.result import Result, TableKey
from spinward.analyses.tables import Names, TableLike, parse_notes, table_source, unit_caveats
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.reader import read_table
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.batch import Batch
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.study.shell.burst_tests import burst_test_terminal
from spinward.studies.shell.burst_tests import REQUIRED_BURST_TEST_COLUMNS, calibrate_materials
from spinward.studies.shell.catalogue import materials_in
from spinward.studies.shell.summary import MaterialCalibration

if TYPE_CHECKING:
    import pandas as pd

# As a multiple of the top speed. A speed in rpm that is read as rad/s is 9.5 times too high.
_FASTEST_IMPLIED_TEST = 3


class _ByMaterial(TableKey["pd.DataFrame"]):
    def _convert(self, value: Any) -> "pd.DataFrame":
        table = super()._convert(list(value.values()))
        return table.set_axis(list(value)).rename_axis("material")


class FittedShell(Result):
    """What `fit_shell` returns. Its figure is "factor".

    Attributes
    ----------
    materials
        A DataFrame by material: the tests that `held` and were `breached`, their `demands`, and the
        `mean`, `cov`, `median` and `low` 1 % quantile of the lognormal `containment.model_factor`.
    """

    materials = _ByMaterial()

    def __init__(
        self, calibrations: Mapping[str, MaterialCalibration], caveats: list[Caveat]
    ) -> None:
        super().__init__({"materials": calibrations}, caveats)
        self._calibrations = calibrations

    def _summary(self) -> list[TerminalBlock]:
        return burst_test_terminal(self._calibrations)

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.fitting.shell_figures import factor_figure

        return {"factor": factor_figure(self._calibrations)}


@public
def fit_shell(machine: MachineLike, table: TableLike, *, notes: Names | None = None) -> FittedShell:
    """Calibrate the shell's `model_factor` on burst tests, each held or breached.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes. It gives whatever the table does not.
    table
        The tests, as a DataFrame or a path. Each has a `result`, and a `speed` or an `energy`. It
        may have the shell's `material` and sizes, the `load`, and a `count`.
    notes
        The columns that hold only notes.

    Returns
    -------
    A `FittedShell`.
    """
    source = table_source(table)
    tests = read_table(source, REQUIRED_BURST_TEST_COLUMNS, notes=parse_notes(notes))
    tested_machine = open_machine(machine, spare=materials_in(tests))
    _refuse_rpm_as_si(tests, Batch(tested_machine, {}))
    calibrations, caveats = calibrate_materials(tests, tested_machine)
    return FittedShell(calibrations, unit_caveats(source) + caveats)


def _refuse_rpm_as_si(tests: UserTable, design: Batch) -> None:
    """That slip would credit the shell with 90 times the energy that it stopped."""
    if not (tests.grid.is_data_frame and "speed" in tests and "operation.speed" in design):
        return
    fastest = tests.si("speed", u.SPEED).max()
    is_implied = "speed" in tests.grid.implied_units
    if is_implied and fastest > _FASTEST_IMPLIED_TEST * design["operation.speed"][0]:
        raise InputError(
            f'{tests.source}: "speed" has no unit, which means rad/s, but {fastest:g} rad/s is far '
            'above the top speed. Head the column "speed [rpm]", or "speed [rad/s]" if that is '
            "meant."
        )
