"""The command that shows where an auto-balancer works, and lets its weights go."""

from typing import Annotated

import typer

from spinward.cli.arguments import (
    Json,
    MachineFile,
    Settings,
    parse_settings,
)
from spinward.cli.printing import (
    print_blocks,
    print_json,
    warn,
)


def balancer(
    machine: MachineFile,
    up_to: Annotated[
        str | None,
        typer.Option(metavar="S", help="By default, twice the top speed, or else twice --speed."),
    ] = None,
    speed: Annotated[
        str | None, typer.Option(metavar="S", help="Of the simulation. By default, the top speed.")
    ] = None,
    duration: Annotated[
        str | None, typer.Option(metavar="T", help='Of the simulation, such as "5 s".')
    ] = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the speed bands in which the auto-balancer works, and simulate its weights."""
    from spinward.analyses import devices
    from spinward.analyses.from_python import for_command
    from spinward.analyses.result import caveats_of, summary_of

    result = for_command(devices.balancer)(
        machine, up_to=up_to, speed=speed, duration=duration, set=parse_settings(settings)
    )
    warn(caveats_of(result, beside_summary=not json))
    if json:
        print_json(result.to_dict())
    else:
        print_blocks(summary_of(result))
