"""The commands that list one machine's modes, critical speeds and response."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from spinward import units as u
from spinward.caveats import Caveat
from spinward.cli.arguments import (
    Json,
    MachineFile,
    Settings,
    UpTo,
    open_design,
    parse_position,
    parse_speed,
    parse_speed_or_top,
    require_top_speed,
)
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.errors import InputError, SolveError

if TYPE_CHECKING:
    from spinward.models.batch import Batch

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
    from spinward.models.dynamics.diagrams.mode_shapes import list_modes
    from spinward.reports.design.terminal.dynamics import modes_blocks

    if shapes and not json:
        raise InputError("--shapes: needs --json. To see the shapes, use `analyze --out DIR`.")
    design = open_design(machine, settings)
    rotor_speed = parse_speed_or_top(speed, "--speed", design)
    with _solving(design, rotor_speed, rotor_speed):
        lowest_modes = list_modes(design, rotor_speed, count, with_shapes=shapes)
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
    from spinward.models.dynamics.diagrams.campbell import list_critical_speeds
    from spinward.reports.design.terminal.dynamics import criticals_blocks, criticals_json

    if not order > 0:  # The option's own limits let NaN through.
        raise InputError(f"--order: found {order}; allowed: a number from 0.01 to 100.")
    design = open_design(machine, settings)
    highest_speed = _parse_up_to(up_to, design)
    lowest_speed = parse_speed(start, "--from")
    if lowest_speed > highest_speed:
        allowed = f"at most {u.show(highest_speed, u.SPEED)}"
        raise InputError(f"--from: found {u.quote(start)}; allowed: {allowed}.")
    with _solving(design, lowest_speed, highest_speed):
        from_rest = list_critical_speeds(design, highest_speed, order)
    in_range = [critical for critical in from_rest if critical["speed"] >= lowest_speed]
    if json:
        print_json(criticals_json(in_range))
    else:
        print_blocks(criticals_blocks(in_range, lowest_speed, highest_speed))


def zones(
    machine: MachineFile, up_to: UpTo = None, settings: Settings = None, json: Json = False
) -> None:
    """List the speed zones that are free of resonance, and where instability starts."""
    from spinward.models.dynamics.diagrams.campbell import survey_speeds
    from spinward.reports.design.terminal.dynamics import zones_blocks, zones_json

    design = open_design(machine, settings)
    highest_speed = _parse_up_to(up_to, design)
    with _solving(design, 0.0, highest_speed):
        survey = survey_speeds(design, highest_speed)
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
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Compute the steady response to unbalance: x(t) = amplitude * cos(speed * t + phase)."""
    from spinward.models.dynamics import analyses
    from spinward.models.dynamics.diagrams.steady_response import response_at
    from spinward.models.dynamics.structure.rotor import zero_unbalance_caveat
    from spinward.reports.design.terminal.dynamics import response_blocks

    design = open_design(machine, settings)
    speed_texts = (speed or []) + (more or [])
    speeds = [parse_speed(text, "--speed") for text in speed_texts]
    if not speeds:
        speeds = [require_top_speed(design, "--speed")]
    place = at if at in design.machine.parts["pedestal"] else parse_position(at, design)
    with _solving(design, min(speeds), max(speeds)):
        points = response_at(design, place, speeds)
    if analyses.checked_rotor(design).bodies.balanced:
        warn([zero_unbalance_caveat()])
    if json:
        print_json({"response": points})
    else:
        print_blocks(response_blocks(points))


def _parse_up_to(up_to: str | None, design: "Batch") -> float:
    if up_to is None:
        return 2 * require_top_speed(design, "--up-to")
    return parse_speed(up_to, "--up-to")


@contextmanager
def _solving(design: "Batch", lowest_speed: float, highest_speed: float) -> Iterator[None]:
    """Name the file in a failure. After a success, warn of what undermines it at these speeds."""
    from spinward.models import masses
    from spinward.models.dynamics.outputs.stability import caveats_between

    remarks = masses.MODEL.remarks(design, {})
    warn(remark for remark in remarks if isinstance(remark, Caveat))
    try:
        yield
    except SolveError as error:
        raise SolveError(f"{design.machine.source}: {error}") from None
    warn(caveats_between(design, lowest_speed, highest_speed))
