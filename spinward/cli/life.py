"""The commands on one design's life."""

from typing import Annotated

import typer

from spinward.cli.arguments import (
    AllWarnings,
    Json,
    MachineFile,
    Notes,
    Settings,
    parse_settings,
)
from spinward.cli.printing import (
    print_result,
    raise_any_failure,
)


def life(
    machine: MachineFile,
    log: Annotated[
        str | None, typer.Option(metavar="TABLE", help="The runs that the rotor has made.")
    ] = None,
    notes: Notes = None,
    curve: Annotated[bool, typer.Option("--curve", help="Add the damage curve D(N).")] = False,
    settings: Settings = None,
    json: Json = False,
    all_warnings: AllWarnings = False,
) -> None:
    """Give the life in runs, hours and years, what ends it, and what a log of runs leaves."""
    from spinward.analyses import service
    from spinward.analyses.from_python import for_command

    result = for_command(service.life)(
        machine, log, notes=notes, curve=curve, set=parse_settings(settings)
    )
    print_result(result, json, all_warnings=all_warnings)
    raise_any_failure(result)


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
    all_warnings: AllWarnings = False,
) -> None:
    """List the speed that is allowed with each load."""
    from spinward.analyses import service
    from spinward.analyses.from_python import for_command

    result = for_command(service.derate)(
        machine, load, life=life, probability=probability or None, set=parse_settings(settings)
    )
    print_result(result, json, all_warnings=all_warnings)
