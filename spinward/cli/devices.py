"""The command that shows where an auto-balancer works, and lets its weights go."""

from typing import Annotated

import typer

from spinward import units as u
from spinward.cli.arguments import (
    Json,
    MachineFile,
    Settings,
    open_design,
    parse_speed,
    parse_speed_or_top,
)
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.errors import InputError, under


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
    from spinward.models.devices.balancer.diagram import balancing_bands, release_weights
    from spinward.models.dynamics.outputs.stability import caveats_between
    from spinward.reports.design.terminal.balancer import balancer_blocks

    design = open_design(machine, settings)
    if not design.machine.has("balancer"):
        raise InputError(f"{machine}: has no [balancer].")
    rotor_speed = parse_speed_or_top(speed, "--speed", design)
    if up_to is not None:
        highest_speed = parse_speed(up_to, "--up-to")
    elif "operation.speed" in design:
        highest_speed = 2 * float(design["operation.speed"][0])
    else:
        highest_speed = 2 * rotor_speed
    with under("--duration"):
        simulated_time = None if duration is None else u.to_si(duration, u.TIME)
    options = {"--speed": rotor_speed, "--up-to": highest_speed, "--duration": simulated_time}
    for option, value in options.items():
        if value is not None and value <= 0:
            raise InputError(f"{option}: must be above 0.")

    diagram = balancing_bands(design, highest_speed)
    release = release_weights(design, rotor_speed, simulated_time)
    warn(caveats_between(design, 0.0, max(highest_speed, rotor_speed)))
    if json:
        print_json({**diagram, "simulation": release})
    else:
        print_blocks(balancer_blocks(diagram, release, highest_speed))
