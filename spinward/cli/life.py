"""The commands on one design's life."""

from typing import Annotated

import typer

from spinward.cli.arguments import Json, MachineFile, Notes, Settings, open_design, parse_share
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.errors import InputError, SolveError, under


def life(
    machine: MachineFile,
    log: Annotated[
        str | None, typer.Option(metavar="TABLE", help="The runs that the rotor has made.")
    ] = None,
    notes: Notes = None,
    curve: Annotated[bool, typer.Option("--curve", help="Add the damage curve D(N).")] = False,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Give the life in runs, hours and years, what ends it, and what a log of runs leaves."""
    from spinward.reports.design.terminal.life import life_blocks
    from spinward.studies.design.fitness import UNFIT_FOR_SERVICE
    from spinward.studies.design.life_assessment import assess_life

    design = open_design(machine, settings)
    assessment = assess_life(design, log, with_curve=curve, notes=notes or ())
    if json:
        print_json(assessment.as_json())
        warn([UNFIT_FOR_SERVICE(assessment.unfit)] if assessment.unfit else [])
    else:
        print_blocks(life_blocks(assessment))
    warn(assessment.caveats)
    if assessment.failure:
        raise SolveError(f"{design.machine.source}: {assessment.failure}")


def derate(
    machine: MachineFile,
    load: Annotated[
        list[str] | None,
        typer.Option(metavar="M", help="Repeatable. By default, 0 to twice the rated load."),
    ] = None,
    life: Annotated[
        float | None, typer.Option(metavar="RUNS", help="By default, the life at the rating.")
    ] = None,
    probability: Annotated[
        str | None, typer.Option(metavar="P", help="The share of rotors that may fail within it.")
    ] = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the speed that is allowed with each load."""
    from spinward.reports.design.terminal.life import derating_blocks
    from spinward.studies.design import derating
    from spinward.studies.design.fitness import UNFIT_FOR_SERVICE, unfit_at_rating

    design = open_design(machine, settings)
    load_path = f"{design.machine.carrier}.load"
    with under("--load"):
        loads = [design.machine.run_input(load_path).parse(text) for text in load or ()]
    if life is not None and not 1 <= life < 1e15:
        raise InputError(f"--life: found {life:g}; allowed: 1 to 1e15 runs.")
    failed_share = None
    if probability:
        failed_share = parse_share(probability, "--probability", least=1e-4, most=0.5)

    result = derating.derate(design, loads, life, failed_share)
    unfit = unfit_at_rating(design) if life is None else ""
    if json:
        print_json(result.table)
        warn([UNFIT_FOR_SERVICE(unfit)] if unfit else [])
    else:
        print_blocks(derating_blocks(result.table, unfit))
    warn([*result.caveats, *derating.rating_caveats(design)])
