"""One design in service: its life, and the speed that is allowed with each load."""

from typing import TYPE_CHECKING

from spinward import units as u
from spinward.analyses.arguments import (
    Changes,
    MachineLike,
    Quantities,
    Quantity,
    as_written,
    listed,
    open_design,
    parse_number,
    parse_share,
    parse_switch,
)
from spinward.analyses.from_python import public
from spinward.analyses.result import Key, Result, TableKey
from spinward.analyses.tables import Names, TableLike, parse_notes, table_source, unit_caveats
from spinward.caveats import Caveat
from spinward.errors import InputError, under
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.design.terminal.life import derating_blocks, life_blocks
from spinward.studies.design import derating
from spinward.studies.design.derating import DeratingTable
from spinward.studies.design.fitness import UNFIT_FOR_SERVICE, unfit_at_rating
from spinward.studies.design.life_assessment import LifeAssessment, assess_life
from spinward.studies.design.service_life import (
    MACHINE_LIFE,
    ROTOR_LIFE,
    LifeDistribution,
    RemainingLife,
)
from spinward.studies.design.stress_origin import StressOrigin

if TYPE_CHECKING:
    import pandas as pd


class ServiceLife(Result):
    """What `life` returns. Its figures are "damage", if it has the curve, and "lives".

    Attributes
    ----------
    cycles, machine_cycles
        The lives of the rotor and of the machine, under the keys "life.cycles" and
        "life.machine_cycles". Each has `B1`, `B10`, `median` and `without_scatter`, as `cycles`,
        `running_time` and `service_time` in s, and the `causes` that end it.
    remaining
        What the log leaves of the rotor's life, in the same form, with `logged_runs` and `used`.
    curve
        A DataFrame of the damage against `cycles`.
    stress
        Where the stresses come from, if that is from finite elements.
    """

    cycles = Key[LifeDistribution | None](ROTOR_LIFE)
    machine_cycles = Key[LifeDistribution | None](MACHINE_LIFE)
    remaining = Key[RemainingLife | None]()
    curve: "Key[pd.DataFrame | None]" = TableKey()
    stress = Key[StressOrigin | None]()

    def __init__(self, assessment: LifeAssessment, caveats: list[Caveat], source: str) -> None:
        super().__init__(
            assessment.as_json(),
            caveats,
            verdict=UNFIT_FOR_SERVICE(assessment.unfit) if assessment.unfit else None,
            failure=f"{source}: {assessment.failure}" if assessment.failure else "",
        )
        self._assessment = assessment

    def _summary(self) -> list[TerminalBlock]:
        return life_blocks(self._assessment)

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.design.figures.life import damage_figure, lives_figure

        assessment = self._assessment
        figures = {}
        if assessment.curve is not None:
            figures["damage"] = damage_figure(assessment.curve)
        figures["lives"] = lives_figure(assessment.distributions, assessment.remaining)
        return figures


class AllowedSpeeds(Result):
    """What `derate` returns. Its figure is "derating".

    Attributes
    ----------
    derating
        A DataFrame of the allowed `speed` in rad/s with each `load` in kg, what it is `limited_by`,
        and the speed that each limit alone would allow.
    life, probability
        The runs that the rotor lasts at each of those speeds, and the share of rotors that may fail
        within them. That is NaN for the life of a median part.
    hold
        The time at speed in each run, in s.
    stress
        Where the stresses come from, if that is from finite elements.
    """

    derating: "Key[pd.DataFrame]" = TableKey()
    life = Key[float]()
    probability = Key[float]()
    hold = Key[float]()
    stress = Key[StressOrigin | None]()

    def __init__(self, table: DeratingTable, caveats: list[Caveat], unfit: str) -> None:
        super().__init__(table, caveats, verdict=UNFIT_FOR_SERVICE(unfit) if unfit else None)
        self._table = table
        self._unfit = unfit

    def _summary(self) -> list[TerminalBlock]:
        return derating_blocks(self._table, self._unfit)

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.design.figures.life import derating_figure

        return {"derating": derating_figure(self._table)}


@public
def life(
    machine: MachineLike,
    log: "TableLike | None" = None,
    *,
    notes: Names | None = None,
    curve: bool = False,
    set: Changes | None = None,
) -> ServiceLife:
    """The life in runs and in time, what ends it, and what a log of runs leaves of it.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    log
        The runs that the rotor has made, as a DataFrame or a path. It has `speed`, and may have
        `load`, `run_up`, `hold`, `run_down` and `count`.
    notes
        The columns of the log that hold only notes.
    curve
        Whether to add the damage curve.
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    A `ServiceLife`.
    """
    design = open_design(machine, set)
    source = None if log is None else table_source(log, "log")
    assessment = assess_life(design, source, parse_switch(curve, "--curve"), parse_notes(notes))
    caveats = [*unit_caveats(source), *assessment.caveats]
    return ServiceLife(assessment, caveats, design.machine.source)


@public
def derate(
    machine: MachineLike,
    load: Quantities | None = None,
    *,
    life: float | None = None,
    probability: Quantity | None = None,
    set: Changes | None = None,
) -> AllowedSpeeds:
    """The speed that is allowed with each load, by life, by the shell and by burst.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    load
        One load or several, in kg. By default, nine from 0 to twice the rated load.
    life
        The runs that the rotor must last. By default, its life at the rating.
    probability
        The share of rotors that may fail within that life, such as 0.01 or "1 %".
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    An `AllowedSpeeds`.
    """
    design = open_design(machine, set)
    load_path = f"{design.machine.carrier}.load"
    with under("--load"):
        written = [as_written(each, u.MASS) for each in listed(load)]
        loads = [design.machine.run_input(load_path).parse(text) for text in written]
    runs = parse_number(life, "--life")
    if runs is not None and not 1 <= runs < 1e15:
        raise InputError(f"--life: found {runs:g}; allowed: 1 to 1e15 runs.")
    failed_share = None
    if probability is not None:
        failed_share = parse_share(probability, "--probability", least=1e-4, most=0.5)

    result = derating.derate(design, loads, runs, failed_share)
    unfit = unfit_at_rating(design) if runs is None else ""
    return AllowedSpeeds(result.table, [*result.caveats, *derating.rating_caveats(design)], unfit)
