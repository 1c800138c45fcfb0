"""The commands that list one machine's modes, critical speeds and response."""

from typing import Annotated

import typer

from spinward.cli.arguments import Json, MachineFile, Settings, UpTo, open_design
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.errors import InputError

From = Annotated[str, typer.Option("--from", metavar="S", help="The lowest speed of interest.")]


def modes(
    machine: MachineFile,
    speed: Annotated[
        str | None, typer.Option(metavar="S", help='Such as "3000 rpm". By default, the top speed.')
    ] = None,
    count: Annotated[int, typer.Option(min=1, max=200, metavar="N", help="How many.")] = 12,
    shapes: Annotated[bool, typer.Option("--shapes", help="Add each shape to the JSON.")] = False,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the damped natural frequencies at a speed, lowest first."""
    from spinward.analyses.dynamics import find_modes
    from spinward.reports.design.terminal.dynamics import modes_blocks

    if shapes and not json:
        raise InputError("--shapes: needs --json. To see the shapes, use `analyze --out DIR`.")
    lowest_modes = find_modes(open_design(machine, settings), speed, count, shapes, warn)
    if json:
        print_json({"modes": lowest_modes})
    else:
        print_blocks(modes_blocks(lowest_modes))


def criticals(
    machine: MachineFile,
    up_to: UpTo = None,
    start: From = "0",
    order: Annotated[
        float, typer.Option(min=0.01, max=100, metavar="N", help="Excitations in one turn.")
    ] = 1.0,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the critical speeds, lowest first."""
    from spinward.analyses.dynamics import find_criticals
    from spinward.reports.design.terminal.dynamics import criticals_blocks, criticals_json

    found = find_criticals(open_design(machine, settings), up_to, start, order, warn)
    if json:
        print_json(criticals_json(found.criticals))
    else:
        print_blocks(criticals_blocks(found.criticals, found.lowest_speed, found.highest_speed))


def zones(
    machine: MachineFile, up_to: UpTo = None, settings: Settings = None, json: Json = False
) -> None:
    """List the speed zones that are free of resonance, and where instability starts."""
    from spinward.analyses.dynamics import find_zones
    from spinward.reports.design.terminal.dynamics import zones_blocks, zones_json

    design = open_design(machine, settings)
    survey, highest_speed = find_zones(design, up_to, warn)
    if json:
        print_json(zones_json(survey))
    else:
        print_blocks(zones_blocks(survey, design["operation.separation"][0], highest_speed))


def response(
    machine: MachineFile,
    at: Annotated[
        str, typer.Option(metavar="POSITION", help='"120 mm", "neck.end" or "pedestal.NAME".')
    ],
    speed: Annotated[
        list[str] | None,
        typer.Option(metavar="S...", help="One or more speeds. By default, the top speed."),
    ] = None,
    # An option takes one value, so the further speeds after `--speed` arrive as arguments.
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    order: Annotated[
        float,
        typer.Option(
            min=0.01, max=100, metavar="N", help="1 for unbalance, or the order of an excitation."
        ),
    ] = 1.0,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Compute the steady response: x(t) = amplitude * cos(order * speed * t + phase)."""
    from spinward.analyses.dynamics import find_response
    from spinward.reports.design.terminal.dynamics import response_blocks

    speeds = (speed or []) + (more or [])
    points = find_response(open_design(machine, settings), at, speeds or None, order, warn)
    if json:
        print_json({"response": points})
    else:
        print_blocks(response_blocks(points))
